"""Plants of several species and stages in an arena, whose neighbours change their rates."""

from collections.abc import Mapping
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np

from .... import limits
from ....arrays import Array, read_only
from ....errors import InputError, located, unknown
from ....fields import Spec, check_keys, choice_field, distinct_names, required, text_field
from ....report.blocks import Prose, Table, View
from ....report.durations import StepLength
from ....report.notes import warning
from ....report.report import Report
from ....report.words import brief, counted, plural
from ....simulation.community.community import BOUNDARIES, RATES, Community, Species
from ...model import Model
from ...parts.entries import Entries, check_range
from ...parts.spreads import check_spreads
from ...views import closing_views
from .names import PER_STAGE, CommunityNames

KERNELS = ("exponential", "uniform")
_FASTEST = 1e9
_EDGES = {
    "reflect": "seeds bounce back from the edges",
    "absorb": "seeds that cross an edge are lost",
    "wrap": "opposite edges are joined",
}
_SPREAD = {
    "exponential": "at an exponential distance from the parent",
    "uniform": "anywhere in the arena",
}


class Interaction(NamedTuple):
    """`on` and `by` each name a stage, or a species for all of its stages."""

    on: str
    by: str
    rate: str
    effect: float

    def in_words(self) -> str:
        lowers = (self.effect > 0) == (self.rate == "death")
        actor, target = (plural(name.replace(".", " ")) for name in (self.by, self.on))
        verb, amount = "lower" if lowers else "raise", brief(abs(self.effect))
        return f"{actor} {verb} the {self.rate} rate of {target} by {amount}"


class ArenaEntries(Entries):
    def written(self, field: str) -> Any:
        return self.model.spec.get(field, 100 if field in self.model.numeric else 0)


