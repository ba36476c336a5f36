"""A database of matrices with metadata, such as COMPADRE. It is browsed, never saved."""

from collections import Counter
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from itertools import compress
from typing import Any

import numpy as np

from ....arrays import Array
from ....errors import InputError, listed, located
from ....matrix.rounding import rounding_divisors
from ....matrix.stacks import is_usable
from ....report.blocks import Table, View
from ....report.notes import warning
from ....report.report import Report
from ....report.words import counted
from ....tables.conditions import Condition, column_named, level_text, recipe_texts
from ...listing import Choice, Listing, Stack, guessed_parts
from ...model import Model
from ...needs import member_of
from ..matrix import PARTS, MatrixModel
from . import published

_SPECIES = ("SpeciesAccepted", "SpeciesAuthor")
_STUDY = ("SpeciesAuthor", "Authors", "Journal", "YearPublication")
_WITHIN_STUDY = ("MatrixPopulation", "MatrixTreatment", "MatrixStartYear")
_MOST_IN_A_SET = 2000


@dataclass(frozen=True, eq=False)
class Records:
    """Each of `matrices` stacks A, U, F and C, with NaN where one is missing."""

    matrices: Sequence[Array]
    metadata: Mapping[str, Sequence[Any]]
    stages: Callable[[int], list[str]]

    def __reduce__(self) -> tuple[Any, ...]:
        """The names of stages are read when first needed, so a pickle has to read them all."""
        stages = list(map(self.stages, range(len(self.matrices))))
        return Records, (self.matrices, self.metadata, stages.__getitem__)

    def text(self, column: str, position: int) -> str:
        return _text(self.metadata[column][position]) if column in self.metadata else ""

    @cached_property
    def steps(self) -> list[published.PublishedStep]:
        names, blank = ("AnnualPeriodicity", "ProjectionInterval"), [None] * len(self.matrices)
        if not any(name in self.metadata for name in names):  # It is no copy of COMPADRE.
            return [published.PublishedStep(None, None)] * len(blank)
        pairs = list(zip(*(self.metadata.get(name, blank) for name in names), strict=True))
        steps = {pair: published.published_step(*map(_text, pair)) for pair in set(pairs)}
        return [steps[pair] for pair in pairs]


def _text(value: Any) -> str:
    return "" if value is None else level_text(value)


