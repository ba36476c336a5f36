"""A kernel that is fitted to the rows of a census."""

from collections.abc import Mapping
from contextlib import suppress
from functools import cached_property
from typing import Any, Self

import numpy as np

from ...arrays import Array
from ...errors import InputError, listed, unknown
from ...fields import Fields, Spec, freeze, table_field, typed_entry
from ...formulas.scope import Scope, needed_for
from ...matrix.kernel_spectrum import kernel_growth
from ...models.kinds.ipm.model import KernelModel
from ...models.model import Model
from ...models.needs import Need
from ...models.parts.kernel_formulas import FORMULAS
from ...report.blocks import Table
from ...report.notes import Note, note, warning
from ...report.report import Report
from ...report.words import brief, exact
from ...tables.census import wide
from ...tables.census.breeders import with_blanks_by_size
from ...tables.census.events import Events, Faulty, Roles
from ...tables.census.states import sizes_in
from ...tables.conditions import made_columns, name_list, recipe_texts
from ...tables.headers import NO_COLUMN
from ...tables.inspection import Finding
from ..describing import row_tables
from ..roles import RECORD_FIELDS, kernel_roles, require_sizes, size_columns
from ..rows import ROW_FIELDS, RowsOnly
from ..sightings import Doubtful, SightingStudy, yes_or_no
from .checks import Check, check_notes, checks_of, checks_table
from .fit_views import describe_fits
from .fits import OF_RECRUITS, Fits, Fitter, with_room_for
from .fitting import FAMILIES
from .individuals import Individuals, Sizes, in_logs, individual_notes, individuals_of

_READING = ("size_column", "size_next_column", *RECORD_FIELDS)
_TERMS = ("quadratic", "log_size", "sd_by_size", "fatal_breeding")
_OF_THE_FIT = (*ROW_FIELDS, *_READING, *_TERMS)
# What rests on the rows and the recipe alone.
_OF_THE_ROWS = (
    *("recoded", "_derived", "blocks", "roles", "_reading", "_sizes", "_fitting", "checks"),
    *("_other_estimates", "profiles", "row_tables"),
)


