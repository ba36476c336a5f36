"""What the keys do: each action takes the bench and changes it, or asks a question."""
