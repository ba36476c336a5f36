"""A form made from declared options."""

from collections.abc import Callable, Mapping
from typing import Any

from textual import events

from ....core.options import Option, as_text
from ....core.report.words import brief
from ...render.text import Line, clean, clipped, fit, window, wrap
from .base import LineDialog

_MOVES = {"up": -1, "down": 1, "shift+tab": -1, "tab": 1, "pageup": -8, "pagedown": 8}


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
        self.names = list(options)
        self.texts = {name: _shown(option, values.get(name)) for name, option in options.items()}
        self.position = self._top = 0
        self._typing = False
        self._before_typing = self.texts[self.names[0]]
        super().__init__(title, self._before_typing)

    @property
    def _in_hand(self) -> str:
        return self.names[self.position]

    def _choices(self) -> tuple[str, ...]:
        option = self.options[self._in_hand]
        return ("yes", "no") if option.kind == "flag" else option.choices

    def above(self, width: int, height: int) -> list[Line]:
        size = max(1, height - 3)
        self._top = window(self.position, self._top, size, len(self.names))
        name_width = max(map(len, self.names))
        lines: list[Line] = []
        for name in self.names[self._top : self._top + size]:
            here, option = name == self._in_hand, self.options[name]
            default = self.defaults.get(name, option.default)
            default = brief(default, 6) if isinstance(default, float) else _shown(option, default)
            value = (self.texts[name], "bold") if self.texts[name] else (default or "-", "dim")
            lines.append(
                [
                    ("▸ " if here else "  ", "accent"),
                    (fit(name.replace("_", "-"), name_width), "reverse bold" if here else ""),
                    ("  " + fit(clean(value[0]), max(14, len(value[0]))), value[1]),
                    ("  " + clean(option.help), "dim"),
                ]
            )
        more = f"  {self.position + 1} of {len(self.names)}" if size < len(self.names) else ""
        advice = clipped(wrap(self._advice(), width, "accent"), 2, width)
        return [*lines, [(more, "dim")], *([[]] * (2 - len(advice))), *advice]

    def _advice(self) -> str:
        option = self.options[self._in_hand]
        form = f" ({option.metavar})" if option.metavar else ""
        form += ", with ; between several" if option.kind == "texts" else ""
        choices = f". Space: {' / '.join(self._choices())}" if self._choices() else ""
        unset = f". Left empty: {option.otherwise}" if option.otherwise else ""
        return f"{self._in_hand.replace('_', '-')}: {option.help}{form}{choices}{unset}"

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
        elif key == " " and (choices := (*self._choices(), ""))[0] and not self._typing:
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
