"""Files: reading models, and saving them and their results.

The names exported here are the public interface; the modules beneath are not.
"""

from .model_files import model_text
from .sources import load

__all__ = ["load", "model_text"]
