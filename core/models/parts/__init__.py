"""The small objects that a model holds, and the work that they hand out."""
