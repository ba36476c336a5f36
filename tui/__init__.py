"""The terminal: the workbench and the commands."""
