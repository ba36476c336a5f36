"""Pick a file by typing its path, with its folder listed beneath."""

import os
from collections.abc import Callable, Sequence
from functools import partial

from textual import events

from ....core.formulas.typed_matrix import is_typed
from .menu import Item, Menu
from .simple import Pick

_MOST_ENTRIES = 5000


class FilePick(Pick):
    """`extras`, such as examples and recent files, are offered until a folder is typed."""

    hint = "Type a name or a path   Tab: complete   Enter: open   Esc: cancel"

    def __init__(self, title: str, extras: Sequence[Item], submit: Callable[[str], object]) -> None:
        self.extras, self.submit, self._folder = extras, submit, ""
        super().__init__(title, self._items(""))

    def _items(self, folder: str) -> list[Item]:
        items = []
        try:
            with os.scandir(os.path.expanduser(folder or ".")) as listing:
                for entry, _ in zip(listing, range(_MOST_ENTRIES), strict=False):
                    name = entry.name + "/" * entry.is_dir()
                    if not name.startswith("."):
                        items.append(Item(name, "", partial(self._take, folder + name)))
        except (OSError, ValueError):
            pass
        items.sort(key=lambda item: (item.label.endswith("/"), item.label.casefold()))
        parent = Item("../", "", partial(self._take, folder + "../"))
        return [*items, parent, *(() if folder else self.extras)]

    def _take(self, path: str) -> None:
        if path.endswith("/"):
            self.finished = False
            self.put(path, selected=False)
            self._follow()
        else:
            self.submit(path)

    def _follow(self) -> None:
        name = os.path.basename(self.text)
        if (folder := self.text.removesuffix(name)) != self._folder:
            self._folder = folder
            self.menu = Menu(self._items(self._folder))
        self.menu.narrow(name)

    def press(self, key: str) -> bool:
        text, current = _unquoted(self.text.strip()), self.menu.current
        exact = os.path.isfile(os.path.expanduser(text)) and self.menu.position == 0
        if key == "enter" and text and (exact or not current or is_typed(text)):
            self.finish(lambda: self.submit(text))
        elif key == "tab" and current:
            self.put(self._folder + current.label, selected=False)
            self._follow()
        else:
            return super().press(key)
        return True

    async def type(self, event: events.Key | events.Paste) -> None:
        await super(Pick, self).type(event)
        self._follow()


def _unquoted(text: str) -> str:
    """Windows puts quotes around a path that is copied or dragged in."""
    quoted = len(text) > 2 and text[0] == text[-1] and text[0] in "\"'"
    return text[1:-1] if quoted and not os.path.exists(text) else text
