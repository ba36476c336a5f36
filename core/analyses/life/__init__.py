"""Life history: the life table, lifetime reproduction, generation times and life spans."""

from .analysis import ANALYSIS

__all__ = ["ANALYSIS"]
