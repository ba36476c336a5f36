"""Population viability analysis: the risk of falling below a threshold."""

from .analysis import ANALYSIS

__all__ = ["ANALYSIS"]
