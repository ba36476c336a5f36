"""The equilibrium of a model whose rates depend on its numbers, and where it really goes."""

from .analysis import ANALYSIS

__all__ = ["ANALYSIS"]
