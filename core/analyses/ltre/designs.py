"""The four designs of an LTRE, each set up for the members of a set."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field, replace
from itertools import product

import numpy as np

from ...arrays import Array
from ...errors import InputError, listed
from ...matrix import ltre
from ...models.members import Members


@dataclass(frozen=True, eq=False)
class Design:
    """`decompose` takes rates, with any axes of resamples before them, to a contribution for each
    of `rows` and `columns`. `sections` groups the rows for the charts, with a short label each."""

    against: str
    rows: tuple[str, ...]
    columns: tuple[str, ...]
    decompose: Callable[[Array], Array]
    reference: Array
    predicted: Array
    additive: Array
    differences: Array | None = None
    sections: dict[str, dict[int, str]] = field(default_factory=dict)


def _reference(
    members: Members, name: str | None
) -> tuple[str, list[int], Callable[[Array], Array]]:
    """The reference's name, the other members, and its rates among those of all."""
    everyone = list(range(len(members.names)))
    if name == "mean" and name not in members.names:
        return "the mean", everyone, lambda rates: rates.mean(axis=-2, keepdims=True)
    k = members.position(name) if name else 0
    return members.names[k], [m for m in everyone if m != k], lambda rates: rates[..., k : k + 1, :]


def one_way(members: Members, reference: str | None) -> Design:
    against, others, base = _reference(members, reference)
    template, rates = members.template, members.rates

    def decompose(rates: Array) -> Array:
        return ltre.midway(template, rates[..., others, :], base(rates))

    predicted = template.growth(base(rates)) + ltre.midway(template, rates, base(rates)).sum(
        axis=-1
    )
    rows = tuple(members.names[k] for k in others)
    return Design(
        against, rows, members.rate_names, decompose, base(rates), predicted, predicted,
        ltre.difference(rates[others], base(rates)), {"Contributions": dict(enumerate(rows))},
    )  # fmt: skip


def factorial(members: Members, reference: str | None) -> Design:
    if not members.factors:
        raise InputError(
            "a factorial design needs factors. Name them with --by, or use --design one-way."
        )
    if reference not in (None, "mean"):
        raise InputError(
            "a factorial design compares with the mean. For another reference, add --design "
            "one-way."
        )
    _require_crossed(members)
    template, rates, effects = members.template, members.rates, ltre.effects_of(members.levels)
    mean = rates.mean(axis=0, keepdims=True)
    totals = ltre.factorial(template, rates, effects).sum(axis=-1)
    additive, predicted = np.full((2, len(rates)), template.growth(mean)[0])
    rows, sections = [], {}
    for k, effect in enumerate(effects):
        factors = [members.factors[f] for f in effect.factors]
        rows.append(":".join(map("=".join, zip(factors, effect.levels, strict=True))))
        sections.setdefault(" × ".join(factors), {})[k] = "/".join(effect.levels)
        predicted[list(effect.members)] += totals[k]
        additive[list(effect.members)] += totals[k] if len(factors) == 1 else 0
    differences = ltre.less_lower_orders(ltre.level_means(rates, effects) - mean, effects)
    return Design(
        "the mean", tuple(rows), members.rate_names,
        lambda rates: ltre.factorial(template, rates, effects), mean, predicted, additive,
        differences, sections,
    )  # fmt: skip


def _require_crossed(members: Members) -> None:
    present = set(members.levels)
    levels = [list(dict.fromkeys(column)) for column in zip(*members.levels, strict=True)]
    absent = (combination for combination in product(*levels) if combination not in present)
    missing = [
        " with ".join(map("=".join, zip(members.factors, combination, strict=True)))
        for combination, _ in zip(absent, range(1000), strict=False)
    ]
    if missing:
        raise InputError(
            f"the factors {listed(members.factors)} are confounded: no rows have "
            f"{listed(missing, 4)}. Keep a fully crossed part with --where, drop a factor, or use "
            "--design one-way."
        )


def random(members: Members, reference: str | None) -> Design:
    if reference not in (None, "mean"):
        raise InputError("a random design is taken at the mean. Leave out --reference.")
    template, rates, names = members.template, members.rates, members.rate_names
    mean = rates.mean(axis=0, keepdims=True)
    with np.errstate(invalid="ignore"):
        linear = template.growth(mean) + ((rates - mean) * template.sensitivities(mean)).sum(
            axis=-1
        )
    return Design(
        "the mean", names, names, lambda r: ltre.random(template, r), mean, linear, linear
    )


def exact(
    members: Members, reference: str | None, order: int, vital_rates: Sequence[str] = ()
) -> Design:
    """`vital_rates` names the one that each rate is a coefficient of, where those go together."""
    against, others, base = _reference(members, reference)
    template, rates = members.template, members.rates
    names, owners = _owners(vital_rates or members.rate_names)
    varying = np.unique(owners[np.ptp(rates, axis=0) > 0]).tolist()
    subsets = ltre.exact_subsets(varying, order)

    def decompose(rates: Array) -> Array:
        return ltre.exact(template, rates[..., others, :], base(rates), subsets, owners)

    terms = ltre.exact(template, rates, base(rates), subsets, owners)
    start = template.growth(base(rates))
    columns = (
        *("*".join(names[k] for k in subset) for subset in subsets),
        "higher order",
    )
    rows = tuple(members.names[k] for k in others)
    return Design(
        against, rows, columns, decompose, base(rates),
        start + terms[:, :-1].sum(axis=1), start + terms[:, : len(varying)].sum(axis=1),
        None, {"Terms": dict(enumerate(rows))},
    )  # fmt: skip


def _owners(names: Sequence[str]) -> tuple[tuple[str, ...], Array]:
    """The distinct names, and the position of each name among them."""
    places = {name: k for k, name in enumerate(dict.fromkeys(names))}
    return tuple(places), np.array([places[name] for name in names])


def by_vital_rate(
    design: Design, contributions: Array, vital_rates: Sequence[str]
) -> tuple[Design, Array]:
    """The sums over the coefficients of each vital rate, which do not depend on the origin of size.
    A random design has the coefficients in its rows too."""
    names, owners = _owners(vital_rates)
    adding, is_random = np.eye(len(names))[owners], not design.sections
    summed = contributions @ adding
    whole = replace(
        design, columns=names, rows=names if is_random else design.rows, differences=None
    )
    return whole, adding.T @ summed if is_random else summed
