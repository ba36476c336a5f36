"""The one error type for bad input, and helpers that word its messages."""

from collections.abc import Iterable, Iterator
from contextlib import contextmanager


class InputError(ValueError):
    """Bad input. The message names the place and the mend."""


class UnknownLabel(InputError, KeyError):
    """A row or a column that a table lacks. It is a KeyError too, as Python's users expect."""

    def __str__(self) -> str:
        return str(self.args[0])  # a KeyError would put it in quotes


@contextmanager
def located(place: str) -> Iterator[None]:
    """Put `place`, unless it is empty, before the message of any InputError raised inside."""
    try:
        yield
    except InputError as error:
        if not place:
            raise
        raise InputError(f"{place}: {error}") from None


def listed(items: Iterable[object], most: int = 8) -> str:
    """Join items with commas, counting those past `most`."""
    names = [str(item) for item in items]
    rest = f" and {len(names) - most:,} more" if len(names) > most else ""
    return ", ".join(names[:most]) + rest


def quoted(text: object, most: int = 60) -> str:
    """The user's text in quotes, cut short where it would swamp a message."""
    text = str(text)
    return f"'{text}'" if len(text) <= most else f"'{text[:most]}…'"


def unknown(what: str, name: object, known: Iterable[object]) -> InputError:
    """An error for a name that is not among `known`, with the nearest that is."""
    from difflib import SequenceMatcher, get_close_matches

    by_case, typed = {str(item).casefold(): str(item) for item in known}, str(name).casefold()[:200]
    nearest = get_close_matches(typed, by_case, n=2, cutoff=0.6)
    message = f"unknown {what} {quoted(name)}."
    if nearest:
        is_a_tie = len({SequenceMatcher(None, one, typed).ratio() for one in nearest}) == 1
        meant = (f"'{by_case[one]}'" for one in sorted(nearest if is_a_tie else nearest[:1]))
        return InputError(f"{message} Did you mean {' or '.join(meant)}?")
    if by_case:
        return InputError(f"{message} Choose from: {listed(by_case.values(), 14)}.")
    return InputError(f"{message} There are none to choose from.")
