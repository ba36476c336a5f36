"""The part of Python and NumPy that is followed."""
