"""The result of an analysis as plain data, and the words and lengths of time that it uses."""