class KernelFit(SightingStudy):
    """Any field of a kernel that it has, a parameter too, overrules what the fit gives. While the
    rows give no fit, they can only be shown."""

    kind = "ipm"
    title = "Fit"
    fields = (*KernelModel.fields, *KernelModel.numeric, *_OF_THE_FIT)
    steps = (
        "recode",
        "rates",
        "id",
        "time_column",
        *_READING,
        "where",
        "by",
        "quadratic",
        "sd_by_size",
    )
    fits_survival = True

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
        _ = self.factors, self.roles, self.quadratic, self.takes_logs
        return (RowsOnly if self.lacks("matrix", "") else KernelModel)(self.spec, self)

    @property
    def parameter_entries(self) -> Spec:
        """The parameters are the kernel's, and do not act on the rows."""
        return {}

    def lacks(self, need: Need, what: str) -> str:
        if isinstance(self._fitting, Faulty):
            return str(self._fitting)
        given = table_field(self.spec, "parameters")
        if not self._needs_recruits or not (missing := [n for n in OF_RECRUITS if n not in given]):
            return ""
        roles = self.roles
        recruit = "a row with a next size and no first one" if roles.fate else "a new tag"
        by_tags = " If new tags are the recruits, give --column size_next=none."
        return (
            "there are no recruits, or too few of different sizes, to say how many offspring "
            "establish and how large they are. Give those from another source, such as a sowing "
            f"trial, with {' '.join(f'--set {name}=VALUE' for name in missing)}. A recruit is "
            f"{recruit}."
        ) + by_tags * bool(roles.fate and roles.ids and roles.time)

    def describe(self) -> Report:
        return describe_fits(self)

    @property
    def quadratic(self) -> tuple[str, ...]:
        rates = tuple(name for name in name_list(self.spec, "quadratic") if name != "none")
        for rate in set(rates) - set(FAMILIES):
            raise unknown("rate for a quadratic term", rate, FAMILIES)
        return rates

    @property
    def takes_logs(self) -> bool:
        return bool(self.says_yes("log_size"))

    @cached_property
    def blocks(self) -> wide.Blocks | None:
        """A size beside its next is a row per transition, whatever else has a suffix."""
        made = made_columns(recipe_texts(self.spec, "rates"))
        with suppress(InputError):
            if size_columns(self.spec, (*self.file_columns, *made))[1]:
                return None
        is_long = self.spec.get("time_column") in self.file_columns
        is_long |= self.spec.get("size_next_column") == NO_COLUMN
        return None if is_long else wide.column_blocks(self.file_columns)

    @cached_property
    def roles(self) -> Roles:
        return kernel_roles(self.spec, self.frame, self.blocks)

    def _require_roles(self) -> None:
        require_sizes(self.roles, self.blocks is not None)

    @property
    def reading_fields(self) -> dict[str, str]:
        sizes = {"size_column": self.roles.stage, "size_next_column": self.roles.fate}
        return super().reading_fields | sizes

    def _with_blanks_read(self, events: Events) -> tuple[Events, Array]:
        return with_blanks_by_size(events, bool(self.roles.breeding))

    @cached_property
    def _sizes(self) -> Sizes:
        return Sizes.of(self.frame, self.roles)

    def _individuals(self, events: Events) -> Individuals:
        """On the scale of the kernel."""
        rows = individuals_of(events, self._sizes, self.roles)
        return in_logs(rows) if self.takes_logs else rows

    def _fitted(self, events: Events) -> tuple[Fitter, Fits]:
        assert self.records
        names = self.records.groups.names if self.factors else ()
        fitter = Fitter(self._individuals(events), names, self.records.is_fatal)
        form = fitter.form(
            self.quadratic,
            sd_by_size=bool(self.says_yes("sd_by_size")),
            counts_offspring=bool(self.roles.offspring),
        )
        return fitter, fitter.fits(form)

    @cached_property
    def _fitting(self) -> tuple[Fitter, Fits] | Faulty:
        if isinstance(self._reading, Faulty):
            return self._reading
        events = self._reading.events
        try:
            fitter, fits = self._fitted(events)
        except Faulty as fault:
            has_zeros = (sizes_in(self.frame, self.roles.fate or self.roles.stage) == 0).any()
            mend = " Some sizes are 0: if that means death, give --dead 0."
            is_news = has_zeros and "--dead" not in str(fault) and "0" not in self.roles.dead
            return Faulty(str(fault) + mend * bool(is_news), *fault.findings)
        rows = individuals_of(events, self._sizes, self.roles)
        notes = individual_notes(self.frame, events, rows, self.roles)
        return fitter, fits._replace(notes=(*notes, *fits.notes))

    @property
    def fits(self) -> Fits | None:
        return None if isinstance(self._fitting, Faulty) else self._fitting[1]

    @property
    def _needs_recruits(self) -> bool:
        return bool(self.fits and not self.fits.form.has_recruits)

    @cached_property
    def checks(self) -> dict[str, Check]:
        return {} if isinstance(self._fitting, Faulty) else checks_of(*self._fitting)

    def checks_table(self) -> Table:
        return checks_table(self.checks, self._growth_as_fitted)

    @property
    def estimated_fields(self) -> Spec:
        return self._kernel_fields(self.fits.fields, self.spec) if self.fits else self.spec

    def _kernel_fields(self, fit: Fields, spec: Spec) -> Spec:
        """Those of a fit, under what `spec` sets by hand."""
        assert self.records
        own = {key: entry for key, entry in spec.items() if key not in _OF_THE_FIT}
        merged = {
            key: {**fit.get(key, {}), **table_field(own, key)} or None
            for key in ("parameters", "uncertainty")
        }
        groups = {
            name: {**values, **table_field(table_field(own, "groups"), name)}
            for name, values in fit.get("groups", {}).items()
        }
        levels = dict(zip(self.records.groups.names, self.records.groups.levels, strict=True))
        factors = dict(zip(self.factors, zip(*map(levels.get, groups), strict=True), strict=False))
        size = self.roles.stage
        defaults = {
            "size_name": f"log {size}" if self.takes_logs else size,
            "time_unit": self.implied_step[0].text if self.implied_step else None,
            "factors": factors or None,
            **(self._room_for_recruits(fit, merged["parameters"] or {})),
        }
        return freeze({**fit, **defaults, **own, **merged, "groups": groups or None})

    def _room_for_recruits(self, fit: Fields, parameters: Mapping[str, Any]) -> Fields:
        if not self._needs_recruits:
            return {}
        values = Scope(needed_for(parameters, OF_RECRUITS[1:])).scalars()
        return with_room_for(fit, *(float(values.get(name, np.nan)) for name in OF_RECRUITS[1:]))

    def _estimate_from(self, events: Events) -> Fields:
        return self._fitted(events)[1].fields

    def _growth_of(self, estimate: Fields) -> float:
        return kernel_growth(KernelModel(self._kernel_fields(estimate, self.spec)).parts({}).matrix)

    def _as_fitted(self, fits: Fits) -> KernelModel:
        """A coefficient that was set by hand would mean something else in another form."""
        spec = {**self.spec, "parameters": self._own_parameters, "groups": None}
        return KernelModel(self._kernel_fields(fits.fields, freeze(spec)))

    def _growth_as_fitted(self, fits: Fits) -> float:
        try:
            return kernel_growth(self._as_fitted(fits).parts({}).matrix)
        except InputError:  # a parabola may leave a rate's range within the limits
            return np.nan

    def _growth_and_error(self) -> tuple[float, float]:
        assert self.fits
        model = self._as_fitted(self.fits)
        variance = model.uncertainty().variance_of_growth(np.empty(0))
        return model.life_cycle.spectrum.growth, variance**0.5

    def _doubtful(self, events: Events) -> Doubtful:
        """Those above the median size of the breeders."""
        rows = individuals_of(events, self._sizes, self.roles)
        breeders = rows.size[(rows.breeding == 1) & ~np.isnan(rows.size)]
        median = float(f"{np.median(breeders):.12g}")
        words = f"above the breeders' median size, {brief(median)}"
        return Doubtful(rows.is_recruit & (rows.size_next > median), words, f":{exact(median)}")

    def _expected(self, events: Events) -> tuple[Array, Array]:
        kernel, sizes = self.model.kernel, np.nan_to_num(self._individuals(events).size)
        assert kernel
        mesh, expected = kernel.discretised.mesh, np.zeros((2, len(sizes)))
        rates = kernel.rates_on(mesh, {})
        for found, rate in zip(expected, (rates.survival, rates.offspring), strict=True):
            for k, curve in enumerate(np.broadcast_to(rate, rates.survival.shape)):
                found[events.group == k] = np.interp(sizes[events.group == k], mesh.sizes, curve)
        # The dormant have no size, so they are expected to do as the others.
        expected[:, events.stage > 0] = expected[:, events.stage == 0].mean(axis=1, keepdims=True)
        return expected[0], expected[1]

    def _recruits(self, events: Events) -> float:
        return np.nan if self._needs_recruits else float(events.is_newcomer.sum())

    @property
    def _own_parameters(self) -> Fields:
        """Those that the fit does not give."""
        fitted = next(iter(self.fits.groups.values())).estimates if self.fits else ()
        given = table_field(self.spec, "parameters")
        return {name: entry for name, entry in given.items() if name not in fitted}

    @property
    def _set_by_hand(self) -> list[str]:
        own = self._own_parameters
        return [
            *(name for name in table_field(self.spec, "parameters") if name not in own),
            *table_field(self.spec, "groups"),
            *(key for key in FORMULAS if key in self.spec),
        ]

    @property
    def is_set_by_hand(self) -> bool:
        return bool(self._set_by_hand) or "bank" in self.spec

    def suspects(self) -> list[Finding]:
        if isinstance(self._fitting, Faulty):
            return list(self._fitting.findings)
        return list(self.records.events.findings if self.records else ())

    @cached_property
    def notes(self) -> tuple[Note, ...]:
        found = [*(one.note(self.frame) for one in self.suspects()), *self.row_notes]
        reading = self.records.events.notes if self.records else ()
        if not (self.fits and isinstance(self.model, KernelModel)):
            return (*reading, *found)
        if by_hand := self._set_by_hand:
            text = (
                f"These were set by hand, so they no longer follow the fit: {listed(by_hand, 4)}."
            )
            found.append(warning("overruled-cell", text))
        if self._needs_recruits:
            text = (
                f"{listed(OF_RECRUITS)} were given, not fitted. Intervals take them as exact "
                "unless they have an se, as with --set establishment.se=0.01."
            )
            found.append(note("given-recruits", text))
        checked = check_notes(self.checks, self._growth_as_fitted, self._growth_and_error)
        return (*reading, *self.estimate_notes(), *self.fits.notes, *checked, *found)

    @cached_property
    def row_tables(self) -> dict[str, Table]:
        return row_tables(self)

    def setting(self, name: str) -> Any:
        if name in OF_RECRUITS and self._needs_recruits:
            return table_field(self.spec, "parameters").get(name, "")
        return self.spec.get(name, "") if name in _TERMS else None

    def with_setting(self, name: str, value: Any) -> Model:
        """Other terms make other coefficients, so what was set by hand goes."""
        if name in OF_RECRUITS:
            given = {**table_field(self.spec, "parameters"), name: typed_entry(value)}
            return self.model.updated(parameters=given)
        entry = typed_entry(value) or None
        if name != "quadratic" and value != "":
            says_yes = yes_or_no(name, value)
            entry = says_yes if says_yes or name == "fatal_breeding" else None
        kept, of_sizes = self._own_parameters, ()
        if name == "log_size":
            kept = {key: one for key, one in kept.items() if key not in OF_RECRUITS[1:]}
            of_sizes = "limits", "mesh", "initial_mean", "initial_sd"
        return self.model.updated(
            **{name: entry}, parameters=kept or None, groups=None, **dict.fromkeys(of_sizes)
        )
