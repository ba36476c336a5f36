"""A kernel that is fitted to the rows of a census."""

from contextlib import suppress
from functools import cached_property
from typing import Any, Self

import numpy as np

from ...errors import InputError, listed, unknown
from ...fields import Spec, freeze, table_field, typed_entry
from ...models.kinds.ipm.model import KernelModel
from ...models.model import Model
from ...models.needs import Need
from ...models.parts.kernel_formulas import FORMULAS
from ...options import Option
from ...report.blocks import Table
from ...report.durations import StepLength
from ...report.notes import Note, note, warning
from ...report.report import Report
from ...report.words import brief
from ...tables.census import wide
from ...tables.census.classes import Classes
from ...tables.census.events import Events, Faulty, Roles
from ...tables.conditions import column_named, made_columns, name_list, recipe_texts
from ...tables.headers import KERNEL_ROLES, columns_for
from ...tables.inspection import Finding
from ...tables.treatments import by_factors
from ..describing import row_tables
from ..rows import ROW_FIELDS, RowsOnly
from ..sightings import SightingStudy
from .fit_views import describe_fits
from .fits import Fits, fits_of
from .fitting import FAMILIES
from .individuals import Individuals, columns_in, individuals_of

_COLUMNS = tuple(f"{role}_column" for role in KERNEL_ROLES)
_TERMS = ("quadratic", "log_size")
_OF_THE_FIT = (*ROW_FIELDS, *_COLUMNS, *_TERMS, "dead")
_YES_OR_NO = Option("flag", False, "")
# What rests on the rows and the recipe alone.
_OF_THE_ROWS = (
    "recoded",
    "_derived",
    "blocks",
    "role_columns",
    "_events",
    "_fits",
    "profiles",
    "row_tables",
)