@dataclass(frozen=True, eq=False, repr=False)
class Database(Model):
    """Members are numbered from 1, and keep their numbers under a filter."""

    records: Records = field(kw_only=True)

    kind = "database"
    fields = ("where",)

    def _validate(self) -> None:
        _ = self.kept

    @property
    def choice(self) -> Choice:
        return self

    @cached_property
    def kept(self) -> list[int]:
        records, kept = self.records, list(range(len(self.records.matrices)))
        for text in recipe_texts(self.spec, "where"):
            with located(f"where {text}"):
                condition = Condition.parse(text)
                name = (
                    self.species_column
                    if condition.column.lower() == "species"
                    else condition.column
                )
                column = column_named(name, list(records.metadata))
                levels = [records.text(column, k) for k in range(len(records.matrices))]
                accepted = condition.accepted(levels)
                kept = [k for k in kept if levels[k] in accepted]
                if not kept:
                    raise InputError("no matrix is left. Loosen a filter.")
        if not kept:
            raise InputError("the database is empty.")
        return kept

    @property
    def species_column(self) -> str:
        return next((name for name in _SPECIES if name in self.records.metadata), "species")

    @cached_property
    def details(self) -> dict[str, Array]:
        """The metadata of the matrices that are kept."""
        columns, kept = self.records.metadata.items(), np.array(self.kept)
        rows = kept if "where" in self.spec else slice(None)
        return {name: np.fromiter(column, object, len(column))[rows] for name, column in columns}

    def problem(self, position: int) -> str:
        matrix = self.records.matrices[position][0]
        if is_usable(matrix):
            return ""
        return "negative entries" if (matrix < 0).any() else "missing entries"

    def listing(self) -> Listing:
        by_size: dict[int, list[int]] = {}
        for row, position in enumerate(self.kept):
            by_size.setdefault(self.records.matrices[position].shape[-1], []).append(row)
        stacks: list[Stack] = []
        problems, guessed = [""] * len(self.kept), 0
        for rows in by_size.values():
            parts = np.array([self.records.matrices[self.kept[row]] for row in rows])
            parts[np.isnan(parts)] = np.nan  # R's NA is a NaN that NumPy warns about
            whole, split = parts[:, 0].copy(), published.mend_splits(parts)
            survival, reproduction = parts[:, 1].copy(), parts[:, 2] + parts[:, 3]
            survival[split] /= rounding_divisors(survival[split])
            unsplit = ~split & is_usable(whole)
            if unsplit.any():
                survival[unsplit], reproduction[unsplit] = guessed_parts(whole[unsplit])
            guessed += int(unsplit.sum())
            for k in np.flatnonzero(~is_usable(whole)).tolist():
                problems[rows[k]] = self.problem(self.kept[rows[k]])
            stacks.append((np.array(rows), whole, survival, reproduction))
        details, notes = self.details, []
        if guessed:
            text = (
                f"Row 1 was assumed to be reproduction in {counted(guessed, 'matrix')} whose "
                "published parts (U, F and C) are missing or do not add up to A."
            )
            notes.append(warning("published-split", text))
        steps = [self.records.steps[k] for k in self.kept]
        if doubted := sum(step.doubt is not None for step in steps):
            text = (
                f"For {counted(doubted, 'matrix')} the database gives a time step other than a "
                "year, or none (taken as a year). The database is not always right, so check those "
                "steps against their studies."
            )
            notes.append(warning("step-length", text))
        lengths = {step: step.length for step in set(steps)}
        leading = tuple(name for name in (self.species_column,) if name in details)
        return Listing(
            [k + 1 for k in self.kept],
            stacks,
            problems,
            [lengths[step] for step in steps],
            notes,
            details,
            leading,
        )

    def member(self, name: str) -> Model:
        return member_of(self.as_set(self.kept), name) if name == "mean" else self._matrix(name)

    def _matrix(self, name: str) -> MatrixModel:
        if not (name.isdecimal() and len(name) < 10 and int(name) - 1 in self.kept):
            raise InputError(f"there is no matrix {name}. Give its row number from popterm screen.")
        records, position = self.records, int(name) - 1
        if problem := self.problem(position):
            raise InputError(
                f"matrix {name} has {problem}, so it cannot be analysed. Choose another."
            )
        stack, stages = records.matrices[position], records.stages(position)
        about = {key: records.text(key, position) for key in records.metadata}
        step = records.steps[position]
        cells: dict[str, Any] = {"matrix": stack[0]}
        with np.errstate(invalid="ignore"):
            stack = np.where(np.isnan(stack), np.nan, stack)
        if published.mend_splits(mended := stack[None].copy())[0]:
            cells = dict(zip(PARTS, mended[0, 1:], strict=True))
        return MatrixModel(
            {
                "name": f"{about.get(self.species_column) or self.name} #{name}",
                "description": "; ".join(f"{key}: {text}" for key, text in about.items() if text),
                "source": f"{self.name}, row {name}: "
                + ", ".join(filter(None, map(about.get, _STUDY[1:]))),
                "time_unit": step.text,
                "step_doubt": step.doubt,
                "notes": [*published.split_notes(stack), *published.study_notes(about)] or None,
                "stages": stages if len(stages) == len(stack[0]) else None,
                **cells,
            }
        )

    def same_study(self, position: int) -> list[int]:
        """The matrices of the same paper and species with the same stages. Where there are single
        ones, the means and pooled ones are left out, so that none counts twice."""
        records = self.records
        alike = [
            k
            for k in range(len(records.matrices))
            if all(records.text(c, k) == records.text(c, position) for c in _STUDY)
        ]
        size, stages = records.matrices[position].shape, records.stages(position)
        alike = [
            k for k in alike if records.matrices[k].shape == size and records.stages(k) == stages
        ]
        single = [k for k in alike if records.text("MatrixComposite", k) == "Individual"]
        return single if len(single) > 1 else alike

    def as_set(self, positions: Sequence[int]) -> Model:
        from ..matrix_set.joining import set_of  # a screen starts sooner without these
        from ..matrix_set.model import SetModel

        usable = [k for k in positions if not self.problem(k)]
        if not 0 < len(usable) <= _MOST_IN_A_SET:
            raise InputError(
                f"'{self.name}' has {len(usable):,} usable matrices here. Choose one with --pick "
                "NUMBER, or one study's with --where; popterm screen lists them."
            )
        records, models = self.records, [self._matrix(str(k + 1)) for k in usable]
        levels = {c: [records.text(c, k) or "NA" for k in usable] for c in _WITHIN_STUDY}
        varying = [column for column in levels.values() if len(set(column)) > 1]
        names = ["/".join(parts) for parts in zip(*varying, strict=True)]
        if len(set(names)) < len(usable):
            names = [
                f"{name} #{k + 1}".strip()
                for name, k in zip(names or [""] * len(usable), usable, strict=True)
            ]
        fields = set_of(names, models)
        composite = (records.text("MatrixComposite", k) in ("Mean", "Pooled") for k in usable)
        fields["pooled"] = list(compress(fields["matrices"], composite))
        if lost := len(positions) - len(usable):
            text = (
                f"{counted(lost, 'matrix')} had missing or negative entries, and "
                f"{'was' if lost == 1 else 'were'} left out."
            )
            fields["notes"] = [warning("left-out", text), *fields["notes"]]
        name = records.text(self.species_column, usable[0]) or self.name
        return SetModel(fields | {"name": name, "source": models[0].spec["source"]})

    def as_matrices(self) -> Model:
        return self.member(str(self.kept[0] + 1)) if len(self.kept) == 1 else self.as_set(self.kept)

    def describe(self) -> Report:
        records = self.records
        counts = {
            name: Counter(filter(None, (records.text(name, k) for k in self.kept)))
            for name in records.metadata
        }
        columns = {
            "levels": np.array([len(levels) for levels in counts.values()]),
            "commonest": np.array(
                [listed((level for level, _ in c.most_common(3)), 3) for c in counts.values()],
                dtype=object,
            ),
        }
        table = Table.of("Metadata", tuple(counts), columns, corner="column")
        return Report(
            f"This is a database of {counted(len(self.kept), 'matrix')}. Use screen to list them, "
            "--where to filter them, and --pick NUMBER to open one.",
            tables={"metadata": table},
            views=(View("Metadata", (table,)),),
        )
