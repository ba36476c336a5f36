"""Females that were followed for life, with the eggs of each at every age."""

from __future__ import annotations

from functools import cached_property
from typing import Any, Self

import numpy as np

from ... import limits
from ...arrays import Array
from ...errors import InputError
from ...fields import Fields, Spec, required
from ...formulas.scope import Scope
from ...matrix.age_table import earlier_share, lotka_rate
from ...report.notes import Note, warning
from ...report.words import brief, counted
from ..life_cycle import Parts
from ..parts import age_rows
from ..parts.sampled import require_room
from ..uncertainty import ByVitalRate, Sample, Stack, Uncertainty
from .assembled import assembled
from .life_table import LifeTableEntries, LifeTableModel, LifeTableNames, pulse_rates

# What the records of adults do not tell, each with the value that changes nothing.
UNRECORDED = {"sex_ratio": 1, "immature_survival": 1, "development_time": 0}
_MEANINGS = {
    "sex_ratio": "the share of daughters",
    "immature_survival": "survival to the first age in the records",
    "development_time": "the time before age 0 of the records",
}
UNRECORDED_LIFE = "unrecorded-life"
_OWN_FIELDS = ("eggs", "first_age", "last_age")
_FEW_FEMALES = 20


class CohortEntries(LifeTableEntries):
    def written(self, field: str) -> Any:
        if field not in ("lx", "mx"):
            return super().written(field)
        return tuple(self.model.schedules(self.model.scope)[field == "mx"].tolist())

    def rate_entries(self) -> tuple[Any, ...]:
        return ()

    @property
    def shaping_parameters(self) -> Spec:
        return {"development_time": self.model.parameter_entries["development_time"]}


class CohortNames(LifeTableNames):
    def belongs_to_the_baseline(self, name: str) -> bool:
        is_missing = name in UNRECORDED and self.model.value(name) == UNRECORDED[name]
        return is_missing or super().belongs_to_the_baseline(name)


class CohortModel(LifeTableModel):
    """`eggs` has a list for each female, which runs from `first_age` until she died.

    lx is `immature_survival` times the share alive, and mx is `sex_ratio` times the mean eggs of
    those. Every age is later by `development_time`. The young die at a constant rate. An age
    between two steps has its eggs shared between them, so that R0 and λ are exact.
    """

    kind = "cohort"
    fields = ("census", "age_width", "cells", "variation", *_OWN_FIELDS)
    no_sample_size = "a cohort has its own uncertainty, from its females. Just give --draws."
    _entries, _names = CohortEntries, CohortNames

    def _validate(self) -> None:
        for field in self.spec.keys() & {"lx", "mx"}:
            raise InputError(
                f"the {field} of a cohort follows from its females. Change sex_ratio, "
                "immature_survival or development_time instead."
            )
        for name in ("sex_ratio", "immature_survival"):
            if not 0 < self.parameters.get(name, np.nan) <= 1:
                raise InputError(f"{name} must be a share above 0 and up to 1, such as 0.5.")
        if self._first_step < 1 and (
            self.parameters["immature_survival"] < 1 or self._eggs[:, 0].any()
        ):
            raise InputError(
                f"the records begin at age {brief(self._first_step * self._width)}, which leaves "
                "no time to grow up before the first eggs or deaths. Give the time from egg to "
                "adult first, with --set development_time=VALUE."
            )
        super()._validate()

    @property
    def parameter_entries(self) -> Spec:
        return {**UNRECORDED, **super().parameter_entries}

    def about(self, name: str) -> str:
        return super().about(name) or _MEANINGS.get(name, "")

    @cached_property
    def _width(self) -> float:
        return age_rows.age_width(self.spec)

    @cached_property
    def _first_age(self) -> float:
        return float(Scope({}).number(self.spec.get("first_age", 1), "first_age"))

    @cached_property
    def _first_step(self) -> float:
        """The first age of the records, in steps from the egg."""
        delay = Scope(self.parameter_entries).number("development_time", "development_time")
        if not 0 <= delay + min(self._first_age, 0) < np.inf:
            raise InputError("development_time and the first age must be 0 or more.")
        return round((self._first_age + float(delay)) / self._width, 9)

    @cached_property
    def _lives(self) -> Array:
        """How many ages each female lived through."""
        females = required(self.spec, "eggs", "[[0, 5, 7], [0, 3]]")
        are_lists = isinstance(females, tuple) and all(isinstance(f, tuple) and f for f in females)
        if not (are_lists and females):
            raise InputError("'eggs' must have a list for each female, such as [[0, 5], [3]].")
        return np.array([len(female) for female in females])

    @cached_property
    def _eggs(self) -> Array:
        """A row for each female, up to any `last_age`, which makes several cohorts equally long."""
        last = float(Scope({}).number(self.spec.get("last_age", 0), "last_age"))
        ages = max(self._lives.max(), round((last - self._first_age) / self._width) + 1, 2)
        limits.at_most(int(ages + self._first_step), limits.STAGES, "ages", "Use a longer unit.")
        eggs = np.zeros((len(self._lives), ages))
        for row, female in zip(eggs, self.spec["eggs"], strict=True):
            if not all(isinstance(one, int | float) and 0 <= one < np.inf for one in female):
                raise InputError("'eggs' must hold plain numbers, 0 or more.")
            row[: len(female)] = female
        return eggs

    @cached_property
    def row_ages(self) -> Array:
        steps = int(np.ceil(self._first_step)) + self._eggs.shape[1]
        return np.arange(steps) * self._width

    def lengthened_to(self, rows: int) -> Self:
        """With more ages that nobody reaches, so that a slower cohort has the same classes."""
        ages = self._eggs.shape[1] + rows - len(self.row_ages)
        last_age = self._first_age + (ages - 1) * self._width
        return self if rows == len(self.row_ages) else self.updated(last_age=last_age)

    def schedules(self, scope: Scope) -> tuple[Array, Array]:
        return self.schedules_among(np.full(len(self._lives), 1 / len(self._lives)), scope)

    def schedules_among(self, weights: Array, scope: Scope) -> tuple[Array, Array]:
        """With that weight for each female, along the last axis."""
        daughters, maturing, delay = (scope.number(name, name)[..., None] for name in UNRECORDED)
        young, fraction = int(self._first_step), self._first_step % 1
        alive = maturing * (weights @ (np.arange(self._eggs.shape[1]) < self._lives[:, None]))
        births = daughters * maturing * (weights @ self._eggs)
        rate = lotka_rate(self._first_step + np.arange(births.shape[-1]), births)[..., None]
        # This is 1 at the model's own development time, and gives λ its exact slope there.
        moved = (delay - self.parameters["development_time"]) / self._width
        births = births * np.exp(-np.nan_to_num(rate) * moved)
        if fraction:
            early, ends = earlier_share(rate, fraction), [(0, 0)] * (births.ndim - 1)
            births = np.pad(early * births, [*ends, (0, 1)]) + np.pad(
                (1 - early) * births, [*ends, (1, 0)]
            )
            alive = np.concatenate([alive[..., :1], alive], axis=-1)
        growing = maturing ** (np.arange(young) / max(young, 1))
        growing = np.broadcast_to(growing, (*births.shape[:-1], young))
        lx = np.concatenate([growing, np.broadcast_to(alive, births.shape)], axis=-1)
        # Sums of weights may differ in their last digit, and lx must never rise.
        lx = lx - np.real(lx) + np.minimum.accumulate(np.real(lx), axis=-1)
        born = np.concatenate([0 * growing, births], axis=-1)
        return lx, born / np.where(np.real(lx) > 0, lx, 1)

    @property
    def notes(self) -> tuple[Note, ...]:
        unset = [name for name, one in UNRECORDED.items() if self.parameters[name] == one]
        if not unset:
            return super().notes
        lacks = {
            "sex_ratio": "every egg counts as a daughter (the sex ratio is not known)",
            "immature_survival": "nobody dies before the first age",
            "development_time": f"the first age, {brief(self._first_age)}, counts from the egg",
        }
        text = (
            f"R0 and λ may be too high, because {'; '.join(lacks[name] for name in unset)}. Give "
            f"what you know, with {' '.join(f'--set {name}=VALUE' for name in unset)}."
        )
        return (warning(UNRECORDED_LIFE, text), *super().notes)

    @property
    def is_uncertain(self) -> bool:
        return True

    def uncertainty(self) -> Uncertainty:
        return ResampledFemales(self)


