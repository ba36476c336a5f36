"""The forms of a mark–recapture study: its designs, its columns, and the way on to a matrix."""

from functools import partial
from typing import Any, cast

from ....core.errors import InputError, listed
from ....core.fields import table_field
from ....core.formulas.parser import as_name
from ....core.models.model import Model
from ....core.options import Option
from ....core.studies.recapture.age_matrix import adult_survivals, age_matrix_fields
from ....core.studies.recapture.design import is_young
from ....core.studies.recapture.study import DESIGNS, RecaptureStudy
from ....data.changes import OF_RECAPTURES
from ....data.source_options import SOURCE_OPTIONS
from ..command import Command
from ..dialogs.form import Form
from ..state import Workspace
from ..typed_numbers import single_number

_COLUMNS = {
    "history": ("history_column", "the column of histories, such as 01101"),
    "count": ("count_column", "how many animals a row stands for; none if it is always one"),
    "id": ("id", "for a row per detection: the column that names the animal"),
    "time_column": ("time_column", "for a row per detection: the column of occasions"),
}
_OF_THE_MATRIX = ("matrix", "stages", "reproduction", "parameters", "variation", "uncertainty")
_OLDEST_MATURITY = 40


def _study(workspace: Workspace) -> RecaptureStudy:
    return cast(RecaptureStudy, workspace.model.study)


def refit(workspace: Workspace, fields: dict[str, Any], words: str) -> None:
    """A matrix that names estimates which the new design lacks has to go."""
    model = workspace.model
    try:
        workspace.edit_model(model.revised(lambda one: one.updated(**fields)), words)
    except InputError:
        if "matrix" not in model.spec:
            raise
        bare = model.updated(**fields, **dict.fromkeys(_OF_THE_MATRIX)).with_baseline(None)
        workspace.edit_model(bare, words)
        workspace.say("This design lacks the matrix's survival. M makes a new matrix; u undoes.")


def ask_designs(workspace: Workspace) -> None:
    model, fits = workspace.model, _study(workspace).fits
    columns, by_age = fits.columns, [f"since_marking*{fits.age_at_marking}"]
    own = [name for name in columns if name not in ("time", "age")]
    names = ("constant", "time", "age", *["since_marking"] * ("age" in columns), *own[:6])
    names += tuple(by_age) if fits.age_at_marking else ()
    rows = {key: SOURCE_OPTIONS[key] for key in (*OF_RECAPTURES, "time_unit")}
    for key in DESIGNS:
        text = f"what {key.removesuffix('_by')} depends on; join names with + or *"
        rows[key] = Option("text", None, text, choices=names, otherwise="the best")

    def submit(given: dict[str, Any]) -> None:
        fields = {key: given.get(key) for key in rows}
        if fields["c_hat"]:
            fields["c_hat"] = rows["c_hat"].read("c-hat", fields["c_hat"], model.number)
        if fields["time_unit"]:
            fields["time_unit"] = model.with_step_length(fields["time_unit"]).step_length.text
        refit(workspace, fields, "changed how the histories are fitted")

    values = {key: model.spec.get(key) for key in rows}
    used = {"time_unit": model.step_length.text}
    workspace.host.ask(Form("How the histories are fitted", rows, values, used.copy, submit))


def ask_columns(workspace: Workspace) -> None:
    model, names = workspace.model, tuple(_study(workspace).frame.columns)
    rows = {
        row: Option("text", None, text, choices=names[:12], otherwise="detected")
        for row, (_, text) in _COLUMNS.items()
    }

    def submit(given: dict[str, Any]) -> None:
        fields = {key: given.get(row) for row, (key, _) in _COLUMNS.items()}
        refit(workspace, fields, "changed how the histories are read")

    values = {row: model.spec.get(key) for row, (key, _) in _COLUMNS.items()}
    workspace.host.ask(Form("How the histories are read", rows, values, dict, submit))


def ask_matrix(workspace: Workspace) -> None:
    model, survivals = workspace.model, adult_survivals(_study(workspace).best)
    if not survivals:
        raise InputError("survival has no estimate under this design. Choose a simpler one with e.")
    unit, of_the_young = model.step_length.per, any(map(is_young, survivals[-1].split(".")))
    example = f"2 * {as_name(survivals[-1])}" if of_the_young else "4 * 0.5 * 0.3"
    rows = {
        "fertility": Option(
            "text",
            None,
            f"daughters per female {unit} that live to age 1: young × share of females × their "
            f"survival, such as {example}",
            otherwise="needed",
        ),
        "fertility_se": Option(
            "number", None, "the standard error of that fertility", low=0, otherwise="none"
        ),
        "maturity": Option(
            "integer", 1, "the age at first breeding, in steps", low=1, high=_OLDEST_MATURITY
        ),
        "survival": Option(
            "text", survivals[0], "the estimate to use from age 1 on", choices=tuple(survivals[:8])
        ),
        "matrix": Option(
            "text",
            None,
            f"or, in place of all these, a matrix of numbers and {listed(survivals, 3)}",
            otherwise="by age",
        ),
    }

    def submit(given: dict[str, Any]) -> None:
        if not given.keys() & {"fertility", "matrix"}:
            raise InputError("type the fertility: the histories cannot tell it.")
        blank = dict.fromkeys(_OF_THE_MATRIX)
        if "matrix" in given:
            fields = blank | {"matrix": given["matrix"], "parameters": model.spec.get("parameters")}
        else:
            read = {key: rows[key].read(key, given.get(key), model.number) for key in rows}
            read["fertility"] = single_number(read["fertility"])
            fields = blank | age_matrix_fields(**{k: v for k, v in read.items() if k != "matrix"})
        workspace.edit_model(_with_matrix(model, fields), "put the estimates in a matrix")
        workspace.look(pane="eigen")

    values = {"fertility": table_field(model.spec, "parameters").get("fertility")}
    workspace.host.ask(Form("From survival to a matrix", rows, values, dict, submit))


def _with_matrix(model: Model, fields: dict[str, Any]) -> Model:
    """Starting numbers stay where they still fit the stages."""
    try:
        return model.updated(**fields).with_baseline(None)
    except InputError:
        return model.updated(**fields, initial=None).with_baseline(None)


def commands(workspace: Workspace) -> list[Command]:
    designs, matrix = partial(ask_designs, workspace), partial(ask_matrix, workspace)
    return [
        Command(("e",), "the designs, the intervals and c-hat", designs, "Design"),
        Command(("M",), "go on to a matrix, with the fertility", matrix, "Matrix", leads=True),
    ]
