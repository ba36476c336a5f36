"""Integral projection models: vital rates as formulas in a continuous size."""
