"""Plants of several species and stages in an arena, whose neighbours change their rates."""
