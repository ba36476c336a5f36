"""A field census of marked individuals, and the recipe that turns it into matrices."""
