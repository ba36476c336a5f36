"""A database of matrices with metadata, such as COMPADRE."""
