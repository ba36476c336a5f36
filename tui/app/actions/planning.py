"""Adding, changing and deleting the actions of a model."""

from collections.abc import Callable
from typing import Any

from ....core.errors import listed
from ....core.fields import without
from ....core.models.abilities import HasKernel, HasStep, offers, required_of
from ....core.models.actions import typed_fields
from ....core.options import Option
from ....core.report.words import brief
from ..dialogs.form import Form
from ..state import Workspace

ADD = "add a harvest, release or move"
SUMMARY = ("I H", "starting numbers; an action")


def add(workspace: Workspace, then: Callable[[int], None] | None = None) -> None:
    model = required_of(workspace.model, HasStep, "a model that takes steps")
    _ask(workspace, model, len(model.actions), then)


def change(workspace: Workspace, model: HasStep, position: int) -> None:
    _ask(workspace, model, position, None)


def delete(workspace: Workspace, model: HasStep, position: int) -> None:
    kept = without(model.spec["actions"], position)
    workspace.edit_model(model.with_actions(kept), f"deleted action {position + 1}")


def _ask(
    workspace: Workspace, model: HasStep, position: int, then: Callable[[int], None] | None
) -> None:
    tables = list(model.spec.get("actions", ()))
    is_new = position == len(tables)

    def submit(given: dict[str, Any]) -> None:
        table = typed_fields({"do": "release", **given})
        changed = model.with_actions([*tables[:position], table, *tables[position + 1 :]])
        words = changed.actions[position].words
        workspace.edit_model(changed, f"{'added' if is_new else 'changed'} the action {words}")
        workspace.target = f"action[{position + 1}].amount"
        if then:
            then(position)

    title = "New action" if is_new else f"Action {position + 1}"
    workspace.host.ask(Form(title, _rows(model), {} if is_new else tables[position], {}, submit))


def _rows(model: HasStep) -> dict[str, Option]:
    patches, stages, (start, second) = model.patch_names, model.stage_names, model.timeline.times(1)
    verbs = ("release", "harvest", "move") if patches else ("release", "harvest")
    rows = {
        "do": Option("choice", "release", "what is done", choices=verbs),
        "number": Option("text", None, "how many individuals each time; may be a formula"),
        "share": Option("text", None, "or else the share of them, from 0 to 1"),
        "stages": Option(
            "text",
            None,
            "sizes, as LOW:HIGH" if offers(model, HasKernel) else f"of {listed(stages, 4)}",
            otherwise="all",
        ),
        "patch": Option(
            "text", None, "where, or from where", choices=patches[:12], otherwise="all"
        ),
        "to": Option("text", None, "where a move leads", choices=patches[:12]),
        "first": Option("text", brief(second, 9), f"the first census ({model.timeline.unit})"),
        "last": Option("text", None, "the last census", otherwise="no end"),
        "every": Option("text", brief(second - start, 9), "the time between"),
        "above": Option("text", None, "the total that a harvest or a move must leave"),
    }
    unfit = {*(() if patches else ("patch", "to")), *(() if len(stages) > 1 else ("stages",))}
    return {key: row for key, row in rows.items() if key not in unfit}
