"""The result of an analysis, as plain data."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field, replace
from typing import TYPE_CHECKING, Any

from ..arrays import Array
from ..errors import InputError, listed, unknown
from .blocks import Figures, Table, Value, View, json_ready
from .charts import Chart, Timelapse
from .notes import Note, as_notes
from .printing import printable

if TYPE_CHECKING:
    from matplotlib.figure import Figure


@dataclass(frozen=True, eq=False, repr=False)
class Report:
    """Named values and tables, a one-sentence reading, notes, and views to show them in.

    A value that does not exist is None, and a note says why. `warnings` are those of the notes
    that could change the conclusion. `draws` holds each value in every draw of uncertain rates.
    """

    reading: str
    values: Mapping[str, Value] = field(default_factory=dict)
    tables: Mapping[str, Table] = field(default_factory=dict)
    views: tuple[View, ...] = ()
    notes: tuple[Note, ...] = ()
    analysis: str = ""
    model: str = ""
    options: Mapping[str, Any] = field(default_factory=dict)
    timelapse: Timelapse | None = None
    draws: Mapping[str, Array] = field(default_factory=dict)

    def __post_init__(self) -> None:
        object.__setattr__(self, "values", json_ready(self.values))
        object.__setattr__(self, "notes", as_notes(self.notes))

    @property
    def warnings(self) -> tuple[Note, ...]:
        return tuple(note for note in self.notes if note.is_warning)

    @property
    def routine_notes(self) -> tuple[Note, ...]:
        return tuple(note for note in self.notes if not note.is_warning)

    @property
    def charts(self) -> tuple[Chart, ...]:
        blocks = (block for view in self.views for block in view.every_block)
        return tuple(dict.fromkeys(block for block in blocks if isinstance(block, Chart)))

    def view(self, title: str) -> View:
        """The view of that title, in capitals or not."""
        views = {one.title.casefold(): one for one in self.views}
        if str(title).casefold() not in views:
            raise unknown("view", title, [one.title for one in self.views])
        return views[title.casefold()]

    def plot(self, view: str | None = None) -> "Figure":
        """The charts of a view as a matplotlib figure, with the warnings beneath them. By default
        it is the first view that has a chart."""
        from .figures.page import drawable, sheets  # kept out of start-up

        charted = [one for one in self.views if drawable(one.every_block)]
        if not charted:
            raise InputError("this report has no chart. Its numbers are in values and tables.")
        chosen = charted[0] if view is None else self.view(view)
        if chosen not in charted:
            titles = listed((one.title for one in charted), 14)
            raise InputError(f"the view '{chosen.title}' has no chart. Choose from: {titles}.")
        caption = [f"Warning: {warning}" for warning in self.warnings]
        return sheets(drawable(chosen.every_block), caption)[0]

    def _shown(self) -> tuple[list[str], list[Table], list[str]]:
        """The paragraphs above, the tables under their names, and the paragraphs below."""
        above = [self.reading, *(f"Warning: {warning}" for warning in self.warnings)]
        tables = [
            replace(table, title=f"{name}: {table.title}") for name, table in self.tables.items()
        ]
        tables.insert(0, Figures(self.values, "values").as_table())
        below = [f"Note: {note}" for note in self.routine_notes]
        return above, [table for table in tables if len(table.index)], below

    def __repr__(self) -> str:
        """As a command prints it, with every table and no chart."""
        from textwrap import fill

        above, tables, below = self._shown()
        top, bottom = (
            "\n".join(fill(printable(text), 80) for text in texts)
            for texts in ([f"{self.model}: {self.analysis}", *above], below)
        )
        return "\n\n".join(filter(None, (top, *map(repr, tables), bottom)))

    def _repr_html_(self) -> str:
        from html import escape

        above, tables, below = self._shown()
        top = (f"<p><b>{escape(printable(text))}</b></p>" for text in above)
        bottom = (f"<p>{escape(printable(text))}</p>" for text in below)
        return "\n".join((*top, *(table._repr_html_() for table in tables), *bottom))

    def noting(self, notes: Iterable[Note]) -> "Report":
        return replace(self, notes=(*self.notes, *notes))

    def to_dict(self) -> dict[str, Any]:
        """The report as strict JSON data: what is undefined or not finite is None."""
        return {
            "analysis": self.analysis,
            "model": self.model,
            "options": json_ready(self.options),
            "reading": self.reading,
            "values": dict(self.values),
            "tables": {name: table.to_dict() for name, table in self.tables.items()},
            "notes": list(map(str, self.notes)),
            "warnings": list(map(str, self.warnings)),
        }
