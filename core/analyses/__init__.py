"""A file or a folder per analysis: its Options, and a function to a Report."""
