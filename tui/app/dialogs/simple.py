"""A line to type, a list to pick from, a question, and text to read."""

import re
from collections.abc import Callable, Container, Mapping, Sequence
from itertools import takewhile

from textual import events

from ...render.text import Line, clean, flowed, wrap
from .base import MOVES, Dialog, LineDialog
from .menu import Item, Menu


class Prompt(LineDialog):
    """`preview` shows, as the user types, what the answer would do. Tab completes `words`."""

    def __init__(
        self,
        title: str,
        value: str,
        submit: Callable[[str], object],
        advice: str = "",
        preview: Callable[[str, int, int], list[Line]] | None = None,
        words: Sequence[str] = (),
        selected: bool = True,
    ) -> None:
        super().__init__(title, value, selected)
        self.submit, self.advice, self.preview, self.words = submit, advice, preview, words

    def above(self, width: int, height: int) -> list[Line]:
        return wrap(self.advice, width) if self.advice else []

    def below(self, width: int, height: int) -> list[Line]:
        return self.preview(self.text, width, height) if self.preview else []

    def press(self, key: str) -> bool:
        if key == "enter":
            self.finish(lambda: self.submit(self.text.strip()))
        elif key == "tab":
            self._complete()
        return key in ("enter", "tab")

    def _complete(self) -> None:
        end = self.field.cursor_position
        start = len(re.sub(r"`?[\w.]*$", "", self.text[:end], count=1))
        begun = self.text[start:end].casefold().lstrip("`")
        fitting = [word for word in self.words if word.casefold().lstrip("`").startswith(begun)]
        shared = takewhile(lambda letters: len(set(letters)) == 1, zip(*fitting, strict=False))
        common = "".join(letters[0] for letters in shared)
        if fitting and len(common) >= len(begun):
            self.field.replace(common, start, end)


class Pick(LineDialog):
    """`typed`, if given, takes what was typed where that is not the start of an item; with
    `signs`, only once one of those is in it."""

    hint = "Type to search   Up, Down: move   Enter: choose   Esc: cancel"

    def __init__(
        self,
        title: str,
        items: Sequence[Item],
        position: int = 0,
        typed: Callable[[str], object] | None = None,
        most: int = 100,
        signs: str = "",
    ) -> None:
        super().__init__(title)
        self.menu, self.typed, self.most = Menu(items, position), typed, most
        self.signs = signs

    def below(self, width: int, height: int) -> list[Line]:
        height = min(height, self.most)
        lines = self.menu.lines(width, height)
        return lines + [[]] * (min(len(self.menu.items), height) - len(lines))

    def press(self, key: str) -> bool:
        if key in MOVES:
            self.menu.move(MOVES[key])
        elif key == "enter" and self.menu.current:
            self.finish(self.menu.choose)
        return key in MOVES or key == "enter"

    async def type(self, event: events.Key | events.Paste) -> None:
        await super().type(event)
        self.menu.narrow(self.text)
        text, typed = self.text.strip(), self.typed
        if typed and text and (not self.signs or set(self.signs) & set(text)):
            named = [i for i in self.menu.items if i.label.casefold().startswith(text.casefold())]
            named.sort(key=lambda item: item.label != text)
            own = (
                []
                if named and named[0].label == text
                else [Item(text, "as typed", lambda: typed(text))]
            )
            self.menu.shown = [*own, *named] if text[0].isdigit() else [*named, *own]


class Question(Dialog):
    """Each answer has a key, a label and an action."""

    def __init__(
        self,
        title: str,
        text: str,
        answers: Mapping[str, tuple[str, Callable[[], object]]],
        escape: str = "cancel",
        enter: str = "",
        dimmed: Container[str] = (),
    ) -> None:
        super().__init__(title)
        self.question, self.answers, self.hint = text, answers, f"Esc: {escape}"
        self.enter, self.dimmed = enter, dimmed

    def above(self, width: int, height: int) -> list[Line]:
        choices: list[Line] = []
        for key, (label, _) in self.answers.items():
            text = f"({clean(label)})" if key in self.dimmed else clean(label)
            styles = ("dim", "dim") if key in self.dimmed else ("accent", "")
            choices.append([(key, styles[0]), (" " + text, styles[1])])
        asked = [*wrap(self.question, width), []] if self.question else []
        return [*asked, *flowed(choices, width, 4)]

    def press(self, key: str) -> bool:
        key = self.enter if key == "enter" else key
        if key.lower() in self.answers:
            self.finish(self.answers[key.lower()][1])
        return True


class Reader(Dialog):
    """`content` lays the text out for a width. `copy`, if given, is what y does."""

    def __init__(
        self,
        title: str,
        content: Callable[[int], list[Line]],
        copy: Callable[[], None] | None = None,
    ) -> None:
        super().__init__(title)
        self.content, self.copy_text = content, copy
        self.hint = "y: copy   Esc: close" if copy else "Esc: close"
        self._top = 0

    def above(self, width: int, height: int) -> list[Line]:
        lines = self.content(width)
        if len(lines) <= height:
            return lines
        self._top = max(0, min(self._top, len(lines) - height + 1))
        shown = lines[self._top : self._top + height - 1]
        place = f"lines {self._top + 1}-{self._top + len(shown)} of {len(lines)}: Up, Down, Space"
        return [*shown, [(place, "accent")]]

    def press(self, key: str) -> bool:
        self._top += (MOVES | {"k": -1, "j": 1, " ": 10, "home": -9999, "end": 9999}).get(key, 0)
        if key == "y" and self.copy_text:
            self.finish(self.copy_text)
        self.finished |= key in ("enter", "q", "?", "i", "c")
        return True