class ResampledFemales(Uncertainty):
    """Each draw is the life table of as many females, taken with replacement."""

    def __init__(self, model: CohortModel) -> None:
        self.model = model

    def _schedules(self, count: int, seed: int) -> tuple[Array, Array]:
        model, females = self.model, len(self.model.spec["eggs"])
        require_room(count, max(females, len(model.row_ages)))
        picks = np.random.default_rng(seed).multinomial(females, [1 / females] * females, count)
        return model.schedules_among(picks / females, model.scope)

    def _parts(self, lx: Array, mx: Array) -> Parts:
        with np.errstate(all="ignore"):
            final_survival = self.model.value("final_survival")
            stay, move, offspring = pulse_rates(lx, mx, final_survival, self.model.census)
        return assembled(stay, move, offspring, like=stay)

    def sample(self, count: int, seed: int) -> Sample:
        model, (lx, mx) = self.model, self._schedules(count, seed)
        shared = {key: one for key, one in model.spec.items() if key not in _OWN_FIELDS}
        shared |= {"kind": "life-table", "parameters": model.parameter_entries}

        def fields(number: int) -> Fields:
            return {**shared, "lx": lx[number], "mx": mx[number]}

        def stack(rows: slice) -> Stack:
            return Stack(self._parts(lx[rows], mx[rows]), model.life_cycle.start()[0])

        # Single ages are too many to tell apart, so each draw is summed up by two figures.
        names = ("life span", "fertility")
        rates = np.column_stack([lx.sum(axis=1), (lx * mx).sum(axis=1) / lx.sum(axis=1)])
        females = len(model.spec["eggs"])
        text = (
            f"The intervals are too narrow, because they rest on only {counted(females, 'female')}."
        )
        return Sample(
            names=names,
            meanings=("", ""),
            rates=rates,
            fields=fields,
            stack=None if model.overruled else stack,
            by_vital_rate=ByVitalRate(names, rates),
            notes=(warning("few-females", text),) if females < _FEW_FEMALES else (),
        )

    def variance_of_growth(self, sensitivities: Array) -> float:
        lx, mx = self._schedules(2000, 0)
        return float(np.nanvar(np.exp(lotka_rate(np.arange(lx.shape[1]), lx * mx))))
