"""Chart descriptions as PNG, SVG or PDF, through matplotlib."""

from .page import figure

__all__ = ["figure"]
