"""The part of R that is followed."""
