"""A kernel that is fitted to the sizes of individuals."""
