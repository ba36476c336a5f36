"""A series of counts: three ways to fit it, and the count model that each gives."""
