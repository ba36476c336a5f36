"""Tick several items of a list."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace

from ....core.errors import InputError
from ...render.text import Line
from .menu import Item
from .simple import Pick


class Ticks(Pick):
    """The answer keeps the order of ticking. Enter with none ticked takes the item in hand."""

    hint = "Type to search   Space: tick   Enter: done   Esc: cancel"

    def __init__(
        self,
        title: str,
        choices: Mapping[str, str],
        ticked: Sequence[str],
        submit: Callable[[list[str]], object],
    ) -> None:
        super().__init__(
            title, [Item(name, detail, lambda: None) for name, detail in choices.items()]
        )
        self.ticked, self.submit, self._touched = list(ticked), submit, bool(ticked)

    def below(self, width: int, height: int) -> list[Line]:
        shown = self.menu.shown
        self.menu.shown = [
            replace(i, label=f"[{'x' if i.label in self.ticked else ' '}] {i.label}") for i in shown
        ]
        lines = super().below(width, height)
        self.menu.shown = shown
        return lines

    def press(self, key: str) -> bool:
        current = self.menu.current
        if key in (" ", ",") and current:
            name, self._touched = current.label, True
            self.ticked = (
                [n for n in self.ticked if n != name]
                if name in self.ticked
                else [*self.ticked, name]
            )
            self.put("")
            self.menu.narrow("")
            self.menu.position = self.menu.shown.index(current)
        elif key == "enter":
            if self.text.strip() and not current:
                raise InputError("nothing matches that. Delete it, or press Esc.")
            alone = [current.label] if current and (self.text or not self._touched) else []
            self.finish(lambda: self.submit(list(dict.fromkeys([*self.ticked, *alone]))))
        else:
            return super().press(key)
        return True
