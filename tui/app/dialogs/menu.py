"""A list to pick from, narrowed by typing."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

from ...render.text import Line, cells, clean, fit, window


@dataclass(frozen=True)
class Item:
    label: str
    detail: str
    run: Callable[[], object]


class Menu:
    def __init__(self, items: Sequence[Item], position: int = 0) -> None:
        self.items = self.shown = list(items)
        self.position = position
        self._top = 0
        self._query = ""

    @property
    def current(self) -> Item | None:
        return self.shown[self.position] if 0 <= self.position < len(self.shown) else None

    def narrow(self, query: str) -> None:
        """Keep the items that hold every word, those whose label starts with the query first."""
        if query == self._query:
            return
        text = query.strip().casefold()

        def holds(item: Item) -> bool:
            return all(word in f"{item.label} {item.detail}".casefold() for word in text.split())

        def rank(item: Item) -> tuple[bool, bool, bool]:
            label = item.label.casefold()
            return label != text, not label.startswith(text), text not in label

        self.shown = sorted(filter(holds, self.items), key=rank)
        self._query, self.position = query, 0

    def move(self, by: int) -> None:
        self.position = max(0, min(self.position + by, len(self.shown) - 1))

    def choose(self) -> None:
        if self.current:
            self.current.run()

    def lines(self, width: int, height: int) -> list[Line]:
        if not self.shown:
            return [[("  Nothing matches.", "dim")]]
        size = max(1, height - (len(self.shown) > height))
        self._top = window(max(0, self.position), self._top, size, len(self.shown))
        visible = self.shown[self._top : self._top + size]
        most = width // 2 if any(item.detail for item in visible) else width - 4
        label_width = min(max(cells(clean(item.label)) for item in visible), most)
        lines: list[Line] = [
            [
                ("▸ " if k == self.position else "  ", "accent"),
                (fit(clean(item.label), label_width), "reverse" if k == self.position else ""),
                ("  " + clean(item.detail), "dim"),
            ]
            for k, item in enumerate(visible, self._top)
        ]
        if len(visible) < len(self.shown):
            shown = f"  {self._top + 1}-{self._top + len(visible)} of {len(self.shown):,}"
            lines.append([(shown, "dim")])
        return lines
