"""Several named matrices over the same stages."""
