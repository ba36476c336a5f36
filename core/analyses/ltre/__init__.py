"""Life table response experiments: which rates made the difference in λ."""

from .analysis import ANALYSIS

__all__ = ["ANALYSIS"]
