"""A form made from declared options."""

import math
import re
from collections.abc import Callable, Mapping, Sequence
from typing import Any

from textual import events

from ....core.errors import located
from ....core.options import Option, as_text
from ....core.report.words import brief
from ...render.text import (
    Line,
    cells,
    clean,
    fit,
    heading,
    line_width,
    side_by_side,
    sized,
    window,
    wrap,
)
from ..typed_numbers import single_number
from .base import LineDialog

_MOVES = {"up": -1, "down": 1, "shift+tab": -1, "tab": 1, "pageup": -8, "pagedown": 8}
_VALUE_WIDTH = 16
_NONE = "none"


class Form(LineDialog):
    """One row is edited at a time, in the field. A row left empty takes its default.

    Options that may be given several times are typed with semicolons between them. A row in `ticks`
    takes any of the names listed there, and the form opens on the row `first`. `defaults` is asked
    at each paint, because a run that ends while the form is open tells what it took for them.
    """

    hint = "Up, Down: move   Type: change   Enter: apply all   Esc: cancel"

    def __init__(
        self,
        title: str,
        options: Mapping[str, Option],
        values: Mapping[str, Any],
        defaults: Callable[[], Mapping[str, Any]],
        submit: Callable[[dict[str, Any]], object],
        ticks: Mapping[str, Sequence[str]] | None = None,
        first: str = "",
    ) -> None:
        self.ticks, self._tick = ticks or {}, 0
        self.options, self.defaults, self.submit = options, defaults, submit
        groups = dict.fromkeys(option.group for option in options.values())
        self.groups = {g: [name for name in options if options[name].group == g] for g in groups}
        self.names = [name for names in self.groups.values() for name in names]
        self.texts = {name: _shown(option, values.get(name)) for name, option in options.items()}
        self.position, self._top = self.names.index(first) if first in options else 0, 0
        self._typing = False
        self._before_typing = self.texts[self._in_hand]
        super().__init__(title, self._before_typing)

    @property
    def _in_hand(self) -> str:
        return self.names[self.position]

    def _choices(self, name: str) -> tuple[str, ...]:
        option = self.options[name]
        if option.kind == "flag":
            return ("yes", "no")
        has_no_default = (
            self.defaults().get(name, option.default) is None and _NONE not in option.choices
        )
        unset = (_left_empty(option),) if option.choices and has_no_default else ()
        return (*unset, *option.choices)

    def above(self, width: int, height: int) -> list[Line]:
        """Every row if they fit: in columns by group, or else each with its help. The help of the
        row in hand stands whole beneath."""
        advice = self.advice_lines(width)
        longest = max(
            len(wrap(self._advice(name), width)) + bool(self._offered(name)) for name in self.names
        )
        advice = [*[[]] * (longest - len(advice)), *advice]
        room = max(1, height - len(advice) - 1)
        whole = self._in_columns(width) if len(self.groups) > 1 else self._with_help(width)
        if len(whole) <= room + 1:
            return [*whole, *[[]] * (len(whole) <= room), *advice]
        more = f"  {self.position + 1} of {len(self.names)}" if room < len(self.names) else ""
        return [*self.rows_in_view(width, room), [(more, "dim")], *advice]

    def advice_lines(self, width: int) -> list[Line]:
        offered = [self._offered_line(width)] if self._offered(self._in_hand) else []
        return [*wrap(self._advice(self._in_hand), width, "accent"), *offered]

    def _offered(self, name: str) -> Sequence[str]:
        return self.ticks.get(name) or self._choices(name)

    def _offered_line(self, width: int) -> Line:
        """The choices with a dot on the one in use, or the names with a box each."""
        name = self._in_hand
        if names := self.ticks.get(name):
            marks = ["[x]" if one in self._ticked() else "[ ]" for one in names]
            at, keys = self._tick, "Left, Right, Space: tick"
        else:
            names, in_use = self._choices(name), self._in_use(name)
            marks = ["(●)" if one == in_use else "( )" for one in names]
            at, keys = names.index(in_use) if in_use in names else -1, "Space: next"
        items = [clean(f"{mark} {one}") for mark, one in zip(marks, names, strict=True)]
        first = 0
        while first < at and sum(cells(one) + 2 for one in items[first : at + 1]) > width:
            first += 1
        line: Line = []
        for k, item in enumerate(items[first:], first):
            line += [(item, "reverse" if k == at else ""), ("  ", "")]
        return [*line, (f" {keys}", "dim")] if line_width(line) + len(keys) < width else line

    def _ticked(self) -> list[str]:
        return [part.strip() for part in self._in_use(self._in_hand).split(",")]

    def _in_use(self, name: str) -> str:
        """The value that a row stands for: what was typed, or else its default, in words."""
        option = self.options[name]
        default = self.defaults().get(name, option.default)
        if self.texts[name] not in ("", "-"):
            return self.texts[name]
        if isinstance(default, float):
            return brief(default, 6) if math.isfinite(default) else _NONE
        return _shown(option, default) or _left_empty(option)

    def _row(self, name: str, names: Sequence[str]) -> Line:
        here = name == self._in_hand
        value, style = self._in_use(name), "accent" if self.texts[name] else "dim"
        return [
            ("▸ " if here else "  ", "accent"),
            (fit(name.replace("_", "-"), max(map(len, names))), "reverse" if here else ""),
            ("  " + clean(value), style),
        ]

    def _help_column(self) -> int:
        return max(map(len, self.names)) + _VALUE_WIDTH

    def rows_in_view(self, width: int, size: int) -> list[Line]:
        """A line each, around the row in hand, with the helps that fit on it."""
        self._top = window(self.position, self._top, size, len(self.names))
        lines = []
        for name in self.names[self._top : self._top + size]:
            row, help = self._row(name, self.names), clean(self.options[name].help)
            start = max(self._help_column(), line_width(row) + 2)
            lines.append(
                [*sized(row, start), (help, "dim")] if start + cells(help) <= width else row
            )
        return lines

    def _with_help(self, width: int) -> list[Line]:
        lines = []
        for name in self.names:
            row = self._row(name, self.names)
            taken = min(max(self._help_column(), line_width(row) + 2), width * 2 // 3)
            lines += side_by_side([row], wrap(self.options[name].help, width - taken, "dim"), taken)
        return lines

    def _in_columns(self, width: int) -> list[Line]:
        """Two, parted between the groups where that makes them most even."""
        groups = list(self.groups.items())
        sizes = [len(names) + 1 for _, names in groups]
        cut = min(range(1, len(groups)), key=lambda k: max(sum(sizes[:k]), sum(sizes[k:])))
        columns: list[list[Line]] = []
        for part in (groups[:cut], groups[cut:]):
            own = [name for _, names in part for name in names]
            columns.append([])
            for title, names in part:
                columns[-1] += [*heading(title), *(self._row(name, own) for name in names)]
        return side_by_side(columns[0], columns[1], width // 2)

    def _advice(self, name: str) -> str:
        option = self.options[name]
        form = f" ({option.metavar})" if option.metavar and not self.ticks.get(name) else ""
        form += ", with ; between several" if option.kind == "texts" else ""
        unset = f". Left empty: {option.otherwise}" if len(option.otherwise) > _VALUE_WIDTH else ""
        return f"{name.replace('_', '-')}: {option.help}{form}{unset}"

    def _typed_name(self) -> str:
        """The last word typed, so that `cv=0.1 runs=500` sets both."""
        return "".join(self.text.split()[-1:]).replace("-", "_")

    def _go_to(self, position: int) -> None:
        self.position = position
        self._before_typing = self.texts[self._in_hand]
        self._typing, self._tick = False, 0
        self.put(self._before_typing)

    def press(self, key: str) -> bool:
        if key in _MOVES:
            self._go_to((self.position + _MOVES[key]) % len(self.names))
        elif key in (" ", "left", "right") and not self._typing and self._offered(self._in_hand):
            self._choose(key)
        elif key == " " and not self._typing:
            self.put(self.text, selected=False)  # It would otherwise replace the value.
            self._typing = bool(self.text)
            return not self.text
        elif key == "=" and (name := self._typed_name()) in self.options:
            value = self.text.strip()[: -len(name)].rstrip(" ,;")
            self.texts[self._in_hand] = value or self._before_typing
            self._go_to(self.names.index(name))
        elif key == "enter":
            self.finish(lambda: self.submit(self._values()))
        else:
            return False
        return True

    def _choose(self, key: str) -> None:
        name, step = self._in_hand, -1 if key == "left" else 1
        if (names := self.ticks.get(name)) and key != " ":
            self._tick = (self._tick + step) % len(names)
            return
        if names:
            ticked = {*self._ticked()} ^ {names[self._tick]}
            text = ",".join(one for one in names if one in ticked)
        else:
            choices, in_use = self._choices(name), self._in_use(name)
            text = choices[
                (choices.index(in_use) + step) % len(choices) if in_use in choices else 0
            ]
            text = (
                text
                if text in (*self.options[name].choices, "yes", "no")
                or not self.options[name].choices
                else ""
            )
        self.texts[name] = self._before_typing = text
        self.put(text)

    async def type(self, event: events.Key | events.Paste) -> None:
        await super().type(event)
        self._typing = bool(self.text)
        self.texts[self._in_hand] = self.text.strip()

    def _values(self) -> dict[str, Any]:
        """A lone dash leaves a row empty."""
        values: dict[str, Any] = {}
        for name, text in self.texts.items():
            option = self.options[name]
            if text in ("", "-"):
                continue
            if option.kind == "texts":
                parts = re.split(r";|\s(?=[\w.]+=[^=])" if name == "set" else ";", text)
                values[name] = [part.strip() for part in parts if part.strip()]
            else:
                with located(name.replace("_", "-")):
                    is_whole = option.kind == "integer"
                    values[name] = (
                        single_number(text, is_whole=is_whole) if option.is_numeric else text
                    )
        return values


def _left_empty(option: Option) -> str:
    """A rule that is too long for the row is given in the help beneath."""
    return "automatic" if len(option.otherwise) > _VALUE_WIDTH else option.otherwise or _NONE


def _shown(option: Option, value: Any) -> str:
    if option.kind == "texts" and isinstance(value, list | tuple):
        return "; ".join(map(as_text, value))
    return as_text(value)
