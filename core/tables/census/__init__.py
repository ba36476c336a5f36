"""From the rows of a field census to what happened to each individual."""
