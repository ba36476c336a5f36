"""Files: reading models, and saving them and their results.

The names exported here are the public interface; the modules beneath are not.
"""

from typing import TYPE_CHECKING

from .model_files import model_text

__all__ = ["load", "model_text"]

if TYPE_CHECKING:
    from .api import load
else:
    # Writing its signature takes a moment, which the command does without.
    def __getattr__(name: str) -> object:
        if name != "load":
            raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
        from .api import load

        return load

    def __dir__() -> list[str]:
        return __all__
