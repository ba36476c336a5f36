"""A row of tabs."""

from collections.abc import Sequence
from typing import NamedTuple

from .text import Line, clean, fit, line_width


class Tab(NamedTuple):
    """One that does not apply is dim. Without colour that can be hard to see, so it has a dot in
    place of the space after its key."""

    title: str
    key: str = ""
    is_active: bool = False
    applies: bool = True


def _drawn(tab: Tab) -> Line:
    name = fit(clean(tab.title), 24).rstrip()
    if tab.is_active:
        return [(f"[{f'{tab.key} {name}'.strip()}]", "reverse" if tab.key else "accent")]
    if not tab.applies:
        return [(f"{tab.key}·{name}", "dim")]
    return [(f"{tab.key} ", "accent"), (name, "")] if tab.key else [(name, "")]


def _joined(items: Sequence[Line], gap: int) -> Line:
    return [span for item in items for span in ((" " * gap, ""), *item)][1:]


def strip_width(tabs: Sequence[Tab]) -> int:
    """The least that holds them all."""
    return line_width(_joined(list(map(_drawn, tabs)), 1))


def strip(tabs: Sequence[Tab], width: int, least_gap: int = 1) -> Line:
    """The active tab stands in brackets. Where not all fit, those around it are shown."""
    items = list(map(_drawn, tabs))
    for gap in (2, least_gap):
        if line_width(line := _joined(items, gap)) <= width:
            return line
    active = next((k for k, tab in enumerate(tabs) if tab.is_active), 0)
    first, last = 0, len(items)
    while line_width(_joined(items[first:last], least_gap)) > width - 4 and last - first > 1:
        if last - 1 - active > active - first or (first == 0 and last - 2 > active):
            last -= 1
        else:
            first += 1
    before: Line = [("‹ ", "dim")] if first else []
    after: Line = [(" ›", "dim")] if last < len(items) else []
    return [*before, *_joined(items[first:last], least_gap), *after]


def rule_of_views(titles: Sequence[str], active: int, width: int) -> Line:
    """A rule that carries a pane's views, and the key that turns them where there is room."""
    tabs = [Tab(title, is_active=k == active) for k, title in enumerate(titles)]
    line: Line = [("─ ", "dim"), *strip(tabs, width - 7, least_gap=2), (" ", "")]
    words = " next view " if width - line_width(line) >= 16 else " "
    ending: Line = [(" v", "accent"), (words, "dim"), ("─", "dim")] if len(tabs) > 1 else []
    return [*line, ("─" * max(0, width - line_width([*line, *ending])), "dim"), *ending]
