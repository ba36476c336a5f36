"""Intervals on every result, and the sample sizes that can give them."""

from dataclasses import replace

from ....core.models.needs import uncertainty_of, with_sample_size
from ....core.options import as_text
from ....core.repeats.running import REPEAT_OPTIONS
from ..dialogs.simple import Prompt
from ..state import Workspace
from ..typed_numbers import single_number

_USUAL_DRAWS = 1000


def _set_draws(workspace: Workspace, count: int) -> None:
    if count:
        uncertainty_of(workspace.model)
    words = (
        f"added 95% intervals, from {count:,} draws; a PVA uses a fifth of them"
        if count
        else "took the intervals away"
    )
    workspace.edit_entry(replace(workspace.entry, draws=count), words)


def toggle_intervals(workspace: Workspace) -> None:
    is_on = workspace.entry.draws and workspace.model.is_uncertain
    _set_draws(workspace, 0 if is_on else _USUAL_DRAWS)


def ask_draws(workspace: Workspace) -> None:
    def submit(text: str) -> None:
        count = REPEAT_OPTIONS["draws"].read(
            "draws", single_number(text, is_whole=True), workspace.model.number
        )
        _set_draws(workspace, count or 0)

    advice = "More draws give steadier intervals. A simulation takes a fifth of them."
    count = workspace.entry.draws or _USUAL_DRAWS
    workspace.host.ask(Prompt("Draws of the uncertain rates", str(count), submit, advice))


def ask_sample_size(workspace: Workspace) -> None:
    model = workspace.model

    def submit(text: str) -> None:
        workspace.edit_model(with_sample_size(model, text), "set the sample sizes")
        workspace.say("E now gives every result its interval." if text else "")

    advice = (
        "How many individuals each stage's rates rest on. One number for all, or one each for: "
        f"{', '.join(model.labels[:20])}"
    )
    now = as_text(model.spec.get("sample_size"))
    workspace.host.ask(Prompt("Sample sizes", now, submit, advice))
