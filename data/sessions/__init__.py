"""The session: its value, its file, its autosave, and the command that repeats a pane."""
