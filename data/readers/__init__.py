"""From bytes to a grid of cells, and from a grid to the fields of a model."""
