"""A row of tabs."""

from collections.abc import Sequence

from .text import Line, cells, clean, fit


def strip(titles: Sequence[str], active: int, width: int, keys: str = "") -> Line:
    """The active title stands in brackets. Where not all fit, those around it are shown."""
    names = [fit(clean(title), 24).rstrip() for title in titles]
    hints = [keys[k] if k < len(keys) else "" for k in range(len(names))]
    if sum(map(cells, names)) + 4 * len(names) <= width:
        hints = [hint and hint + " " for hint in hints]
    sizes = [cells(name) + len(hint) + 2 for name, hint in zip(names, hints, strict=True)]
    first, last = 0, len(names)
    room = width if sum(sizes) <= width else width - 2
    while sum(sizes[first:last]) > room and last - first > 1:
        if last - 1 - active > active - first or (first == 0 and last - 2 > active):
            last -= 1
        else:
            first += 1
    line: Line = [("‹", "dim")] if first else []
    for k in range(first, last):
        if k == active:
            line.append((f"[{hints[k]}{names[k]}]", "bold reverse" if keys else "bold"))
        else:
            line += [(" " + hints[k], "accent"), (names[k] + " ", "" if keys else "dim")]
    return [*line, ("›", "dim")] if last < len(names) else line
