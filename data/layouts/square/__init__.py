"""Where the square matrices stand in a block, with their labels."""
