"""Seasons in turn, whose product is the matrix of a whole step."""

from __future__ import annotations

from collections.abc import Mapping
from functools import cached_property, reduce
from typing import TYPE_CHECKING, Any, Self

import numpy as np

from ....arrays import Array
from ....errors import InputError, listed
from ....fields import text_list
from ....formulas.scope import NUMBERS, Population
from ....matrix.rounding import SURVIVAL_SLACK
from ....report.notes import warning
from ....report.report import Report
from ...life_cycle import LifeCycle, Parts
from ...life_cycle_model import LifeCycleModel
from ...parts.entries import Given, check_range, in_range
from ...population import RateEntries
from .description import describe_seasons, season_effects
from .names import SeasonNames
from .season import Season, read_seasons

if TYPE_CHECKING:
    from ...stepping import Conditions, Stepping


class SeasonEntries(RateEntries):
    model: SeasonsModel

    def rate_entries(self) -> tuple[Any, ...]:
        return tuple(season.spec[key] for season in self.model.seasons for key in season.keys)

    def at_the_start(self) -> Population:
        labels, initial, *rest = super().at_the_start()
        own = initial if isinstance(initial, tuple) else (initial,) * len(labels)
        if len(own) != len(labels):
            raise InputError(f"initial has {len(own)} values, but {len(labels)} are needed.")
        return Population(
            self.model.all_stages, (*own, *[0] * (len(self.model.all_stages) - len(own))), *rest
        )


class SeasonsModel(LifeCycleModel):
    """The census is at the start of the first season. In a formula, N and n() are the numbers at
    the start of its own season, where the stages of other seasons have none."""

    kind = "seasons"
    fields = ("seasons", "stages", "variation", "uncertainty")
    numeric = {"initial": 1}
    no_sample_size = (
        "a seasonal model cannot take one sample size for each stage. Give its rates an se instead."
    )
    _entries, _names = SeasonEntries, SeasonNames

    @cached_property
    def seasons(self) -> tuple[Season, ...]:
        return read_seasons(self.spec)

    @cached_property
    def labels(self) -> tuple[str, ...]:
        return self.seasons[0].stages

    @property
    def season_stages(self) -> dict[str, tuple[str, ...]]:
        return {season.name: season.stages for season in self.seasons}

    @cached_property
    def all_stages(self) -> tuple[str, ...]:
        return tuple(dict.fromkeys(stage for season in self.seasons for stage in season.stages))

    def _stages_named_in(self, tables: Any) -> tuple[str, ...]:
        for table in tables if isinstance(tables, tuple) else ():
            texts = text_list(table, "stages") if isinstance(table, Mapping) else ()
            named = {part.strip() for text in texts for part in text.split(",")}
            if later := named & (set(self.all_stages) - set(self.labels)):
                raise InputError(
                    f"actions and catastrophes come at the census, as {self.seasons[0].name} "
                    f"begins, when there is no {min(later)}. Choose from: {listed(self.labels)}."
                )
        return self.labels

    def season_at(self, season: Season, given: Given) -> Parts:
        """Any numbers in `given` are those of the season's own stages."""
        if NUMBERS in given:
            numbers = np.zeros(
                (*given[NUMBERS].shape[:-1], len(self.all_stages)), given[NUMBERS].dtype
            )
            numbers[..., list(map(self.all_stages.index, season.stages))] = given[NUMBERS]
            given = {**given, NUMBERS: numbers}
        return season.parts(self.entries.scope_with(given))

    def season_parts(self, given: Given) -> list[Parts]:
        """Each season's, as the given numbers or else the starting numbers pass through them."""
        if NUMBERS not in self.drivers:
            return [self.season_at(season, given) for season in self.seasons]
        numbers, found = (
            given[NUMBERS] if NUMBERS in given else self.entries.starting_numbers(given),
            [],
        )
        for season in self.seasons:
            found.append(self.season_at(season, {**given, NUMBERS: numbers}))
            numbers = (found[-1].matrix @ numbers[..., None])[..., 0]
        return found

    @cached_property
    def usual_parts(self) -> list[Parts]:
        return self.season_parts({})

    def parts(self, given: Given) -> Parts:
        """Survival is the product of the seasons' survival, and the rest is reproduction."""
        with np.errstate(all="ignore"):
            return reduce(_followed_by, self.season_parts(given))

    def usable(self, given: Given) -> Array:
        sound = super().usable(given)
        for season, parts, usual in zip(
            self.seasons, self.season_parts(given), self.usual_parts, strict=True
        ):
            most = (
                np.maximum(usual.survival.sum(axis=0), 1 + SURVIVAL_SLACK)
                if season.is_split
                else np.inf
            )
            sound = sound & in_range(parts.matrix).all(axis=(-2, -1))
            sound = sound & (parts.survival.sum(axis=-2) <= most).all(axis=-1)
        return sound

    @property
    def _unsplit(self) -> list[str]:
        return [season.name for season in self.seasons if not season.is_split]

    @cached_property
    def life_cycle(self) -> LifeCycle:
        pairs = list(zip(self.seasons, self.usual_parts, strict=True))
        if fault := next(filter(None, (season.fault_in(parts) for season, parts in pairs)), ""):
            raise InputError(fault)
        parts = self.parts({})
        check_range(parts.matrix, "the whole step's a", self.labels)
        excess = (season.excess_in(own) for season, own in pairs)
        remarks = tuple(
            warning("excess-survival", f"{text} Check its rates.") for text in excess if text
        )
        split = "none" if self._unsplit else "given"
        return LifeCycle(self.labels, parts, split, self.initial, remarks, "pre")

    @cached_property
    def implied_step(self) -> None:
        return None

    def with_census(self, census: str) -> Self:
        raise InputError("the order of the seasons already says when breeding comes.")

    def require_split(self) -> None:
        if self._unsplit:
            raise InputError(
                f"this needs to know which cells of {listed(self._unsplit)} are reproduction. Mark "
                'them with f in the Model pane, or give each season reproduction = ["1,2"] (or [] '
                "for none), or its parts survival and fertility."
            )

    def describe(self) -> Report:
        return describe_seasons(self, self.seasons, self.usual_parts)

    def own_effects(self, sensitivities: Array) -> Report:
        return season_effects(
            self.seasons, self.usual_parts, self.life_cycle.spectrum.growth, sensitivities
        )

    def stepping(self, conditions: Conditions) -> Stepping:
        from .stepping import season_stepping  # kept out of start-up

        return season_stepping(
            self, self.seasons, self.usual_parts, type(self).season_at, conditions
        )


def _followed_by(first: Parts, second: Parts) -> Parts:
    """Descendants count as what their first ancestor in the step was born as."""
    return Parts(
        second.survival @ first.survival,
        second.matrix @ first.fertility + second.fertility @ first.survival,
        second.matrix @ first.clonal + second.clonal @ first.survival,
    )
