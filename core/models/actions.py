"""Harvests, releases and moves on a schedule, as they are written."""

from collections.abc import Sequence
from typing import Any, NamedTuple

from ..errors import InputError, listed
from ..fields import Fields, Spec, check_keys, choice_field, required, typed_entry
from .settings import (
    distinct_listed,
    listed_names,
    read_each,
    settings_text,
    typed_settings,
    with_renamed,
)

VERBS = ("harvest", "release", "move")
KEYS = (
    *("do", "number", "share", "stages", "mix", "patch", "to"),
    *("first", "last", "every", "above", "keep", "survival"),
)
TIMING = ("first", "last", "every")
FLOORS = ("above", "keep")
# The mix of a release that goes to the stages and patches as they stand.
CURRENT = "current"


class Action(NamedTuple):
    """`fields` are those of its table. `stages` and `patches` are the names that it acts on, and
    are empty for all."""

    fields: Spec
    stages: tuple[str, ...]
    patches: tuple[str, ...]
    to: str

    @property
    def do(self) -> str:
        return self.fields["do"]

    @property
    def amount_key(self) -> str:
        return "share" if "share" in self.fields else "number"

    @property
    def mix(self) -> tuple[Any, ...]:
        """A release's weight for each of its stages, as written; empty where it has none."""
        entry = typed_entry(self.fields.get("mix", CURRENT))
        return entry if isinstance(entry, tuple) else () if entry == CURRENT else (entry,)

    @property
    def follows_numbers(self) -> bool:
        """Whether a release goes where the individuals are. A share of them does by its nature."""
        return not self.mix and ("mix" in self.fields or "share" in self.fields)

    @property
    def is_proportional(self) -> bool:
        """Whether twice the numbers would have twice as many acted on, formulas aside."""
        return "share" in self.fields and not any(self.fields.get(key) for key in FLOORS)

    @property
    def words(self) -> str:
        """Who and where, such as 'move adult from north to south'."""
        places = listed(self.patches, 2)
        where = {"release": "into", "move": "from"}.get(self.do, "in")
        parts = self.do, listed(self.stages, 2), places and f"{where} {places}"
        return " ".join(filter(None, (*parts, self.to and f"to {self.to}")))

    def renamed(self, old: str, new: str) -> Fields:
        named = {"stages": self.stages, "patch": self.patches, "to": (self.to,)}
        return with_renamed(self.fields, named, old, new)


def read_actions(spec: Spec, stages: Sequence[str], patches: Sequence[str]) -> tuple[Action, ...]:
    return read_each(spec, "actions", 'do = "harvest"', lambda one: _read(one, stages, patches))


def _read(table: Spec, stages: Sequence[str], patches: Sequence[str]) -> Action:
    check_keys(table, KEYS)
    required(table, "do", '"harvest"')
    do = choice_field(table, "do", VERBS)
    if ("number" in table) == ("share" in table):
        raise InputError("give either a number of individuals or a share of them, such as 0.3.")
    _require_fitting_keys(table, do)
    if not patches and (do == "move" or {"patch", "to"} & set(table)):
        raise InputError(
            "this model has no patches, so an action cannot have 'patch' or 'to', or be a move."
        )
    if not stages and "stages" in table:
        raise InputError("these patches have no stages. Leave 'stages' out, or name a 'patch'.")
    if (do == "move") != ("to" in table):
        missing = "a move needs 'to', the patch that it leads to."
        raise InputError(
            missing
            if do == "move"
            else f"only a move has a destination, and this is a {do}. Leave out 'to'."
        )
    sources, targets = (distinct_listed(table, key, patches, "patch") for key in ("patch", "to"))
    if (
        len(targets) != ("to" in table)
        or set(targets) & set(sources)
        or (targets and len(patches) == 1)
    ):
        raise InputError(
            "'to' must name one patch, which is not the patch that the move starts from."
        )
    named = listed_names(table, "stages", stages, "stage")
    action = Action(table, tuple(dict.fromkeys(named)), sources, "".join(targets))
    if action.mix and not len(action.mix) == len(named) == len(action.stages):
        raise InputError(
            "'mix' needs one weight for each of 'stages', in their order and with none named "
            f"twice, as in stages=young,adult mix=3,1; or else mix={CURRENT}. Here it has "
            f"{len(action.mix)}, and 'stages' has {len(named) or 'none'}."
        )
    return action


def _require_fitting_keys(table: Spec, do: str) -> None:
    for key in FLOORS if do == "release" else ():
        if key in table:
            raise InputError(
                f"'{key}' sets how many individuals a harvest or a move must leave. It does not "
                "apply to a release, so leave it out."
            )
    if do != "release" and "mix" in table:
        raise InputError(
            f"'mix' is only for a release. A {do} takes from its stages in proportion to their "
            "numbers. Leave 'mix' out, or give each stage an action of its own."
        )
    if do == "harvest" and "survival" in table:
        raise InputError(
            "'survival' is the chance of living through a release or a move. Leave it out of a "
            "harvest, whose 'share' is the chance of being taken."
        )


def typed_action(text: str) -> Fields:
    example = "what is done, then its settings, such as 'harvest share=0.3 stages=adult keep=200'"
    return typed_settings(text, "do", example)


def action_text(fields: Spec) -> str:
    return f"{fields['do']} {settings_text(fields, KEYS[1:])}".strip()
