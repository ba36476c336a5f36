"""Seasons in turn, whose product is the matrix of a whole step."""

from collections.abc import Iterator, Mapping
from functools import cached_property, reduce
from typing import TYPE_CHECKING, Any, Self

import numpy as np

from ....arrays import Array
from ....errors import InputError, listed, unknown
from ....fields import position, replaced, text_list, typed_entry
from ....formulas.scope import NUMBERS, Population
from ....matrix.rounding import SURVIVAL_SLACK
from ....report.notes import warning
from ....report.report import Report
from ...abilities import Given, HasSeasons
from ...addresses import Address, cell_parts
from ...bases.life_cycles import LifeCycleModel
from ...bases.numbers import check_range, in_range
from ...editable import CanMarkSeasons
from ...life_cycle import LifeCycle, Parts
from ...model import Model
from .description import describe_seasons, season_effects
from .season import Season, read_seasons

if TYPE_CHECKING:
    from ...stepping import Conditions, Stepping


class SeasonsModel(LifeCycleModel, HasSeasons, CanMarkSeasons):
    """The census is at the start of the first season. In a formula, N and n() are the numbers at
    the start of its own season, where the stages of other seasons have none."""

    kind = "seasons"
    fields = ("seasons", "stages", "variation", "uncertainty")
    numeric = {"initial": 1}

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
    def _all_stages(self) -> tuple[str, ...]:
        return tuple(dict.fromkeys(stage for season in self.seasons for stage in season.stages))

    def stages_named_in(self, tables: Any) -> tuple[str, ...]:
        for table in tables if isinstance(tables, tuple) else ():
            texts = text_list(table, "stages") if isinstance(table, Mapping) else ()
            named = {part.strip() for text in texts for part in text.split(",")}
            if later := named & (set(self._all_stages) - set(self.labels)):
                raise InputError(
                    f"actions and catastrophes come at the census, as {self.seasons[0].name} "
                    f"begins, when there is no {min(later)}. Choose from: {listed(self.labels)}."
                )
        return self.labels

    def rate_entries(self) -> tuple[Any, ...]:
        return tuple(season.spec[key] for season in self.seasons for key in season.keys)

    def at_the_start(self) -> Population:
        labels, initial, *rest = super().at_the_start()
        own = initial if isinstance(initial, tuple) else (initial,) * len(labels)
        if len(own) != len(labels):
            raise InputError(f"initial has {len(own)} values, but {len(labels)} are needed.")
        return Population(
            self._all_stages, (*own, *[0] * (len(self._all_stages) - len(own))), *rest
        )

    def season_at(self, season: Season, given: Given) -> Parts:
        """Any numbers in `given` are those of the season's own stages."""
        if NUMBERS in given:
            numbers = np.zeros(
                (*given[NUMBERS].shape[:-1], len(self._all_stages)), given[NUMBERS].dtype
            )
            numbers[..., list(map(self._all_stages.index, season.stages))] = given[NUMBERS]
            given = {**given, NUMBERS: numbers}
        return season.parts(self.scope_with(given))

    def season_parts(self, given: Given) -> list[Parts]:
        """Each season's, as the given numbers or else the starting numbers pass through them."""
        if NUMBERS not in self.drivers:
            return [self.season_at(season, given) for season in self.seasons]
        numbers, found = given[NUMBERS] if NUMBERS in given else self.starting_numbers(given), []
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

    def with_sample_size(self, sizes: Any) -> Self:
        raise InputError("seasons have no one sample for each stage. Give rates an se instead.")

    @property
    def uncertainty_advice(self) -> str:
        return f"Give standard errors, as with --set '{self.first_number()}.se=0.05'."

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

    def stepping(self, conditions: "Conditions") -> "Stepping":
        from .stepping import season_stepping  # kept out of start-up

        return season_stepping(
            self, self.seasons, self.usual_parts, type(self).season_at, conditions
        )

    def _season_cell(self, name: str) -> tuple[int, str, int, int] | None:
        """The season, field, row and column that `spring.a[2,1]` or `spring.fertility[1,2]`
        means."""
        address = Address.parse(name)
        owner, _, key = address.field.rpartition(".")
        if not (owner and address.indices) or name in self.parameter_entries:
            return None
        k = position(owner, tuple(self.season_stages), "season")
        season = self.seasons[k]
        if key not in ("a", *season.keys):
            raise unknown(f"field of {season.name}", key, ("a", *season.keys))
        row, column = cell_parts(",".join(address.indices))
        return k, key, position(row, season.targets), position(column, season.stages)

    def has(self, name: str) -> bool:
        if (
            name.endswith("]")
            and Address.parse(name).field.rpartition(".")[0] in self.season_stages
        ):
            return True
        return super().has(name) and not name.startswith("a[")

    def single_numbers(self) -> dict[str, str]:
        return {
            season.cell_name(i, j): season.transition(i, j)
            for season, parts in zip(self.seasons, self.usual_parts, strict=True)
            for i, j in np.argwhere(parts.matrix)[:100].tolist()
        }

    def first_number(self) -> str:
        return next(iter({**self.parameters, **self.single_numbers()}), "initial[1]")

    def value(self, name: str) -> float:
        if not (cell := self._season_cell(name)):
            return super().value(name)
        k, key, i, j = cell
        return float(getattr(self.usual_parts[k], "matrix" if key == "a" else key)[i, j])

    def entry(self, name: str) -> Any:
        if not (cell := self._season_cell(name)):
            return super().entry(name)
        k, key, i, j = cell
        return self.seasons[k].entry(i, j) if key == "a" else self.seasons[k].spec[key][i][j]

    def _with_value(self, name: str, value: Any) -> Self:
        if not (cell := self._season_cell(name)):
            return super()._with_value(name, value)
        (k, key, i, j), entry = cell, typed_entry(value)
        season = self.seasons[k]
        changed = (
            season.with_cell(i, j, entry)
            if key == "a"
            else replaced(season.spec, (key, i, j), entry)
        )
        return self.updated(seasons=replaced(self.spec["seasons"], [k], changed))

    def with_cell(self, row: int, column: int, entry: Any) -> Self:
        raise InputError(
            "this cell is a product of the seasons. Change one of theirs, such as "
            f"{self.first_number()}."
        )

    def changed_names(self, earlier: Model) -> Iterator[str]:
        yield from super().changed_names(earlier)
        if isinstance(earlier, SeasonsModel) and earlier.season_stages == self.season_stages:
            names = {**earlier.single_numbers(), **self.single_numbers()}
            yield from (name for name in names if earlier.entry(name) != self.entry(name))

    def with_season_cell_toggled(self, name: str) -> Self:
        """The first mark also says that the unmarked cells of every season are survival."""
        cell = self._season_cell(name)
        assert cell is not None
        tables = [s.spec if s.is_split else {**s.spec, "reproduction": ()} for s in self.seasons]
        tables[cell[0]] = self.seasons[cell[0]].with_cell_toggled(*cell[2:])
        return self.updated(seasons=tables)


def _followed_by(first: Parts, second: Parts) -> Parts:
    """Descendants count as what their first ancestor in the step was born as."""
    return Parts(
        second.survival @ first.survival,
        second.matrix @ first.fertility + second.fertility @ first.survival,
        second.matrix @ first.clonal + second.clonal @ first.survival,
    )
