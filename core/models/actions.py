"""Harvests, releases and moves on a schedule, as they are written."""

import re
from collections.abc import Mapping, Sequence
from typing import NamedTuple

from ..errors import InputError, listed, located
from ..fields import (
    Fields,
    Spec,
    as_entry,
    check_keys,
    choice_field,
    position,
    required,
    text_list,
)
from ..options import as_text

VERBS = ("harvest", "release", "move")
KEYS = ("do", "number", "share", "stages", "patch", "to", "first", "last", "every", "above")
TIMING = ("first", "last", "every")
_EXAMPLE = "'harvest share=0.3 stages=adult above=200'"
_PLURALS = {"stage": "stages", "patches": "patch", "from": "patch"}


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
    def words(self) -> str:
        """Who and where, such as 'move adult from north to south'."""
        places = listed(self.patches, 2)
        where = {"release": "into", "move": "from"}.get(self.do, "in")
        parts = self.do, listed(self.stages, 2), places and f"{where} {places}"
        return " ".join(filter(None, (*parts, self.to and f"to {self.to}")))

    def renamed(self, old: str, new: str) -> Fields:
        """Its table, with every stage and patch by name, and one of them by a new name."""
        named = {"stages": self.stages, "patch": self.patches, "to": (self.to,)}
        found = {
            key: [new if name == old else name for name in names]
            for key, names in named.items()
            if key in self.fields
        }
        single = {key: one[0] for key, one in found.items() if key != "stages" and len(one) == 1}
        return {**self.fields, **found, **single}


def read_actions(spec: Spec, stages: Sequence[str], patches: Sequence[str]) -> tuple[Action, ...]:
    tables = spec.get("actions", ())
    if not (isinstance(tables, tuple) and all(isinstance(one, Mapping) for one in tables)):
        raise InputError('each action needs a line [[actions]], then lines such as do = "harvest".')
    found = []
    for number, table in enumerate(tables, 1):
        with located(f"action {number}"):
            found.append(_read(table, stages, patches))
    return tuple(found)


def _read(table: Spec, stages: Sequence[str], patches: Sequence[str]) -> Action:
    check_keys(table, KEYS)
    required(table, "do", '"harvest"')
    do = choice_field(table, "do", VERBS)
    if ("number" in table) == ("share" in table):
        raise InputError("give either a number of individuals or a share of them, such as 0.3.")
    if do == "release" and "above" in table:
        raise InputError("'above' is the floor of a harvest or a move. A release has none.")
    if not patches and (do == "move" or {"patch", "to"} & set(table)):
        raise InputError("this model has no patches, so no 'patch', 'to' or move.")
    if not stages and "stages" in table:
        raise InputError("these patches have no stages. Leave 'stages' out, or name a 'patch'.")
    if (do == "move") != ("to" in table):
        missing = "a move needs 'to', the patch that it leads to."
        raise InputError(missing if do == "move" else f"a {do} leads nowhere. Leave out 'to'.")
    sources, targets = (_names(table, key, patches, "patch") for key in ("patch", "to"))
    if len(targets) > 1 or set(targets) & set(sources) or (targets and len(patches) == 1):
        raise InputError("'to' must be one patch, and another than the move starts from.")
    return Action(table, _names(table, "stages", stages, "stage"), sources, "".join(targets))


def _names(table: Spec, key: str, known: Sequence[str], what: str) -> tuple[str, ...]:
    """A name comes before a position, since stages may be called 0, 1, 2."""
    names = [
        part.strip()
        for text in text_list(table, key)
        for part in ([text] if text in known else text.split(","))
    ]
    if key in table and not names:
        raise InputError(f"'{key}' is empty. Name a {what}, or leave the line out.")
    found = (name if name in known else known[position(name, known, what)] for name in names)
    return tuple(dict.fromkeys(found))


def typed_action(text: str) -> Fields:
    """The table for `harvest share=0.3 stages=adult`. A value runs up to the next key."""
    do, *pairs = re.split(r"(?:^|\s+)([A-Za-z_]+)\s*=(?!=)", text.strip())
    if not pairs:
        raise InputError(f"write what is done, then its settings, such as {_EXAMPLE}.")
    fields = {"do": do.strip()} if do.strip() else {}
    for spelling, value in zip(pairs[::2], pairs[1::2], strict=True):
        key = _PLURALS.get(spelling, spelling)
        if key in fields:
            raise InputError(f"'{key}' is given twice. Keep one.")
        fields[key] = value.strip().strip("'\"")
    return typed_fields(fields)


def typed_fields(texts: Mapping[str, str]) -> Fields:
    names = ("do", "stages", "patch", "to")
    return {key: text if key in names else as_entry(text) for key, text in texts.items()}


def action_text(fields: Spec) -> str:
    settings = (f"{key}={as_text(fields[key])}" for key in KEYS[1:] if key in fields)
    return " ".join((fields["do"], *settings))
