"""Building a table's recipe by keys and pick-lists."""

from collections.abc import Callable
from functools import partial
from typing import Any, cast

import numpy as np

from .....core.building import build_model
from .....core.errors import InputError, listed
from .....core.fields import as_entry, replaced, without
from .....core.formulas.parser import as_name
from .....core.models.addresses import cell_name
from .....core.models.model import Model
from .....core.report.blocks import Table
from .....core.report.words import brief, counted
from .....core.studies.rows import ROW_FIELDS, RecipeStep, rows_of
from .....core.studies.table.study import RateTable
from .....core.tables.conditions import (
    Condition,
    find_level,
    level_text,
    name_list,
    plain,
    recipe_texts,
)
from .....core.tables.headers import TIME_HEADERS
from .....core.tables.inspection import Profile, unit_columns
from ....render.blocks import block_lines
from ....render.text import Line, clipped, wrap
from ...dialogs.menu import Item
from ...dialogs.simple import Pick, Prompt
from ...dialogs.ticks import Ticks
from ..report.pane import ReportPane

# Common rates, over the columns A and B.
_FORMS = (
    ("survivors", "next(A) / A", "S", ("the number alive",)),
    (
        "survival from deaths",
        "(A - next(B)) / A",
        "S",
        ("the number alive", "the number found dead"),
    ),
    (
        "per head",
        "next(A) / B",
        "F",
        ("the offspring, or those who moved up", "their parents or origin"),
    ),
    ("ratio in one row", "A / B", "P", ("the part", "the whole")),
)


def column_in_words(model: Model, name: str) -> str:
    profile = Profile.of(rows_of(model).frame[name])
    known = profile.values[~np.isnan(profile.values)]
    if profile.is_numeric and not profile.is_factor:
        return f"numbers from {brief(known.min())} to {brief(known.max())}"
    return f"{counted(len(profile.levels), 'value')}: {listed(profile.levels, 6)}"


