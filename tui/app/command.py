"""One thing that a key does. The footer, the help and the palette all list these."""

from collections.abc import Callable
from dataclasses import dataclass

_KEY_NAMES = {"enter": "Enter", "escape": "Esc", "pageup": "PgUp", "pagedown": "PgDn", " ": "Space"}


@dataclass(frozen=True)
class Command:
    """`keys` are characters, or Textual's names for other keys. `footer` is a short label.

    Commands that share a `summary`, of keys and words, take one line in the list of keys. One that
    `leads` stands first in the footer, where it is the last to give way.
    """

    keys: tuple[str, ...]
    help: str
    run: Callable[[], object]
    footer: str = ""
    summary: tuple[str, str] | None = None
    leads: bool = False


def key_name(key: str) -> str:
    if len(key) == 1 and key != " ":
        return key
    return _KEY_NAMES.get(key) or "+".join(part.capitalize() for part in key.split("+"))
