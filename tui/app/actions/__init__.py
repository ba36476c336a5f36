"""What the keys do: each action takes the workspace and changes it, or asks a question."""
