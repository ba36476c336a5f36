"""A database to search, filter and sort, and to take matrices from."""

import shlex
from collections.abc import Callable
from contextlib import suppress

import numpy as np
from textual import events

from ....core.analyses.screen import figure_columns, sort_order
from ....core.arrays import Array
from ....core.errors import InputError
from ....core.models.kinds.database.model import Database
from ....core.models.model import Model
from ....core.report.blocks import Table
from ....core.tables.conditions import Condition, column_named, level_text
from ...render.tables import Cursor, table_window
from ...render.text import Line, clean
from ..jobs import Job, Threads
from .base import MOVES, LineDialog

_SEARCHED = ("SpeciesAccepted", "SpeciesAuthor", "CommonName", "Family", "Authors")
_FIRST = (
    "lambda",
    "step",
    "lambda_yearly",
    "R0",
    "generation_years",
    "problem",
    "MatrixPopulation",
    "MatrixTreatment",
    "Authors",
    "YearPublication",
)


class Catalogue:
    """A database's table and the user's place in it, kept between visits to the browser."""

    def __init__(
        self, threads: Threads, database: Database, take: Callable[[Model, str], None]
    ) -> None:
        self.database, self.take = database, take
        self.query, self.sort, self.cursor = "", None, Cursor()
        self.numbers = np.array(database.kept) + 1
        records = database.records
        self._words = [
            " ".join(records.text(c, k) for c in _SEARCHED).replace("_", " ").casefold()
            for k in database.kept
        ]
        self.job: Job[dict[str, Array]] = Job(threads)
        self.job.request(
            database, lambda monitor: figure_columns(database.listing(), monitor), slow=True
        )
        self._cache: tuple[object, Table] | None = None

    def _passing(self, term: str, columns: dict[str, Array]) -> list[bool]:
        if not any(sign in term for sign in "=<>~"):
            return [term.casefold().replace("_", " ") in words for words in self._words]
        condition = Condition.parse(term)
        cells = columns[column_named(condition.column, list(columns))].tolist()
        levels = ["" if cell is None or cell != cell else level_text(cell) for cell in cells]
        accepted = condition.accepted(levels)
        return [level in accepted for level in levels]

    def table(self) -> Table:
        """The rows that pass the query. Raises InputError for a faulty one."""
        key = (self.query, self.sort, self.job.busy)
        if self._cache is None or self._cache[0] != key:
            everything = {**self.database.details, **(self.job.result or {})}
            first = [name for name in (self.database.species_column, *_FIRST) if name in everything]
            columns = {name: everything[name] for name in (*first, *everything)}
            terms = self.query.split()
            with suppress(ValueError):
                terms = shlex.split(self.query)
            keep = np.ones(len(self.numbers), dtype=bool)
            for term in terms:
                keep &= self._passing(term, columns)
            rows = sort_order({"name": self.numbers, **columns}, self.sort)
            rows = rows[keep[rows]]
            title = f"{len(rows):,} of {len(self.numbers):,} matrices"
            if self.sort:
                title += f", by {self.sort}"
            self._cache = (
                key,
                Table.of(
                    title,
                    self.numbers[rows],
                    {name: c[rows] for name, c in columns.items()},
                    widest=24,
                ),
            )
        return self._cache[1]

    @property
    def last_table(self) -> Table | None:
        return self._cache[1] if self._cache else None


class Browser(LineDialog):
    hint = (
        "Type a species, or filters: lambda>1 Family=Pinaceae. Tab: sort by column  Enter: open  "
        "Ctrl+T: its study as a set  Ctrl+G: all shown  Esc: close"
    )

    def __init__(self, catalogue: Catalogue) -> None:
        super().__init__(catalogue.database.name, catalogue.query)
        self.catalogue = catalogue

    def below(self, width: int, height: int) -> list[Line]:
        catalogue, job = self.catalogue, self.catalogue.job
        status: Line = (
            [(f"Computing the figures… {job.progress[0]:.0%}", "accent")] if job.busy else []
        )
        try:
            table = catalogue.table()
        except InputError as error:
            table, status = catalogue.last_table, [(clean(f"So far: {error}"), "warn")]
        lines = table_window(table, width, height - 1, catalogue.cursor) if table else []
        if table and len(table.index) and not status:
            cursor = catalogue.cursor
            cell = table.data[cursor.row, cursor.column]
            status = [
                (clean(f"{table.columns[cursor.column]}: {'-' if cell is None else cell}"), "dim")
            ]
        return [*lines, *[[]] * (height - 1 - len(lines)), status]

    def press(self, key: str) -> bool:
        catalogue, cursor = self.catalogue, self.catalogue.cursor
        if key in MOVES or key in ("left", "right"):
            cursor.row = max(0, cursor.row + MOVES.get(key, 0))
            cursor.column = max(0, cursor.column + {"left": -1, "right": 1}.get(key, 0))
        elif key == "tab":
            name = catalogue.table().columns[cursor.column]
            catalogue.sort = {name: f"{name}:down", f"{name}:down": None}.get(catalogue.sort, name)
            cursor.row = 0
        elif key in ("enter", "ctrl+t", "ctrl+g"):
            self.finish(lambda: self._take(key))
        else:
            return False
        return True

    def _take(self, key: str) -> None:
        database, numbers = self.catalogue.database, [int(n) for n in self.catalogue.table().index]
        if not numbers:
            raise InputError("no matrix matches. Shorten the search.")
        number = numbers[min(self.catalogue.cursor.row, len(numbers) - 1)]
        if key == "enter":
            self.catalogue.take(database.member(str(number)), str(number))
        else:
            self.catalogue.take(
                database.as_set(
                    database.same_study(number - 1) if key == "ctrl+t" else [n - 1 for n in numbers]
                ),
                "",
            )

    async def type(self, event: events.Key | events.Paste) -> None:
        await super().type(event)
        self.catalogue.query, self.catalogue.cursor.row = self.text, 0
