"""A form made from declared options."""

from collections.abc import Callable, Mapping, Sequence
from typing import Any

from textual import events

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
from .base import LineDialog

_MOVES = {"up": -1, "down": 1, "shift+tab": -1, "tab": 1, "pageup": -8, "pagedown": 8}
_VALUE_WIDTH = 16


class Form(LineDialog):
    """One row is edited at a time, in the field. A row left empty takes its default.

    Options that may be given several times are typed with semicolons between them.
    """

    hint = "Up, Down or name=: move   Enter: apply all   Esc: cancel"

    def __init__(
        self,
        title: str,
        options: Mapping[str, Option],
        values: Mapping[str, Any],
        defaults: Mapping[str, Any],
        submit: Callable[[dict[str, Any]], object],
    ) -> None:
        self.options, self.defaults, self.submit = options, defaults, submit
        groups = dict.fromkeys(option.group for option in options.values())
        self.groups = {g: [name for name in options if options[name].group == g] for g in groups}
        self.names = [name for names in self.groups.values() for name in names]
        self.texts = {name: _shown(option, values.get(name)) for name, option in options.items()}
        self.position = self._top = 0
        self._typing = False
        self._before_typing = self.texts[self.names[0]]
        super().__init__(title, self._before_typing)

    @property
    def _in_hand(self) -> str:
        return self.names[self.position]

    def _choices(self, name: str) -> tuple[str, ...]:
        option = self.options[name]
        return ("yes", "no") if option.kind == "flag" else option.choices

    def above(self, width: int, height: int) -> list[Line]:
        """Every row if they fit: in columns by group, or else each with its help. The help of the
        row in hand stands whole beneath."""
        advice = self.advice_lines(width)
        longest = max(len(wrap(self._advice(name), width)) for name in self.names)
        advice = [*[[]] * (longest - len(advice)), *advice]
        room = max(1, height - len(advice) - 1)
        whole = self._in_columns(width) if len(self.groups) > 1 else self._with_help(width)
        if len(whole) <= room:
            return [*whole, [], *advice]
        more = f"  {self.position + 1} of {len(self.names)}" if room < len(self.names) else ""
        return [*self.rows_in_view(width, room), [(more, "dim")], *advice]

    def advice_lines(self, width: int) -> list[Line]:
        return wrap(self._advice(self._in_hand), width, "accent")

    def _row(self, name: str, names: Sequence[str]) -> Line:
        here, option = name == self._in_hand, self.options[name]
        default = self.defaults.get(name, option.default)
        default = brief(default, 6) if isinstance(default, float) else _shown(option, default)
        value, style = (self.texts[name], "bold") if self.texts[name] else (default or "-", "dim")
        return [
            ("▸ " if here else "  ", "accent"),
            (fit(name.replace("_", "-"), max(map(len, names))), "reverse bold" if here else ""),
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
        form = f" ({option.metavar})" if option.metavar else ""
        form += ", with ; between several" if option.kind == "texts" else ""
        choices = f". Space: {' / '.join(self._choices(name))}" if self._choices(name) else ""
        unset = f". Left empty: {option.otherwise}" if option.otherwise else ""
        return f"{name.replace('_', '-')}: {option.help}{form}{choices}{unset}"

    def _typed_name(self) -> str:
        """The last word typed, so that `cv=0.1 runs=500` sets both."""
        return "".join(self.text.split()[-1:]).replace("-", "_")

    def _go_to(self, position: int) -> None:
        self.position = position
        self._before_typing = self.texts[self._in_hand]
        self._typing = False
        self.put(self._before_typing)

    def press(self, key: str) -> bool:
        if key in _MOVES:
            self._go_to((self.position + _MOVES[key]) % len(self.names))
        elif (
            key == " " and (choices := (*self._choices(self._in_hand), ""))[0] and not self._typing
        ):
            index = choices.index(self.text) if self.text in choices else -1
            self.put(choices[(index + 1) % len(choices)])
            self.texts[self._in_hand] = self.text
        elif key == "=" and (name := self._typed_name()) in self.options:
            value = self.text.strip()[: -len(name)].rstrip(" ,;")
            self.texts[self._in_hand] = value or self._before_typing
            self._go_to(self.names.index(name))
        elif key == "enter":
            self.finish(lambda: self.submit(self._values()))
        else:
            return False
        return True

    async def type(self, event: events.Key | events.Paste) -> None:
        await super().type(event)
        self._typing = bool(self.text)
        self.texts[self._in_hand] = self.text.strip()

    def _values(self) -> dict[str, Any]:
        return {
            name: [part.strip() for part in text.split(";") if part.strip()]
            if self.options[name].kind == "texts"
            else text
            for name, text in self.texts.items()
            if text
        }


def _shown(option: Option, value: Any) -> str:
    if option.kind == "texts" and isinstance(value, list | tuple):
        return "; ".join(map(as_text, value))
    return as_text(value)
