"""The model itself, open to editing."""
