"""Life table response experiments: differences in λ, shared out among the rates.

`rates` has a row per treatment and a column per rate. Any axes before those run over resamples.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from itertools import combinations
from math import comb
from typing import NamedTuple

import numpy as np

from .. import limits
from ..arrays import Array
from .perturbation import sensitivity
from .spectrum import Spectrum
from .stacks import growth_rates, is_usable, stack_sensitivities

_CAREFUL = 64
_ALL_CELLS = 12


@dataclass(frozen=True)
class Template:
    """`matrices` builds a matrix from each row of rates; `slopes` turns each matrix's
    sensitivities into those of its rates."""

    matrices: Callable[[Array], Array]
    slopes: Callable[[Array, Array], Array]

    def growth(self, rates: Array) -> Array:
        return growth_rates(self.matrices(rates))

    def sensitivities(self, rates: Array) -> Array:
        stack = self.matrices(rates)
        flat = stack.reshape(-1, *stack.shape[-2:])
        if len(flat) > _CAREFUL or not is_usable(flat).all():
            return self.slopes(rates, stack_sensitivities(stack))
        singly = np.array([sensitivity(Spectrum(matrix)) for matrix in flat])
        return self.slopes(rates, singly.reshape(stack.shape))


def cell_template(stack: Array) -> tuple[Array, Array, Template]:
    """The rows and columns of the cells that count as rates, down each column, and their template.
    In a small matrix all do; in a large one, those that are ever above zero."""
    size = stack.shape[-1]
    columns, rows = np.nonzero(stack.any(axis=0).T | (size <= _ALL_CELLS))

    def matrices(rates: Array) -> Array:
        built = np.zeros((*rates.shape[:-1], size, size))
        built[..., rows, columns] = rates
        return built

    return rows, columns, Template(matrices, lambda _, slopes: slopes[..., rows, columns])


def difference(rates: Array, reference: Array) -> Array:
    """rates - reference, and 0 where two means differ only by floating-point rounding."""
    gaps = rates - reference
    return np.where(np.abs(gaps) <= 1e-14 * np.abs(reference), 0, gaps)


def midway(template: Template, rates: Array, reference: Array) -> Array:
    """(rate - reference) × the sensitivity at the point midway between the two."""
    differences = difference(rates, reference)
    with np.errstate(invalid="ignore"):
        return np.where(
            differences == 0, 0, differences * template.sensitivities(reference + differences / 2)
        )


class Effect(NamedTuple):
    """A level of one factor or of several together, and the treatments that have it."""

    factors: tuple[int, ...]
    levels: tuple[str, ...]
    members: tuple[int, ...]


def effects_of(levels: Sequence[Sequence[str]]) -> list[Effect]:
    """Every main effect, then every interaction, by rising order."""
    count, effects = len(levels[0]), []
    limits.at_most(2**count * len(levels), limits.LTRE_TERMS, "effects", "Use fewer factors.")
    for order in range(1, count + 1):
        for factors in combinations(range(count), order):
            groups: dict[tuple[str, ...], list[int]] = {}
            for member, own in enumerate(levels):
                groups.setdefault(tuple(own[f] for f in factors), []).append(member)
            effects += [Effect(factors, key, tuple(members)) for key, members in groups.items()]
    return effects


def level_means(rates: Array, effects: Sequence[Effect]) -> Array:
    """The unweighted mean of the treatments in each effect."""
    return np.stack([rates[..., effect.members, :].mean(axis=-2) for effect in effects], axis=-2)


def less_lower_orders(totals: Array, effects: Sequence[Effect]) -> Array:
    """Each interaction's total, less all the effects of lower order within it."""
    result = totals.copy()
    place = {(effect.factors, effect.levels): k for k, effect in enumerate(effects)}
    for k, effect in enumerate(effects):
        for order in range(1, len(effect.factors)):
            for part in combinations(zip(effect.factors, effect.levels, strict=True), order):
                factors, levels = zip(*part, strict=True)
                result[..., k, :] -= result[..., place[factors, levels], :]
    return result


def factorial(template: Template, rates: Array, effects: Sequence[Effect]) -> Array:
    """The contributions to each effect, against the mean of all treatments."""
    reference = rates.mean(axis=-2, keepdims=True)
    return less_lower_orders(midway(template, level_means(rates, effects), reference), effects)


def random(template: Template, rates: Array) -> Array:
    """cov(a, b) s(a) s(b) for each pair of rates, at the mean, with divisor n."""
    mean = rates.mean(axis=-2, keepdims=True)
    with np.errstate(invalid="ignore"):
        weighted = np.where(rates == mean, 0, (rates - mean) * template.sensitivities(mean))
    return weighted.swapaxes(-1, -2) @ weighted / rates.shape[-2]


def exact_subsets(varying: Sequence[int], order: int) -> list[tuple[int, ...]]:
    sizes = range(1, min(order, len(varying)) + 1)
    work = sum(comb(len(varying), size) * 2**size for size in sizes)
    limits.at_most(work, limits.LTRE_TERMS, "terms to compute", "Lower --order.")
    return [subset for size in sizes for subset in combinations(varying, size)]


def exact(
    template: Template,
    rates: Array,
    reference: Array,
    subsets: Sequence[tuple[int, ...]],
    owners: Array,
) -> Array:
    """The effect of changing each subset of rates from the reference's to the treatment's, less the
    effects of its own subsets (Hernández et al. 2023). The last term is what remains of the true
    difference in λ. `owners` has the number that each rate goes by in `subsets`; those that share
    one change together."""
    changed = np.zeros((len(subsets) + 2, rates.shape[-1]), dtype=bool)
    for k, subset in enumerate(subsets):
        changed[k] = np.isin(owners, subset)
    changed[-2] = True
    pieces = np.array_split(changed, 1 + len(changed) // 500)
    growth = np.concatenate(
        [
            template.growth(np.where(p, rates[..., None, :], reference[..., None, :]))
            for p in pieces
        ],
        axis=-1,
    )
    terms = growth[..., :-1] - growth[..., -1:]
    place = {subset: k for k, subset in enumerate(subsets)}
    for k, subset in enumerate(subsets):
        inner = [
            place[part] for size in range(1, len(subset)) for part in combinations(subset, size)
        ]
        terms[..., k] -= terms[..., inner].sum(axis=-1)
    terms[..., -1] -= terms[..., :-1].sum(axis=-1)
    return terms
