"""A file or a folder per kind of model, with all that is its own."""
