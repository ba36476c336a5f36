"""Formulas in model files: parsed and evaluated, never executed as Python."""
