"""What a report says beside its result. A warning is a note that could change the conclusion."""

from collections.abc import Iterable
from typing import Literal, Self

Level = Literal["note", "warning"]


class Note(str):
    """A sentence with a kind and a level. Code finds a note by those, never by its wording."""

    kind: str
    level: Level

    def __new__(cls, text: str, kind: str = "general", level: Level = "note") -> Self:
        self = super().__new__(cls, text)
        self.kind, self.level = kind, level
        return self

    @property
    def is_warning(self) -> bool:
        return self.level == "warning"

    def after(self, prefix: str) -> "Note":
        """The same note, with words before it that say what it concerns."""
        return Note(prefix + self, self.kind, self.level)


def note(kind: str, text: str, *, warn: bool = False) -> Note:
    return Note(text, kind, "warning" if warn else "note")


def warning(kind: str, text: str) -> Note:
    return Note(text, kind, "warning")


def as_notes(texts: Iterable[str]) -> tuple[Note, ...]:
    """Each text once, in order. Plain text becomes a general note."""
    return tuple(dict.fromkeys(text if isinstance(text, Note) else Note(text) for text in texts))
