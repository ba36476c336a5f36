"""Catastrophes, as they are written."""

from collections.abc import Sequence
from typing import NamedTuple

from ..errors import InputError, listed
from ..fields import Fields, Spec, check_keys, choice_field, required, text_field
from .settings import distinct_listed, read_each, settings_text, typed_settings, with_renamed

KEYS = ("name", "probability", "survival", "stages", "reproduction", "extent", "patch")
CHANCES = ("probability", "survival", "reproduction")
EXTENTS = ("regional", "local")


class Catastrophe(NamedTuple):
    """`fields` are those of its table. `stages` and `patches` are the names that it strikes, and
    are empty for all."""

    fields: Spec
    stages: tuple[str, ...]
    patches: tuple[str, ...]

    @property
    def name(self) -> str:
        return text_field(self.fields, "name")

    @property
    def is_local(self) -> bool:
        return self.fields.get("extent") == "local"

    @property
    def cuts_reproduction(self) -> bool:
        return self.fields.get("reproduction", 1) != 1

    @property
    def victims(self) -> str:
        """Whom it kills and where, such as 'adult in north'."""
        where = f" in {listed(self.patches, 2)}" if self.patches else ""
        apart = ", patch by patch" if self.is_local else ""
        return f"{listed(self.stages, 2) or 'all'}{where}{apart}"

    def renamed(self, old: str, new: str) -> Fields:
        return with_renamed(self.fields, {"stages": self.stages, "patch": self.patches}, old, new)


def read_catastrophes(
    spec: Spec, stages: Sequence[str], patches: Sequence[str]
) -> tuple[Catastrophe, ...]:
    def read(table: Spec) -> Catastrophe:
        if deaths := table.keys() & {"mortality", "severity"}:
            raise InputError(
                f"in place of '{min(deaths)}' give 'survival', the share that lives through it."
            )
        check_keys(table, KEYS)
        required(table, "probability", "0.1")
        text_field(table, "name")
        choice_field(table, "extent", EXTENTS)
        if not patches and "patch" in table:
            raise InputError("this model has no patches. Leave 'patch' out.")
        return Catastrophe(
            table,
            distinct_listed(table, "stages", stages, "stage"),
            distinct_listed(table, "patch", patches, "patch"),
        )

    return read_each(spec, "catastrophes", "probability = 0.1", read)


def typed_catastrophe(text: str) -> Fields:
    """The table for `hurricane probability=0.1 survival=0.5`, where the name may be left out."""
    example = "its settings, such as 'probability=0.1 survival=0.5 stages=adult'"
    return typed_settings(text, "name", example)


def catastrophe_text(fields: Spec) -> str:
    return settings_text(fields, KEYS)