class KernelFit(SightingStudy):
    """Any field of a kernel that it has, a parameter too, overrules what the fit gives. While the
    rows give no fit, they can only be shown."""

    kind = "ipm"
    title = "Fit"
    fields = (*KernelModel.fields, *KernelModel.numeric, *_OF_THE_FIT)
    steps = ("recode", "rates", "id", "time_column", *_COLUMNS, "dead", "where", "by", "quadratic")

    def again(self, spec: Spec) -> Self:
        """A nudge makes a new study of the same rows, which need not be read and fitted again."""
        other = super().again(spec)
        if all(other.spec.get(key) == self.spec.get(key) for key in _OF_THE_FIT):
            vars(other).update(
                {name: vars(self)[name] for name in _OF_THE_ROWS if name in vars(self)}
            )
        return other

    @cached_property
    def model(self) -> Model:
        _ = self.factors, self.role_columns, self.quadratic, self.takes_logs
        return (KernelModel if self.fits else RowsOnly)(self.spec, self)

    @property
    def parameter_entries(self) -> Spec:
        """The parameters are the kernel's, and do not act on the rows."""
        return {}

    def lacks(self, need: Need, what: str) -> str:
        return str(self._fits) if isinstance(self._fits, Faulty) else ""

    def describe(self) -> Report:
        return describe_fits(self.model, self.fits, self.row_tables)

    @property
    def quadratic(self) -> tuple[str, ...]:
        rates = tuple(name for name in name_list(self.spec, "quadratic") if name != "none")
        for rate in set(rates) - set(FAMILIES):
            raise unknown("rate for a quadratic term", rate, FAMILIES)
        return rates

    @property
    def takes_logs(self) -> bool:
        return _YES_OR_NO.read("log_size", self.spec.get("log_size"), lambda *_: 0)

    @cached_property
    def blocks(self) -> wide.Blocks | None:
        """A size beside its next is a row per transition, whatever else has a suffix."""
        own = {key: self.spec[key] for key in _COLUMNS[:2] if key in self.spec}
        made = made_columns(recipe_texts(self.spec, "rates"))
        with suppress(InputError):
            if columns_in(own, (*self.file_columns, *made))["size_next"]:
                return None
        return (
            None
            if self.spec.get("time_column") in self.file_columns
            else wide.column_blocks(self.file_columns)
        )

    @cached_property
    def role_columns(self) -> dict[str, str]:
        found = columns_in(self.spec, list(self.frame.columns))
        if self.blocks and not found["size"] and "stage" in self.blocks.stems:
            found["size"] = "stage"  # what a wide table's bare years are called
        return found

    @cached_property
    def _events(self) -> Events | Faulty:
        columns, headers = self.role_columns, list(self.frame.columns)

        def named(key: str, role: str) -> list[str]:
            guessed = [
                headers[j] for j in columns_for(role, headers) if headers[j] not in columns.values()
            ]
            return [column_named(name, headers) for name in name_list(self.spec, key)] or guessed[
                :1
            ]

        time = self.blocks.time if self.blocks else "".join(named("time_column", "time"))
        ids, places = (
            tuple(named("id", "id")),
            tuple(headers[j] for j in columns_for("place", headers)),
        )
        if not columns["size"]:
            return Faulty("no column is plainly the size. Name it with --column size=NAME.")
        if not (columns["size_next"] or self.blocks or (ids and time)):
            return Faulty(
                "no next size can be found. Name it with --column size_next=NAME; or, with a row "
                "per individual and census, give --id and --time-column."
            )
        alive = Classes(columns["size"], ("alive",), (-np.inf,))
        dead = name_list(self.spec, "dead")
        try:
            return self.events_by(
                Roles(columns["size"], columns["size_next"], "", "", time, ids, places, alive, dead)
            )
        except Faulty as fault:
            return fault

    @cached_property
    def _fits(self) -> Fits | Faulty:
        if isinstance(events := self._events, Faulty):
            return events
        try:
            rows, notes = individuals_of(
                self.frame, events, self.role_columns, name_list(self.spec, "dead")
            )
            groups = by_factors(events.starts, self.factors) if self.factors else None
            fits = fits_of(
                _in_logs(rows) if self.takes_logs else rows,
                groups,
                self.quadratic,
                bool(self.role_columns["offspring"]),
            )
        except Faulty as fault:
            return fault
        factors = (
            dict(zip(self.factors, zip(*groups.levels, strict=True), strict=True))
            if groups
            else None
        )
        notes += (*fits.notes, *events.notes, *(groups.notes if groups else ()))
        return Fits(fits.groups, fits.fields | {"factors": factors}, tuple(notes))

    @property
    def fits(self) -> Fits | None:
        return None if isinstance(self._fits, Faulty) else self._fits

    @property
    def estimated_fields(self) -> Spec:
        own = {key: entry for key, entry in self.spec.items() if key not in _OF_THE_FIT}
        if not self.fits:
            return own
        fit, size = self.fits.fields, self.role_columns["size"]
        merged = {
            key: {**fit.get(key, {}), **table_field(own, key)} or None
            for key in ("parameters", "uncertainty")
        }
        groups = {
            name: {**values, **table_field(table_field(own, "groups"), name)}
            for name, values in fit.get("groups", {}).items()
        }
        axis = {"size_name": f"log {size}" if self.takes_logs else size}
        step = {"time_unit": self.implied_step[0].text} if self.implied_step else {}
        return freeze({**fit, **axis, **step, **own, **merged, "groups": groups or None})

    @cached_property
    def implied_step(self) -> tuple[StepLength, Note] | None:
        step = None if isinstance(self._events, Faulty) else self._events.step
        if step is None or step == StepLength():
            return None
        return step, note("step-length", f"A step is {step.span(1)}. If not, give --time-unit.")

    def suspects(self) -> list[Finding]:
        return list((self._fits if isinstance(self._fits, Faulty) else self._events).findings)

    @cached_property
    def notes(self) -> tuple[Note, ...]:
        found = [*(one.note(self.frame) for one in self.suspects()), *self.row_notes]
        if not self.fits:
            return tuple(found)
        by_hand = [
            name
            for name in table_field(self.spec, "parameters")
            if name in self.fits.fields["uncertainty"]
        ]
        by_hand += [
            *table_field(self.spec, "groups"),
            *(key for key in FORMULAS if key in self.spec),
        ]
        if by_hand:
            found.append(
                warning(
                    "overruled-cell", f"Set by hand, whatever the fit says: {listed(by_hand, 4)}."
                )
            )
        return (*self.fits.notes, *found)

    @cached_property
    def row_tables(self) -> dict[str, Table]:
        return row_tables(self)

    def setting(self, name: str) -> Any:
        return self.spec.get(name, "") if name in _TERMS else None

    def with_setting(self, name: str, value: Any) -> Model:
        """Other terms make other coefficients, so what was set by hand goes."""
        fit = self.fits.fields["uncertainty"] if self.fits else ()
        kept = {
            key: entry
            for key, entry in table_field(self.spec, "parameters").items()
            if key not in fit
        }
        of_sizes = ("limits", "mesh", "initial_mean", "initial_sd") if name == "log_size" else ()
        entry = (
            _YES_OR_NO.read(name, value, lambda *_: 0) if name == "log_size" else typed_entry(value)
        )
        return self.model.updated(
            **{name: entry or None}, parameters=kept or None, groups=None, **dict.fromkeys(of_sizes)
        )


def _in_logs(rows: Individuals) -> Individuals:
    if (least := np.nanmin(np.append(rows.size, rows.size_next))) <= 0:
        raise Faulty(
            f"a size of {brief(least)} has no logarithm. If sizes are logarithms already, give "
            "--set log_size=no; if 0 means dead, --dead 0."
        )
    return rows._replace(size=np.log(rows.size), size_next=np.log(rows.size_next))