class Recipe:
    """The actions on the table in view. After each, the view that shows its result comes up."""

    def __init__(self, pane: ReportPane, model: Model) -> None:
        self.pane, self.workspace, self.model = pane, pane.workspace, model
        self.study = rows_of(model)
        self.ask = pane.workspace.host.ask

    def _apply(self, model: Model, words: str, view: str = "") -> None:
        self.workspace.edit_model(model, words)
        self.pane.view_title = view or self.pane.view_title

    def _in_hand(self) -> tuple[str, str | None]:
        """The column under the cursor, and its level there."""
        table, cursor, view = self.pane.table, self.pane.cursor, self.pane.view
        if table and view and view.title == "Levels":
            return table.data[cursor.row, 0], table.data[cursor.row, 1]
        if table and view and view.title == "Rows":
            profile = Profile.of(self.study.frame[name := table.columns[cursor.column]])
            cell = table.data[cursor.row, cursor.column]
            return name, None if cell is None else find_level(level_text(cell), profile.levels)
        return "", None

    def _pick_column(
        self, title: str, then: Callable[[str], object], names: Any, first: str = ""
    ) -> None:
        items = [Item(name, self._summary(name), partial(then, name)) for name in names]
        self.ask(Pick(title, items, list(names).index(first) if first in names else 0))

    def _summary(self, name: str) -> str:
        return column_in_words(self.model, name)

    def read_as_records(self) -> None:
        def read(kind: str, words: str) -> None:
            kept = {key: self.model.spec.get(key) for key in (*ROW_FIELDS, "name", "parameters")}
            kept |= {"by": None} if kind == "recapture" else {}
            self._apply(build_model(kept, kind=kind), f"read the rows for {words}", "Records")

        items = [
            Item(
                "census",
                "count their fates by stage or class of size",
                partial(read, "census", "a census"),
            ),
            Item(
                "kernel",
                "fit an integral projection model (ipm) to their sizes",
                partial(read, "ipm", "a kernel"),
            ),
            Item(
                "recaptures",
                "estimate survival where the living can be missed",
                partial(read, "recapture", "encounter histories"),
            ),
        ]
        self.ask(Pick("The rows are of marked individuals", items))

    def recode(self) -> None:
        """Suspects come first, then the level under the cursor."""
        column, level = self._in_hand()
        found = [f for f in self.study.suspects() if f.level]
        items = [
            Item(
                f"{f.column}: {f.level}",
                f.remark,
                partial(self._recode_to, f.column, f.level, f.likely),
            )
            for f in found
        ]
        if (
            level is not None
            and column in self.study.columns
            and (column, level) not in ((f.column, f.level) for f in found)
        ):
            items.append(
                Item(
                    f"{column}: {level}",
                    "under the cursor",
                    partial(self._recode_to, column, level, ""),
                )
            )

        def pick_level(name: str) -> None:
            profile = Profile.of(self.study.frame[name])
            levels = zip(profile.levels, profile.counts.tolist(), strict=True)
            self.ask(
                Pick(
                    f"Which value of {name}?",
                    [
                        Item(v, counted(n, "row"), partial(self._recode_to, name, v, ""))
                        for v, n in levels
                    ],
                )
            )

        items += [
            Item(f"{name}…", self._summary(name), partial(pick_level, name))
            for name in self.study.columns
        ]
        self.ask(Pick("Recode which value?", items))

    def _recode_to(self, column: str, old: str, likely: str) -> None:
        def store(new: str) -> None:
            self._apply(
                self.study.with_steps("recode", [f"{column}:{old}={new}"]),
                f"recoded {column} {old} as {new}",
            )

        profile = Profile.of(self.study.frame[column])
        others = [
            (v, n) for v, n in zip(profile.levels, profile.counts.tolist(), strict=True) if v != old
        ]
        items = [
            Item(v, counted(n, "row"), partial(store, v))
            for v, n in sorted(others, key=lambda pair: pair[0] != likely)
        ]
        self.ask(
            Pick(
                f"Replace {old} in {column} with",
                [*items, Item("NA", "missing", partial(store, "NA"))],
                typed=store,
            )
        )

    def filter(self) -> None:
        """Picking the levels of a column again replaces the earlier choice."""

        def keep(model: Model, step: str) -> None:
            self._apply(rows_of(model).with_steps("where", [step]), f"kept the rows with {step}")

        def pick_levels(name: str) -> None:
            steps = recipe_texts(self.model.spec, "where")
            others = [step for step in steps if Condition.parse(step)[:2] != (name, "=")]
            wider = self.model.updated(where=others or None)
            profile = Profile.of(rows_of(wider).frame[name])

            def store(kept: list[str]) -> None:
                if not kept or (len(kept) > 1 and any("," in level for level in kept)):
                    raise InputError("tick one or more. Levels with commas go one at a time.")
                keep(wider, f"{as_name(name)}={','.join(kept)}")

            now = set(Profile.of(self.study.frame[name]).levels)
            counts = {
                level: counted(n, "row")
                + (", kept now" if level in now and others != list(steps) else "")
                for level, n in zip(profile.levels, profile.counts.tolist(), strict=True)
            }
            self.ask(Ticks(f"Keep which values of {name}?", counts, [], store))

        names, first = list(self.study.columns), self._in_hand()[0]
        items = [Item(name, self._summary(name), partial(pick_levels, name)) for name in names]
        position = names.index(first) if first in names else 0
        title = "Filter by which column? (or type Day>1)"
        self.ask(Pick(title, items, position, partial(keep, self.model), signs="=<>~"))

    def derive(self) -> None:
        numeric = [name for name, p in self.study.profiles.items() if p.is_numeric]

        def fill(formula: str, name: str, roles: tuple[str, ...], chosen: tuple[str, ...]) -> None:
            if len(chosen) < len(roles):
                self._pick_column(
                    f"Which column is {roles[len(chosen)]}?",
                    lambda c: fill(formula, name, roles, (*chosen, c)),
                    numeric,
                )
                return
            text = formula.translate(
                {ord(k): as_name(c) for k, c in zip("AB", chosen, strict=False)}
            )
            names = (name, *(f"{name}{k}" for k in range(2, 999)))
            free = next(one for one in names if one not in self.study.frame)
            self._with_censuses("next" in text, partial(self._type_rate, f"{free} = {text}"))

        def own() -> None:
            repeated = any(
                plain(name) in TIME_HEADERS and self.study.frame[name].nunique() > 1
                for name in self.study.columns
            )  # pyright: ignore[reportGeneralTypeIssues]
            self._with_censuses(repeated, partial(self._type_rate, ""))

        forms = [
            Item(label, text, partial(fill, text, name, roles, ()))
            for label, text, name, roles in _FORMS
        ]

        def typed(text: str) -> None:
            self._with_censuses("next" in text, partial(self._type_rate, text))

        items = [Item("formula", "type your own", own), *forms]
        self.ask(Pick("Derive a rate", items, typed=typed, signs="="))

    def _with_censuses(self, needed: bool, then: Callable[[Model], object]) -> None:
        if needed and "time_column" not in self.model.spec and self.model.kind == "table":
            self.censuses(then)
        else:
            then(self.model)

    def censuses(self, then: Callable[[Model], object] | None = None) -> None:
        """Which column orders the censuses, and which tell the units apart."""
        model = self.model

        def pick_units(time: str) -> None:
            def store(unit: list[str]) -> None:
                changed = model.updated(id=unit or None, time_column=time)
                if rows_of(model).frame.duplicated([*unit, time]).any():
                    enough = unit_columns(
                        rows_of(model).frame.filter(list(rows_of(model).columns)), time
                    )
                    advice = (
                        f"{listed(enough)} would tell them apart."
                        if enough
                        else "Tick more columns."
                    )
                    raise InputError(f"some units then have two rows for one {time}. {advice}")
                rows_of(changed).with_steps("rates", ["checking=next(1)"])
                self._apply(changed, "named the units and their censuses")
                if then:
                    then(changed)

            choices = {name: self._summary(name) for name in rows_of(model).columns if name != time}
            self.ask(
                Ticks(
                    "Which columns together name one unit?",
                    choices,
                    name_list(model.spec, "id"),
                    store,
                )
            )

        likely = next((name for name in rows_of(model).columns if plain(name) in TIME_HEADERS), "")
        self._pick_column(
            "Which column is the time of the census?", pick_units, rows_of(model).columns, likely
        )

    def _type_rate(self, text: str, model: Model) -> None:
        def preview(typed: str, width: int, height: int) -> list[Line]:
            try:
                frame = (
                    rows_of(rows_of(model).with_steps("rates", [typed])).frame
                    if len(rows_of(model).frame) < 20_000
                    else None
                )
            except InputError as error:
                return clipped(
                    wrap(f"So far: {error}" if "=" in typed else "", width, "dim"), 2, width
                )
            name = typed.partition("=")[0].strip().strip("`")
            values: Any = [] if frame is None else frame[name].dropna()
            if not len(values):
                return [[]]
            figures = {
                "rows": [len(values)],
                "least": [values.min()],
                "mean": [values.mean()],
                "greatest": [values.max()],
            }
            return block_lines(Table.of("", [name], figures), width, 3)[1:]

        def store(typed: str) -> None:
            self._apply(rows_of(model).with_steps("rates", [typed]), f"derived {typed}", "Rows")
            self.pane.cursors["Rows"].column = len(rows_of(model).frame.columns)

        names = [as_name(name) for name in rows_of(model).frame.columns]
        advice = (
            "NAME = formula. next(x) is x at the following census. Tab completes: "
            f"{', '.join(names[:30])}"
        )
        self.ask(Prompt("New rate", text, store, advice, preview, names, selected=False))

    def factors(self) -> None:
        def store(names: list[str]) -> None:
            self._apply(
                self.model.updated(by=names or None),
                f"grouped by {', '.join(names) or 'nothing'}",
                "Treatments" if self.model.kind == "table" else "Groups",
            )

        profiles = self.study.profiles
        choices = {
            name: self._summary(name)
            for name in sorted(profiles, key=lambda n: not profiles[n].is_factor)
        }
        self.ask(Ticks("Which columns are the factors?", choices, self.study.factors, store))

    def template(self) -> None:
        """Start a template, and go through its cells."""

        def begin(text: str) -> None:
            size = as_entry(text)
            if not text.startswith("[") and not (isinstance(size, int) and 1 <= size <= 30):
                raise InputError(
                    "type the number of stages, from 1 to 30, or a matrix in brackets."
                )
            rows = [[0] * size] * size if isinstance(size, int) else text
            bare = self.model.updated(matrix=None, stages=None, initial=None, reproduction=None)
            model = cast(RateTable, bare.study).with_template(rows)
            self._apply(model, "started a template", "Template")
            if isinstance(size, int) and model.study:
                Recipe(self.pane, model).fill_cell(0, 0, onward=True)

        advice = "How many stages? Or type the whole template, such as [0 F; Pj Pa]."
        self.ask(Prompt("Matrix template", str(len(self.model.labels) or 2), begin, advice))

    def fill_cell(self, row: int, column: int, onward: bool = False) -> None:
        model, name = self.model, cell_name(row, column)
        self.workspace.target = name

        def store(text: str) -> None:
            changed = model.with_value(name, text)
            self._apply(changed, f"set {name} to {text}")
            following = divmod(row * len(model.labels) + column + 1, len(model.labels))
            if onward and following[0] < len(model.labels):
                Recipe(self.pane, changed).fill_cell(*following, onward=True)

        profiles = rows_of(model).profiles
        numeric = sorted(
            (n for n, p in profiles.items() if p.is_numeric),
            key=lambda n: (
                n in rows_of(model).columns,
                profiles[n].is_factor,
                bool((profiles[n].values % 1 == 0).all()),
            ),
        )
        items = [Item(n, self._summary(n), partial(store, as_name(n))) for n in numeric]
        title = f"{name}: from {model.labels[column]} to {model.labels[row]} (or type a formula)"
        self.ask(
            Pick(
                title,
                [Item("0", "no such transition", partial(store, "0")), *items],
                typed=store,
                most=7,
            )
        )

    def _with_step(self, step: RecipeStep, text: str) -> Model:
        if step.position is None:
            return self.model.updated(**{step.key: text or None})
        texts = recipe_texts(self.model.spec, step.key)
        kept = replaced(texts, [step.position], text) if text else without(texts, step.position)
        return self.model.updated(**{step.key: kept or None})

    def edit_step(self, row: int) -> None:
        step = self.study.recipe()[row]

        def store(text: str) -> None:
            self._apply(self._with_step(step, text), f"changed step {row + 1}")

        self.ask(Prompt(f"Step {row + 1}: {step.key}", step.text, store, selected=False))

    def delete_step(self, row: int) -> None:
        step = self.study.recipe()[row]
        try:
            self._apply(self._with_step(step, ""), f"deleted {step.key} {step.text}")
        except InputError as error:
            raise InputError(f"a later step needs this one: {error}") from None