class CommunityModel(Model):
    kind = "community"
    fields = ("boundary", "species", "interactions", "uncertainty")
    numeric = {"width": 0, "height": 0}
    ranges = dict.fromkeys(("width", "height"), (1e-9, 1e9))
    _entries, _names = ArenaEntries, CommunityNames

    def _validate(self) -> None:
        _ = self.arena, self.boundary, self.per_stage, self.effects
        check_spreads(self)

    @cached_property
    def step_length(self) -> StepLength:
        return StepLength.parse(text_field(self.spec, "time_unit") or "time")

    @property
    def arena(self) -> tuple[float, float]:
        return float(self.entries.checked("width")), float(self.entries.checked("height"))

    @property
    def boundary(self) -> str:
        return choice_field(self.spec, "boundary", BOUNDARIES)

    def _tables(self, key: str) -> tuple[Spec, ...]:
        tables = self.spec.get(key, ())
        if not isinstance(tables, tuple) or not all(isinstance(table, Mapping) for table in tables):
            raise InputError(f"write each of the {key} as a table that starts with [[{key}]].")
        return tables

    @cached_property
    def species(self) -> tuple[Species, ...]:
        found: list[Species] = []
        for number, table in enumerate(self._tables("species"), 1):
            with located(f"species {table.get('name', number)}"):
                check_keys(table, ("name", "stages", "kernel", *PER_STAGE))
                lengths = [
                    len(table[key]) for key in PER_STAGE if isinstance(table.get(key), tuple)
                ]
                numbered = tuple(f"stage {k + 1}" for k in range(max([1, *lengths])))
                stages, first = (
                    distinct_names(table, "stages") or numbered,
                    found[-1].groups.stop if found else 0,
                )
                name = text_field(table, "name") or f"species {number}"
                found.append(
                    Species(
                        name,
                        stages,
                        range(first, first + len(stages)),
                        choice_field(table, "kernel", KERNELS),
                    )
                )
        if not found:
            raise InputError("a community needs at least one [[species]].")
        distinct_names({"species": tuple(one.name for one in found)}, "species")
        limits.at_most(found[-1].groups.stop, limits.COMMUNITY_STAGES, "stages in a community")
        return tuple(found)

    @cached_property
    def labels(self) -> tuple[str, ...]:
        return tuple(f"{one.name}.{stage}" for one in self.species for stage in one.stages)

    def stage_entry(self, index: int, key: str) -> Any:
        """One number for `growth` means every stage but the last, which may be left off a list."""
        entry, count = (
            self.spec["species"][index].get(key, PER_STAGE[key]),
            len(self.species[index].stages),
        )
        if key == "growth" and not isinstance(entry, tuple) and count > 1:
            entry = (entry,) * (count - 1)
        if not isinstance(entry, tuple):
            return (entry,) * count
        return (*entry, 0) if key == "growth" and len(entry) == count - 1 else entry

    @cached_property
    def per_stage(self) -> dict[str, Array]:
        """Each of PER_STAGE, for the stages of all species in a row."""
        columns: dict[str, list[Array]] = {key: [] for key in PER_STAGE}
        for index, one in enumerate(self.species):
            with located(f"species {one.name}"):
                for key, column in columns.items():
                    column.append(
                        self.scope.vector(self.stage_entry(index, key), len(one.stages), key)
                    )
                    check_range(
                        column[-1], key, one.stages, -_FASTEST if key == "stress" else 0, _FASTEST
                    )
                if columns["growth"][-1][-1]:
                    raise InputError(
                        f"the last stage, {one.stages[-1]}, has nowhere to grow. Set its growth "
                        "to 0."
                    )
                if (columns["initial"][-1] % 1).any():
                    raise InputError("'initial' counts plants, so must be whole numbers.")
        return {key: read_only(np.concatenate(column)) for key, column in columns.items()}

    def groups_named(self, name: str) -> list[int]:
        whole = {one.name: list(one.groups) for one in self.species}
        if name not in whole and name not in self.labels:
            raise unknown("stage", name, [*self.labels, *whole])
        return [self.labels.index(name)] if name in self.labels else whole[name]

    @cached_property
    def interactions(self) -> tuple[Interaction, ...]:
        found = []
        for number, table in enumerate(self._tables("interactions"), 1):
            with located(f"interaction {number}"):
                check_keys(table, Interaction._fields)
                on, by = (str(required(table, key, f'"{self.labels[0]}"')) for key in ("on", "by"))
                effect = np.array(self.number(required(table, "effect", "-0.5"), "effect"))
                check_range(effect, "effect", (), -_FASTEST, _FASTEST)
                found.append(Interaction(on, by, choice_field(table, "rate", RATES), float(effect)))
                lasts = {one.groups[-1] for one in self.species}
                if found[-1].rate == "growth" and set(self.groups_named(on)) <= lasts:
                    raise InputError(f"{on} is a last stage, and has nowhere to grow.")
                _ = self.groups_named(on), self.groups_named(by)
        return tuple(found)

    @cached_property
    def effects(self) -> Array:
        """[on, by, rate]: what one neighbour adds to the rate. Help lowers death."""
        effects = np.zeros((len(self.labels), len(self.labels), len(RATES)))
        for on, by, rate, effect in self.interactions:
            cells = np.ix_(self.groups_named(on), self.groups_named(by), [RATES.index(rate)])
            effects[cells] += -effect if rate == "death" else effect
        effects[[one.groups[-1] for one in self.species], :, RATES.index("growth")] = 0
        return read_only(effects)

    @cached_property
    def community(self) -> Community:
        return Community(
            self.labels, self.species, self.per_stage, self.effects, self.arena, self.boundary
        )

    def describe(self) -> Report:
        edits = tuple(f"{{row}}.{key}" for key in PER_STAGE)
        rates = Table.of(
            "Rates per unit of time", self.labels, self.per_stage, corner="stage", edits=edits
        )
        listed = self.interactions
        interactions = Table.of(
            "Interactions, per neighbour within its radius. A positive effect helps.",
            range(1, len(listed) + 1),
            {
                "effect": [one.effect for one in listed],
                "in words": np.array([one.in_words() for one in listed], dtype=object),
            },
            edits=("effect[{i}]",),
        )
        arena = Table.of("Arena", ("width", "height"), {"value": self.arena}, edits=("{row}",))
        rules = [f"Boundary '{self.boundary}': {_EDGES[self.boundary]}."]
        rules += [f"Offspring of {one.name} land {_SPREAD[one.kernel]}." for one in self.species]
        size = " by ".join(map(brief, self.arena))
        idle = [
            one.by
            for one in listed
            if not self.per_stage["radius"][self.groups_named(one.by)].any()
        ]
        return Report(
            f"{counted(len(self.species), 'species')} with {counted(len(listed), 'interaction')}"
            f", in an arena of {size} where {_EDGES[self.boundary]}.",
            self.parameters,
            {"rates": rates, "interactions": interactions},
            (
                View("Rates", (rates,)),
                View("Interactions", (interactions,)),
                View("Arena", (arena, Prose("", tuple(rules)))),
                *closing_views(self),
            ),
            tuple(
                warning("no-effect", f"{name} has radius 0, so it affects no plant.")
                for name in idle
            ),
        )
