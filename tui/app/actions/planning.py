"""Adding, changing and deleting the actions and the catastrophes of a model."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

from ....core.analyses.managed import ACTIONS, CATASTROPHES
from ....core.errors import listed
from ....core.fields import without
from ....core.models.catastrophes import EXTENTS
from ....core.models.needs import required_of
from ....core.models.population import PopulationModel
from ....core.models.settings import LISTS, typed_fields
from ....core.options import Option
from ....core.report.words import brief
from ..command import Command
from ..dialogs.form import Form
from ..state import Workspace

_SUMMARY = ("H !", "add an action; a catastrophe")


@dataclass(frozen=True)
class PlanList:
    """One of a model's lists. `field` holds it, the view `title` shows it, and `key` adds to it.
    `number` is the setting that + and - change, and `implied` has those that a blank form means."""

    field: str
    title: str
    key: str
    adding: str
    number: str
    rows: Callable[[PopulationModel], dict[str, Option]]
    implied: dict[str, str]

    @property
    def item(self) -> str:
        return LISTS[self.field]

    def add_command(
        self, workspace: Workspace, then: Callable[[int], None] | None = None, footer: str = ""
    ) -> Command:
        """`then` gets the position of the new item."""

        def add() -> None:
            self.edit(workspace, len(workspace.model.spec.get(self.field, ())), then)

        return Command((self.key,), self.adding, add, footer, _SUMMARY)

    def edit(
        self, workspace: Workspace, position: int, then: Callable[[int], None] | None = None
    ) -> None:
        model = required_of(workspace.model, PopulationModel, "a model that takes steps")
        tables = list(model.spec.get(self.field, ()))
        is_new = position == len(tables)

        def submit(given: dict[str, Any]) -> None:
            table = typed_fields({**self.implied, **given})
            changed = model.updated(
                **{self.field: [*tables[:position], table, *tables[position + 1 :]]}
            )
            done = "added" if is_new else "changed"
            workspace.edit_model(changed, f"{done} {self.item} {position + 1}")
            workspace.target = f"{self.item}[{position + 1}].{self.number}"
            if then:
                then(position)

        title = f"New {self.item}" if is_new else f"{self.item.capitalize()} {position + 1}"
        values = {} if is_new else tables[position]
        ticks = {"stages": () if model.kernel else model.stage_names, "patch": model.patch_names}
        workspace.host.ask(Form(title, self.rows(model), values, dict, submit, ticks))

    def delete(self, workspace: Workspace, position: int) -> None:
        kept = without(workspace.model.spec[self.field], position)
        changed = workspace.model.updated(**{self.field: kept or None})
        workspace.edit_model(changed, f"deleted {self.item} {position + 1}")


def _stages_row(model: PopulationModel, meaning: str) -> Option:
    known = "sizes, as LOW:HIGH" if model.kernel else listed(model.stage_names, 4)
    return Option("text", None, f"{meaning}: {known}", otherwise="all")


def _fitting(model: PopulationModel, rows: dict[str, Option]) -> dict[str, Option]:
    unfit = {
        *(() if model.patch_names else ("patch", "to", "extent")),
        *(() if len(model.stage_names) > 1 else ("stages",)),
        *(() if len(model.labels) > 1 else ("mix",)),
        *(() if model.has_births else ("reproduction",)),
    }
    return {key: row for key, row in rows.items() if key not in unfit}


def _action_rows(model: PopulationModel) -> dict[str, Option]:
    patches, (start, second) = model.patch_names, model.timeline.times(1)
    verbs = ("release", "harvest", "move") if patches else ("release", "harvest")
    together = "in all patches and stages together" if patches else "of all its stages together"
    rows = {
        "do": Option("choice", "release", "what is done", choices=verbs),
        "number": Option(
            "number", None, f"how many each time, {together}; or a formula", otherwise="not set"
        ),
        "share": Option(
            "number", None, "or else the share of them, from 0 to 1", otherwise="not set"
        ),
        "stages": _stages_row(model, "who"),
        "patch": Option("text", None, "where, or from where", otherwise="all"),
        "to": Option("text", None, "where a move leads", choices=patches[:12], otherwise="not set"),
        "first": Option("number", brief(second, 9), f"the first census ({model.timeline.unit})"),
        "last": Option("number", None, "the last census", otherwise="no end"),
        "every": Option("number", brief(second - start, 9), "the time between"),
        "above": Option("number", None, "the total of all stages that a take must leave"),
        "keep": Option("number", None, "how many of its own stages a take must leave"),
        "mix": Option(
            "text", None, "a release's weight for each stage (3,1), or current", otherwise="even"
        ),
        "survival": Option("number", "1", "the chance of living through a release or a move"),
    }
    return _fitting(model, rows)


def _catastrophe_rows(model: PopulationModel) -> dict[str, Option]:
    rows = {
        "probability": Option(
            "number", None, f"its chance per {model.step_length}, from 0 to 1", otherwise="not set"
        ),
        "survival": Option("number", "1", "each individual's chance of living through it"),
        "stages": _stages_row(model, "whom it kills"),
        "reproduction": Option("number", "1", "the share of the usual offspring in that step"),
        "patch": Option("text", None, "where it strikes", otherwise="all"),
        "extent": Option(
            "choice", EXTENTS[0], "all patches at once, or each by its own luck", choices=EXTENTS
        ),
        "name": Option("text", None, "what to call it, such as hurricane"),
    }
    return _fitting(model, rows)


PLAN_LISTS = (
    PlanList(
        field="actions",
        title=ACTIONS,
        key="H",
        adding="add a harvest, release or move",
        number="amount",
        rows=_action_rows,
        implied={"do": "release"},
    ),
    PlanList(
        field="catastrophes",
        title=CATASTROPHES,
        key="!",
        adding="add a catastrophe",
        number="probability",
        rows=_catastrophe_rows,
        implied={},
    ),
)
