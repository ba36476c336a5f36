"""From coefficients to the logit of a rate, for every interval, age and animal."""

from collections.abc import Mapping, Sequence
from functools import cached_property
from typing import NamedTuple

import numpy as np

from ... import limits
from ...arrays import Array
from .design import AGES, SINCE_MARKING, TIME, Covariate, Design, Factor

_MEND = "Take a simpler design, or a column with fewer levels."


class Profiles:
    """The distinct combinations of the animals' traits, in the order of their groups. A group is a
    combination of the factors alone. `of_history` gives each history's profile."""

    def __init__(self, traits: Mapping[str, Factor | Covariate], histories: int) -> None:
        self.factors = {n: one for n, one in traits.items() if isinstance(one, Factor)}
        self.covariates = {n: one for n, one in traits.items() if isinstance(one, Covariate)}
        self.group_of_history = _combined([one.codes for one in self.factors.values()], histories)
        scores = (one.scores for one in self.covariates.values())
        self.of_history = _combined([self.group_of_history, *scores], histories)
        examples = np.unique(self.of_history, return_index=True)[1]
        self.group = self.group_of_history[examples]
        self.group_starts = np.unique(self.group, return_index=True)[1]
        self.levels = {n: f.codes[examples[self.group_starts]] for n, f in self.factors.items()}
        self.scores = {name: one.scores[examples] for name, one in self.covariates.items()}


def _combined(columns: Sequence[Array], length: int) -> Array:
    """A number from 0 for each distinct row, rising with the first column."""
    codes = np.zeros(length, dtype=np.intp)
    for column in columns:
        values, own = np.unique(column, return_inverse=True)
        codes = np.unique(codes * len(values) + own, return_inverse=True)[1]
    return codes


class Effect(NamedTuple):
    """`matrix` has a row for each interval, age and group. Times the coefficients in `span`, it
    gives the slope of the logit on the product of `covariates`, or the logit itself if there are
    none. That varies with `factors`."""

    covariates: tuple[str, ...]
    factors: tuple[str, ...]
    matrix: Array
    span: slice


class Contrast(NamedTuple):
    """One logit or slope of the model: `weights` times the coefficients. `levels` gives its level
    of each factor."""

    levels: dict[str, str]
    weights: Array


class Predictor:
    """The linear predictor of one rate. `times` labels that rate in each interval."""

    def __init__(self, design: Design, profiles: Profiles, times: Sequence[str], ages: int) -> None:
        self.design, self.profiles = design, profiles
        self.shape = len(times), ages, len(profiles.group_starts)
        limits.at_most(self.shape[2], limits.RECAPTURE_PARAMETERS, "groups of animals", _MEND)
        time, age, group = np.indices(self.shape).reshape(3, -1)
        self._factors = {TIME: Factor(time, tuple(times)), SINCE_MARKING: Factor(age, AGES)} | {
            name: Factor(profiles.levels[name][group], one.levels)
            for name, one in profiles.factors.items()
        }
        self.effects: list[Effect] = []
        self.size = 0
        for covariates, terms in design.effects(list(profiles.covariates)).items():
            matrix = self._indicators(terms)
            factors = tuple(n for n in design.names if any(n in term for term in terms))
            span = slice(self.size, self.size + matrix.shape[1])
            self.effects.append(Effect(covariates, factors, matrix, span))
            self.size = span.stop

    def _cells(self, factors: Sequence[str]) -> Array:
        return _combined([self._factors[name].codes for name in factors], int(np.prod(self.shape)))

    def _indicators(self, terms: Sequence[Sequence[str]]) -> Array:
        """A 0/1 column for each combination of levels in each term, unless the earlier columns
        already span it."""
        cells = [self._cells(term) for term in sorted(terms, key=len, reverse=True)]
        count = sum(int(one.max()) + 1 for one in cells)
        limits.at_most(count, limits.RECAPTURE_PARAMETERS, f"rates in {self.design.text}", _MEND)
        columns = np.hstack([np.eye(one.max() + 1)[one] for one in cells])
        if len(cells) == 1:
            return columns
        kept, basis = [], np.zeros((len(columns), 0))
        for column in columns.T:
            rest = column - basis @ (column @ basis)
            if (length := np.linalg.norm(rest)) > 1e-6:
                kept.append(column)
                basis = np.column_stack([basis, rest / length])
        return np.column_stack(kept)

    @cached_property
    def _products(self) -> list[Array]:
        scores = self.profiles.scores
        return [
            np.prod([scores[name] for name in effect.covariates], axis=0)[..., None]
            for effect in self.effects
        ]

    def logits(self, coefficients: Array) -> Array:
        """From a column of coefficients for each variant."""
        by_group = (
            (effect.matrix @ coefficients[effect.span]).reshape(*self.shape, -1)
            for effect in self.effects
        )
        if not self.profiles.covariates:
            return next(by_group)
        each = zip(by_group, self._products, strict=True)
        return np.add.reduce([own[:, :, self.profiles.group] * by for own, by in each])

    def gradient(self, slopes: Array) -> Array:
        """From derivatives by the logits, those by the coefficients."""
        if self.profiles.covariates:
            starts = self.profiles.group_starts
            by_group = [np.add.reduceat(slopes * by, starts, axis=2) for by in self._products]
        else:
            by_group = [slopes]
        pairs = zip(self.effects, by_group, strict=True)
        return np.vstack([one.matrix.T @ own.reshape(len(one.matrix), -1) for one, own in pairs])

    def contrasts(self, effect: Effect) -> list[Contrast]:
        """One for each combination of the effect's factors, at the mean of any covariates."""
        found = []
        for row in np.unique(self._cells(effect.factors), return_index=True)[1].tolist():
            weights = np.zeros(self.size)
            weights[effect.span] = effect.matrix[row]
            factors = ((name, self._factors[name]) for name in effect.factors)
            found.append(Contrast({n: f.levels[f.codes[row]] for n, f in factors}, weights))
        return found

    def level_at(self, logit: float) -> Array:
        """The coefficients that give this logit everywhere."""
        main, coefficients = self.effects[0], np.zeros(self.size)
        coefficients[main.span] = np.linalg.lstsq(main.matrix, np.full(len(main.matrix), logit))[0]
        return coefficients
