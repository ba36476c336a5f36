"""What a pinned plan changes, in words, so that a report's reader need not compare model files."""

from collections.abc import Iterator
from contextlib import suppress

from ...core.analyses.baseline import changed_names
from ...core.analyses.meanings import in_words
from ...core.errors import InputError, listed
from ...core.models.model import Model
from ...core.models.needs import actions_of, catastrophes_of
from ...core.options import as_text
from ...core.report.words import brief
from ..sessions.session import Plan


def plan_changes(plan: Plan, first: Plan) -> str:
    """A sentence on the numbers, actions, catastrophes and PVA options that differ."""
    changes = [*_numbers(plan.model, first.model), *_events(plan.model, first.model)]
    own, earlier = (one.options.get("pva", {}) for one in (plan, first))
    changes += [
        f"{name.replace('_', '-')} is {as_text(own.get(name)) or 'left at its default'}"
        for name in {**earlier, **own}
        if own.get(name) != earlier.get(name)
    ]
    if changes:
        return f"Compared with the plan '{first.name}': {'; '.join(changes)}."
    return "" if plan.model == first.model else "Its model file shows what it changes."


def _numbers(model: Model, earlier: Model) -> Iterator[str]:
    names = changed_names(model, earlier)
    for name in names[:8]:
        text = "is changed"
        with suppress(InputError):  # A whole list of rates is not one number.
            text = f"is {brief(model.value(name))} instead of {brief(earlier.value(name))}"
        yield f"{in_words(name, model)} {text}"
    if names[8:]:
        yield f"{listed(names[8:], 4)} also differ"
    if model.spec.get("initial") != earlier.spec.get("initial"):
        yield "the starting numbers differ"


def _events(model: Model, earlier: Model) -> Iterator[str]:
    for verb, one, other in (("adds", model, earlier), ("drops", earlier, model)):
        for action in actions_of(one):
            if action not in actions_of(other):
                amount = f"{action.amount_key} {as_text(action.fields[action.amount_key])}"
                yield f"it {verb} the action '{action.words}' ({amount})"
        for catastrophe in catastrophes_of(one):
            if catastrophe not in catastrophes_of(other):
                yield f"it {verb} the catastrophe {catastrophe.name}".strip()
