"""The mathematics of projection matrices, on plain arrays."""
