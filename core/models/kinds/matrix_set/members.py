"""The members of a set, each of which is written as a matrix or as a model."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import replace
from functools import cached_property
from typing import TYPE_CHECKING, Any

import numpy as np

from ....arrays import Array
from ....errors import InputError, listed, located, unknown
from ....fields import Fields, Spec, choice_field, freeze, table_field, text_list
from ....formulas.scope import batch_of, drivers_in
from ....matrix import chain_rule
from ....matrix.ltre import Template, cell_template
from ....report.durations import StepLength
from ....report.notes import Note, warning
from ....tables.conditions import Condition, recipe_texts
from ...addresses import cell_name
from ...life_cycle import Parts
from ...listing import Listing
from ...members import Members
from ...model import Model
from ...parts.ensemble import Ensemble
from ...parts.entries import Given
from ..assembled import AssembledModel
from ..cohort import CohortModel
from ..leslie import LeslieModel
from ..life_table import LifeTableModel
from ..matrix import MatrixModel
from ..stages import StagesModel

if TYPE_CHECKING:
    from ....simulation.viability.variation import Variation

MEMBER_KINDS = {
    kind.kind: kind for kind in (MatrixModel, LeslieModel, StagesModel, LifeTableModel, CohortModel)
}
Member = MatrixModel | AssembledModel
# A member whose formulas use N, n() or time takes these from its set.
_OF_THE_START = ("initial", "start")


class SetMembers(Ensemble):
    """`all` has every member that is written, and `own_models` those that `where` keeps."""

    @cached_property
    def all(self) -> dict[str, Member]:
        entries = table_field(self.model.spec, "matrices")
        if not entries:
            raise InputError(
                "a set needs [matrices], with lines such as dry = [[0, 2], [0.2, 0.5]]."
            )
        models = {}
        for name, entry in entries.items():
            with located(f"matrix {name}"):
                models[name] = self._built(
                    entry if isinstance(entry, Mapping) else {"matrix": entry}
                )
        if cohorts := {n: one for n, one in models.items() if isinstance(one, CohortModel)}:
            longest = max(len(one.row_ages) for one in cohorts.values())
            models |= {name: one.lengthened_to(longest) for name, one in cohorts.items()}
        require_same_stages(list(models), list(models.values()))
        return models

    def _built(self, own: Spec) -> Member:
        model = self.model
        kind = choice_field(own, "kind", tuple(MEMBER_KINDS))
        if kind != "matrix" and "reproduction" in model.spec:
            raise InputError(f"a {kind} model has its own reproduction, so no cells can be marked.")
        stages = model.spec.get("stages") if "stages" in MEMBER_KINDS[kind].fields else None
        parameters = {**model.parameter_entries, **table_field(own, "parameters")}
        fields = {"stages": stages, **own, "parameters": parameters or None}
        if drivers_in((*map(own.get, MEMBER_KINDS[kind].numeric), parameters), parameters):
            fields |= {key: model.spec[key] for key in _OF_THE_START if key in model.spec}
        return self.member_model(fields)

    def member_model(self, fields: Fields) -> Member:
        return MEMBER_KINDS[fields.get("kind", "matrix")](fields)

    def entry_of(self, name: str, changed: Model) -> Any:
        """A changed member as it is written, without what it has from the set."""
        entry = self.model.spec["matrices"][name]
        own = table_field(entry, "parameters") if isinstance(entry, Mapping) else {}
        parameters = {key: changed.parameter_entries[key] for key in own}
        start = {
            key: entry.get(key) if isinstance(entry, Mapping) else None
            for key in _OF_THE_START
            if key in self.model.spec and changed.scope.population
        }
        fields = freeze({**changed.spec, **start, "stages": None, "parameters": parameters or None})
        if isinstance(entry, Mapping) and "stages" in entry:
            return {**fields, "stages": changed.labels}
        return fields["matrix"] if set(fields) == {"matrix"} else fields

    @cached_property
    def _factors(self) -> dict[str, dict[str, str]]:
        """Each factor's level, by member."""
        factors = table_field(self.model.spec, "factors")
        for factor in factors:
            if len(text_list(factors, factor)) != len(self.all):
                raise InputError(
                    f"factor {factor} needs a level for each of the {len(self.all)} matrices."
                )
        return {f: dict(zip(self.all, text_list(factors, f), strict=True)) for f in factors}

    @cached_property
    def own_models(self) -> dict[str, Member]:
        """The members that `where` keeps."""
        names = list(self.all)
        columns = {"name": {name: name for name in names}, **self._factors}
        for text in recipe_texts(self.model.spec, "where"):
            with located(f"where {text}"):
                condition = Condition.parse(text)
                column = "name" if condition.column in ("member", "matrix") else condition.column
                if column not in columns:
                    raise unknown("factor", column, columns)
                kept = condition.accepted(list(columns[column].values()))
                names = [name for name in names if columns[column][name] in kept]
                if not names:
                    raise InputError("no matrix is left. Loosen a filter.")
        return {name: self.all[name] for name in names}

    @property
    def split_given(self) -> bool:
        splits = (model.life_cycle.split for model in self.own_models.values())
        return super().split_given or "assumed" not in splits

    def stating(self, key: str) -> dict[str, Member]:
        """The members that have a field of their own, where the set has none to overrule it."""
        return (
            {}
            if key in self.model.spec
            else {n: m for n, m in self.own_models.items() if key in m.spec}
        )

    @property
    def member_steps(self) -> list[StepLength]:
        own = self.stating("time_unit")
        return [
            own[name].step_length if name in own else self.model.step_length
            for name in self.own_models
        ]

    def _mismatch(self) -> str:
        steps = {name: model.step_length for name, model in self.stating("time_unit").items()}
        if not all(step.matches(next(iter(steps.values()))) for step in steps.values()):
            each = listed((f"{step.span(1)} in {name}" for name, step in steps.items()), 4)
            return (
                f"the matrices have steps of different lengths ({each}), so they cannot be "
                "averaged or compared. Use screen to see each one's λ per year, or --pick to open "
                "one."
            )
        censuses = {name: model.stated_census for name, model in self.stating("census").items()}
        if len(set(censuses.values())) > 1:
            each = listed((f"{census} in {name}" for name, census in censuses.items()), 4)
            return (
                f"the matrices have different censuses ({each}), so their stages do not hold the "
                "same individuals. Use screen to list them, or --pick to open one."
            )
        return ""

    @property
    def start_remarks(self) -> tuple[Note, ...]:
        own = self.stating("initial")
        if len({tuple(model.entries.checked("initial")) for model in own.values()}) < 2:
            return ()
        text = (
            f"The matrices have different starting numbers, and those of {next(iter(own))} are "
            "used (change with --initial)."
        )
        return (warning("joined-start", text),)

    @cached_property
    def own_parameters(self) -> dict[str, list[str]]:
        """The members that have each parameter for themselves."""
        owners: dict[str, list[str]] = {}
        for name, entry in self.model.spec["matrices"].items():
            for parameter in table_field(entry, "parameters") if isinstance(entry, Mapping) else ():
                owners.setdefault(parameter, []).append(name)
        return owners

    @cached_property
    def mean_parameters(self) -> dict[str, float]:
        pooled = (
            self.pooled_among(list(self.own_models)) if self.own_parameters else self.own_models
        )
        each = [model.parameters for name, model in self.own_models.items() if name not in pooled]
        values = {name: [one[name] for one in each if name in one] for name in self.own_parameters}
        return {name: float(np.mean(found)) for name, found in values.items() if found}

    @cached_property
    def stack(self) -> Array:
        return np.stack([model.life_cycle.matrix for model in self.own_models.values()])

    @cached_property
    def members(self) -> Members:
        rows, columns, template = cell_template(self.stack)
        return Members(
            tuple(self.own_models),
            tuple(map(cell_name, rows.tolist(), columns.tolist())),
            self.stack[:, rows, columns],
            template,
            tuple(self._factors),
            tuple(
                tuple(levels[name] for levels in self._factors.values()) for name in self.own_models
            ),
            mismatch=self._mismatch(),
            pooled=self.pooled_among(list(self.own_models)),
        )

    def by_parameter(self) -> Members | None:
        first, *others = models = list(self.own_models.values())
        differing = {
            name
            for model in others
            for name in {*first.parameter_entries, *model.parameter_entries}
            if model.parameter_entries.get(name) != first.parameter_entries.get(name)
        }
        same_formulas = all(_formulas(model) == _formulas(first) for model in others)
        numbers = all(differing <= set(model.parameters) for model in models)
        if not (differing and same_formulas and numbers and first.names.varies_at_once(differing)):
            return None
        names = tuple(
            name
            for name, entry in first.parameter_entries.items()
            if (name in differing or isinstance(entry, int | float))
            and first.names.varies_at_once([name])
        )

        def matrices(rates: Array, **moved: Array) -> Array:
            return first.parts({n: rates[..., k] for k, n in enumerate(names)} | moved).matrix

        def slopes(rates: Array, sensitivities: Array) -> Array:
            moves = (
                chain_rule.directions(lambda given: matrices(rates, **given), name, rates[..., k])
                for k, name in enumerate(names)
            )
            return np.stack([chain_rule.through(sensitivities, move) for move in moves], axis=-1)

        rates = np.array([[model.parameters[name] for name in names] for model in models])
        return replace(
            self.members, rate_names=names, rates=rates, template=Template(matrices, slopes)
        )

    @cached_property
    def _reproduction(self) -> Array:
        return self.reproduction_of(self.stack[self.members.single].mean(axis=0))

    def _split_as_member(self, name: str, parts: Parts) -> Parts:
        """Whole matrices are all split alike, by the set's marks or by one guess."""
        whole = (
            self.own_models[name].life_cycle.split == "assumed" or "reproduction" in self.model.spec
        )
        return Parts.split(parts.matrix, self._reproduction) if whole else parts

    def parts(self, given: Given) -> Parts:
        """A given mean of the members' own parameter shifts each of them alike."""
        shape, parts = batch_of(given), []
        for name, model in self.own_models.items():
            shifted = {
                key: value + (model.parameters[key] - self.model.parameters[key])
                for key, value in given.items()
                if name in self.own_parameters.get(key, ())
                and key not in self.model.parameter_entries
            }
            shared = {k: v for k, v in given.items() if name not in self.own_parameters.get(k, ())}
            own = self._split_as_member(name, model.parts(shared | shifted))
            parts.append([np.broadcast_to(part, (*shape, *part.shape[-2:])) for part in own])
        return Parts(*(np.stack(layers, axis=-3) for layers in zip(*parts, strict=True)))

    def listing(self) -> Listing:
        tables = enumerate(model.age_table for model in self.own_models.values())
        return replace(super().listing(), age_tables={k: one for k, one in tables if one})

    def member_variations(self) -> dict[int, Variation]:
        from ...parts.steps import stage_variations  # kept out of start-up

        return stage_variations(self.own_models, self.life_cycles, self._split_as_member)

    def member_fields(self, position: int | None) -> dict[str, Any]:
        if position is not None:
            model = list(self.own_models.values())[position]
            if isinstance(model, MatrixModel) and "reproduction" in self.model.spec:
                model = model.with_reproduction(text_list(self.model.spec, "reproduction"))
            overruled = {"name", "time_unit", "census", "initial", "start"} & set(self.model.spec)
            own = {key: entry for key, entry in model.spec.items() if key not in overruled}
            return {"stages": self.model.labels if "stages" in model.fields else None, **own}
        if self.varying_members:
            raise InputError(
                f"the mean would lose the [variation] of {listed(self.varying_members, 3)}. "
                "Analyse the set itself, which keeps it."
            )
        return {
            "initial": self.model.initial,
            "census": self.model.stated_census,
            **self._mean_fields(),
        }

    def _mean_fields(self) -> dict[str, Any]:
        cycle = self.model.life_cycle
        if self.model.drivers:
            raise InputError(
                "the mean would lose the formulas in N, n() or time. Analyse the set itself."
            )
        if self.split_given and "reproduction" not in self.model.spec:
            return cycle.parts._asdict()
        return {"matrix": cycle.matrix}


def _formulas(model: Member) -> dict[str, Any]:
    """The fields that make a model's matrix of its parameters."""
    keys = {"kind", *model.fields, *model.numeric} - {
        "initial",
        "variation",
        "uncertainty",
        "stages",
    }
    return {key: model.spec.get(key) for key in keys}


def require_same_stages(names: Sequence[str], models: Sequence[Model]) -> None:
    """Stages without names match any others of the same number."""
    named = next((k for k, model in enumerate(models) if "stages" in model.spec), 0)
    first = models[named]
    for name, model in zip(names, models, strict=True):
        renamed = "stages" in model.spec and set(model.labels) != set(first.labels)
        if renamed or len(model.labels) != len(first.labels):
            raise InputError(
                f"the matrices have different stages: {names[named]} has {len(first.labels)} "
                f"({listed(first.labels)}), and {name} has {len(model.labels)} "
                f"({listed(model.labels)}). Give them all the same ones."
            )
