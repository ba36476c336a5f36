"""`[variation]`, drawn anew each step, and `[uncertainty]`, drawn once for an analysis."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from typing import TYPE_CHECKING, Any

import numpy as np

from ...arrays import Array
from ...errors import InputError, located, unknown
from ...fields import Spec, check_keys, choice_field, required
from ...formulas.scope import drivers_in, names_in
from ...report.words import brief
from ...simulation.viability.fates import Fates
from ...simulation.viability.variation import VariedRate, innovation_covariances
from ..addresses import cell_name, cell_position

if TYPE_CHECKING:
    from ..model import Model


DISTRIBUTIONS = ("normal", "lognormal", "beta", "fate", "clipped")
_CORRELATION_KEYS = ("correlation", "correlations")


def require_possible(rate: VariedRate, key: str = "variation") -> None:
    name, distribution, mean, sd, autocorrelation = rate
    widest = np.sqrt(mean * (1 - mean)) if 0 <= mean <= 1 else np.nan
    spread = "sd" if key == "variation" else "se"
    with located(f"[{key}] {name}"):
        if not (0 <= sd < np.inf and np.isfinite(mean)):
            raise InputError(
                f"{spread} is {brief(sd)}, but must be 0 or more, around a finite mean."
            )
        if not -1 < autocorrelation < 1:
            raise InputError(
                f"autocorrelation is {brief(autocorrelation)}, but must lie between -1 and 1."
            )
        if distribution in ("beta", "fate") and np.isnan(widest):
            raise InputError(
                f"a beta distribution lies between 0 and 1, but the mean is {brief(mean)}."
            )
        if distribution in ("beta", "fate") and sd > 0 and sd >= widest:
            raise InputError(
                f"no beta distribution has mean {brief(mean)} and {spread} {brief(sd)}. The "
                f"{spread} must be below {brief(widest)}."
            )
        if distribution == "lognormal" and sd > 0 and mean <= 0:
            raise InputError(f"a lognormal distribution needs a mean above 0, not {brief(mean)}.")


def read_variation(model: Model, key: str = "variation") -> tuple[tuple[VariedRate, ...], Array]:
    """What varies, and the correlations in that order. Whether they are possible is not checked.

    `[uncertainty]` has the same form, with `se` for `sd` and no autocorrelation.
    """
    table, varied = model.spreads(key), []
    spread, *others = ("sd", "autocorrelation") if key == "variation" else ("se",)
    correlation: Any = ()
    for name, entry in table.items():
        with located(f"[{key}] {name}"):
            if name in _CORRELATION_KEYS and isinstance(entry, tuple):
                correlation = entry
                continue
            if not isinstance(entry, Mapping):
                raise InputError(f'write it as {{ distribution = "beta", {spread} = 0.1 }}.')
            if not model.names.has(name):
                raise unknown("parameter", name, model.names.listed())
            if drivers_in(model.names.entry(name), model.parameter_entries):
                raise InputError(
                    "it depends on numbers or time, and a draw would take the place of its "
                    f"formula. Give the {spread} to a parameter inside that formula."
                )
            check_keys(entry, ("distribution", spread, *others))
            sd = model.number(required(entry, spread, "0.1"), spread)
            memory = model.number(entry.get("autocorrelation", 0), "autocorrelation")
            distribution = choice_field(entry, "distribution", DISTRIBUTIONS)
            if distribution == "fate" and cell_of(model, name) is None:
                raise InputError(
                    "only a cell such as a[2,1], or its name, can be a fate. Use beta."
                )
            varied.append(VariedRate(name, distribution, model.value(name), sd, memory))
    with located(f"[{key}] correlation"):
        return tuple(varied), _correlations(model, correlation, [one.name for one in varied])


def cell_of(model: Model, name: str) -> tuple[int, int] | None:
    """The cell that a name means, or the one cell that holds this parameter and nothing else."""
    batched = model.names.batched
    if not (batched and model.names.has("a[1,1]")):
        return None
    if name.startswith("a["):
        return cell_position(name, model.labels)
    cells = np.argwhere(batched.life_cycle.matrix).tolist()
    using = [(i, j) for i, j in cells if name in names_in(model.names.entry(cell_name(i, j)))]
    is_alone = len(using) == 1 and model.names.entry(cell_name(*using[0])).strip("` ") == name
    return using[0] if is_alone else None


def fates_among(model: Model, rates: Sequence[VariedRate]) -> tuple[Fates, ...]:
    """The rates that vary as fates, by stage. One that is marked as reproduction is none."""
    if not (batched := model.names.batched):
        return ()
    survival, columns = batched.life_cycle.parts.survival, {}
    for k, rate in enumerate(rates):
        cell = cell_of(model, rate.name) if rate.distribution == "fate" else None
        if cell and survival[cell] == rate.mean:
            columns.setdefault(cell[1], []).append(k)
    return tuple(
        Fates(tuple(own), max(0.0, 1 - survival[:, j].sum()) + sum(rates[k].mean for k in own))
        for j, own in columns.items()
    )


def variation_around(model: Model, means: Mapping[str, float]) -> Spec | None:
    """The model's `[variation]` for a draw of its rates. A mean that is drawn near 0 or 1 leaves a
    beta distribution less room, and its sd is capped there."""
    table = dict(model.spreads("variation"))
    for name in table.keys() & means.keys():
        if table[name].get("distribution") in ("beta", "fate"):
            widest = 0.98 * max(0.0, means[name] * (1 - means[name])) ** 0.5
            sd = means.get(f"{name}.sd", model.number(table[name]["sd"], "sd"))
            table[name] = {**table[name], "sd": min(widest, sd)}
    return table or None


def _correlations(model: Model, rows: Any, names: list[str]) -> Array:
    """A whole matrix, or rows of two names and their correlation."""
    pairs = all(
        isinstance(row, tuple)
        and len(row) == 3
        and isinstance(row[1], str)
        and isinstance(row[0], str)
        for row in rows
    )
    if not pairs:
        if len(rows) != len(names):
            raise InputError(
                f"it needs {len(names)} rows: one for each varied parameter, in their order."
            )
        return model.scope.matrix(rows, len(names), "it")
    matrix = np.eye(len(names))
    for *pair, value in rows:
        for name in pair:
            if name not in names:
                raise unknown("varied parameter", name, names)
        i, j = map(names.index, pair)
        matrix[i, j] = matrix[j, i] = model.number(value, " with ".join(pair))
    return matrix


def require_correlations(
    matrix: Array, rates: Sequence[VariedRate], key: str = "variation"
) -> None:
    names = [rate.name for rate in rates]
    with located(f"[{key}] correlation"):
        faulty = (
            ~(np.abs(matrix) <= 1)
            | (matrix != matrix.T)
            | (np.eye(len(matrix), dtype=bool) & (matrix != 1))
        )
        for i, j in np.argwhere(faulty).tolist():
            raise InputError(
                f"{names[i]} with {names[j]} is {brief(matrix[i, j])}. A correlation matrix is "
                "symmetric, with 1 on its diagonal and the rest from -1 to 1."
            )
        if len(matrix) and np.linalg.eigvalsh(matrix)[0] < -1e-9:
            raise InputError(
                f"the correlations of {', '.join(names)} cannot all hold at once (the matrix is "
                "not positive semi-definite). Weaken one."
            )
        if len(matrix) and np.linalg.eigvalsh(innovation_covariances(rates, matrix))[0] < -1e-9:
            raise InputError(
                "rates cannot be so closely correlated while their autocorrelations differ so "
                "much. Weaken a correlation, or give them one autocorrelation."
            )
