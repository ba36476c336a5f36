"""Growth and risk from a series of counts."""

from .analysis import ANALYSIS

__all__ = ["ANALYSIS"]
