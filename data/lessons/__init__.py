"""Guided lessons, as plain TOML files."""

import math
import os
import re
from collections.abc import Iterator, Mapping
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from ...core.directory import analysis_named
from ...core.errors import InputError, located, unknown
from ...core.fields import Spec, as_entry, check_keys, freeze, required, table_field, text_field
from ...core.formulas.scope import Scope
from ...core.models.model import Model
from ...core.models.needs import as_matrices
from ...core.monitor import Monitor
from ...core.repeats.running import run_repeated
from ...core.report.blocks import Value
from ...core.tables.conditions import level_text, plain
from ..changes import changed
from ..files import read_bytes
from ..formats.encoding import decode
from ..model_files import read_toml
from ..source_options import split_options
from ..sources import load_sources

_FOLDER = Path(__file__).parent
_ANSWER_KEYS = (
    "analysis",
    "changes",
    "options",
    "value",
    "table",
    "row",
    "column",
    "largest",
    "within",
)

LESSONS = {
    "growth": "growth rate and stable stage distribution",
    "turtles": "where to spend on turtle conservation",
    "shark": "how much fishing a shark can bear",
    "rotifers": "which rate copper acts through: an LTRE",
    "rhino": "risk, and a management plan",
    "census": "from tagged plants to a risk with its interval",
    "counts": "a risk from counts alone, and what counting error does to it",
    "recapture": "from ringed birds to survival, and on to a risk",
    "chaos": "density dependence, from a stable point to chaos",
    "kernels": "continuous size: an integral projection model",
    "patches": "sources, sinks and dispersal",
    "islands": "a reintroduction plan that meets a target",
    "yield": "the maximum sustainable yield: a quota against a share",
    "nurse-plants": "facilitation among neighbours",
}


@dataclass(frozen=True)
class Step:
    """`answer` says how the model computes the answer to `question`, if there is one."""

    text: str
    keys: str
    question: str
    answer: Spec

    def solution(self, model: Model, seed: int, monitor: Monitor) -> Value:
        answer = self.answer
        analysis = analysis_named(text_field(answer, "analysis", "eigen"))
        model = changed(model, split_options(table_field(answer, "changes"))[1])
        is_random = "seed" in analysis.declared or "draws" in table_field(answer, "options")
        options = {"seed": seed} if is_random else {}
        report = run_repeated(
            analysis, model, {**options, **table_field(answer, "options")}, monitor
        )
        if "value" in answer:
            if answer["value"] not in report.values:
                raise unknown("value", answer["value"], report.values)
            return report.values[answer["value"]]
        if (name := text_field(answer, "table")) not in report.tables:
            raise unknown("table", name, report.tables)
        table = report.tables[name]
        rows, columns = list(map(level_text, table.index)), list(map(level_text, table.columns))

        def place(key: str, labels: list[str]) -> int:
            label = level_text(required(answer, key, f'"{labels[0]}"'))
            if label not in labels:
                raise unknown(key, label, labels)
            return labels.index(label)

        if not answer.get("largest"):
            return table.data[place("row", rows), place("column", columns)]
        cells, labels = (
            (table.data[place("row", rows)], columns)
            if "row" in answer
            else (table.data[:, place("column", columns)], rows)
        )
        return labels[int(np.nan_to_num(np.abs(cells.astype(float))).argmax())]

    def accepts(self, typed: str, solution: Value) -> bool:
        """A number may be a fraction, have a decimal comma or a % sign, and be off by `within`;
        else by 1%."""
        if isinstance(solution, str | bool | None):
            words = {None: "undefined", True: "yes", False: "no"}.get(solution, solution)  # pyright: ignore[reportArgumentType, reportCallIssue]
            return plain(typed) == plain(str(words))
        return any(self._is_near(number, solution) for number in _readings(typed))

    def _is_near(self, number: float, solution: float) -> bool:
        within = self.answer.get("within")
        return (
            math.isclose(number, solution, rel_tol=0.01)
            if within is None
            else abs(number - solution) <= within
        )


def _readings(typed: str) -> Iterator[float]:
    """A comma may be a decimal mark, or part the thousands."""
    text, scale = typed.strip().rstrip("% "), 100 if typed.rstrip().endswith("%") else 1
    for mark in (".", "") if re.fullmatch(r"[1-9]\d{0,2}(,\d{3})+", text) else ".":
        with suppress(InputError):
            yield float(Scope({}).number(as_entry(text.replace(",", mark)), "the answer")) / scale


@dataclass(frozen=True)
class Lesson:
    title: str
    source: str
    model: Model
    steps: tuple[Step, ...]


def load_lesson(name: str) -> Lesson:
    """A bundled lesson by name, or a file. Its source is found beside that file."""
    if name not in LESSONS and not os.path.exists(name) and "." not in name:
        raise unknown("lesson", name, LESSONS)
    path = _FOLDER / f"{name}.toml" if name in LESSONS else Path(name)
    with located(name):
        fields = freeze(read_toml(decode(read_bytes(path))[0]))
        check_keys(fields, ("title", "source", "steps"))
        source = str(required(fields, "source", '"example:chipmunk"'))
        source = str(path.parent / source) if os.path.isfile(path.parent / source) else source
        tables = fields.get("steps")
        if not (
            isinstance(tables, tuple)
            and tables
            and all(isinstance(table, Mapping) for table in tables)
        ):
            raise InputError("a lesson needs one or more [[steps]], each with a text.")
        steps = tuple(_step(number, table) for number, table in enumerate(tables, 1))
        return Lesson(
            text_field(fields, "title", path.stem),
            source,
            as_matrices(load_sources([source], {}).model),
            steps,
        )


def _step(number: int, table: Spec) -> Step:
    with located(f"step {number}"):
        check_keys(table, ("text", "keys", "question", "answer"))
        answer = table_field(table, "answer")
        check_keys(answer, _ANSWER_KEYS)
        if bool(answer) != ("question" in table) or not isinstance(
            answer.get("within", 0), int | float
        ):
            raise InputError("a 'question' and its 'answer' go together, and 'within' is a number.")
        text, keys, question = (text_field(table, key) for key in ("text", "keys", "question"))
        return Step(text, keys, question, answer)
