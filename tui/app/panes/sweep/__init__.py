"""A curve or a map over ranges."""
