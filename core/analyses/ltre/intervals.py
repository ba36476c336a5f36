"""95% intervals for an LTRE, by resampling the rows within each treatment."""

from typing import NamedTuple

import numpy as np

from ... import limits
from ...arrays import Array
from ...errors import InputError, listed
from ...matrix import bootstrap
from ...models.members import Members
from ...monitor import Monitor
from ...report.notes import Note, warning
from .designs import Design

_ENOUGH_FOR_PERCENTILES = 20
_ENOUGH_RESAMPLES = 200


class Intervals(NamedTuple):
    """The low and the high ends, along the first axis."""

    growth: Array
    contributions: Array
    effects: Array
    notes: list[Note]


def bootstrapped(
    members: Members, design: Design, count: int, method: str, seed: int | None, monitor: Monitor
) -> Intervals:
    if not any(len(rows) > 1 for rows in members.replicates):
        raise InputError(
            "a bootstrap needs replicates: a table with several rows per treatment, grouped with "
            "--by. For a census, or rates with standard errors, use --draws."
        )
    shape, treatments = (len(design.rows), len(design.columns)), len(members.names)
    cells = shape[0] * shape[1]
    limits.at_most(
        count * cells, 5 * limits.TABLE_CELLS, "resampled contributions", "Take fewer resamples."
    )

    def statistics(rates: Array) -> Array:
        """For each of a stack of rates: every λ, then every effect, then every contribution."""
        contributions = design.decompose(rates)
        pieces = members.template.growth(rates), contributions.sum(axis=-1), contributions
        return np.hstack([piece.reshape(len(rates), -1) for piece in pieces])

    rng, size = np.random.default_rng(seed), members.template.matrices(members.rates[0]).size
    step = max(1, 300_000 // max(cells * size // 4, *map(len, members.replicates)))
    draws = np.empty((treatments + shape[0] + cells, count))
    for start in range(0, count, step):
        monitor.step(start / count)
        rates = bootstrap.resampled_means(members.replicates, min(step, count - start), rng)
        draws[:, start : start + step] = statistics(rates).T
    if method == "t":
        ends = bootstrap.t_interval(statistics, members.rates, members.replicates, draws)
    else:
        ends = bootstrap.percentile_interval(draws)
    growth, effects, contributions = np.split(ends, [treatments, treatments + shape[0]], axis=1)
    notes = _notes(members, method, count, int(np.isnan(draws).any(axis=0).sum()))
    return Intervals(growth.clip(min=0), contributions.reshape(2, *shape), effects, notes)


def _notes(members: Members, method: str, count: int, lost: int) -> list[Note]:
    sizes = dict(zip(members.names, map(len, members.replicates), strict=True))
    texts = []
    if single := [name for name, size in sizes.items() if size < 2]:
        texts.append(f"No spread can be resampled for {listed(single)}: one row each.")
    if lost:
        texts.append(
            f"{lost:,} of {count:,} resamples gave a missing or negative rate, and are left out "
            "there."
        )
    if method == "percentile" and min(sizes.values()) < _ENOUGH_FOR_PERCENTILES:
        texts.append(
            "With few replicates, percentile intervals are too narrow: with 3 they cover about "
            "80%. --bootstrap-method t covers 95%."
        )
    if count < _ENOUGH_RESAMPLES:
        texts.append(f"{count} resamples give rough intervals. Take 1000 or more.")
    if members.repeated_units:
        texts.append(
            "Successive censuses of one unit are resampled as if independent, so the intervals "
            "may be too narrow."
        )
    return [warning("bootstrap", text) for text in texts]
