"""A table of rows, and the recipe that turns it into matrices."""
