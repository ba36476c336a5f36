"""Sensitivity and elasticity of λ."""

from dataclasses import dataclass, replace
from typing import TYPE_CHECKING

import numpy as np

from .. import limits
from ..arrays import Array, ratio
from ..errors import InputError, located
from ..matrix import chain_rule, perturbation
from ..matrix.rounding import SURVIVAL_SLACK
from ..matrix.stacks import sensitivities_from, stack_eigen
from ..matrix.vital_rates import VITAL_RATES, vital_rate_elasticities, vital_rates
from ..models.addresses import cell_name, cell_position
from ..models.life_cycle import CENSUS_IN_WORDS, LifeCycle, Parts
from ..models.needs import is_too_large_for_a_matrix
from ..models.population import PopulationModel
from ..models.uncertainty import Stack
from ..monitor import Monitor
from ..options import option
from ..report.blocks import Table, View
from ..report.charts import BarChart, LineChart, Series
from ..report.notes import note
from ..report.report import Report
from ..report.words import brief
from .analysis import Analysis
from .drawn import Drawn
from .structure import structure_notes

if TYPE_CHECKING:
    from ..models.parts.patch_cycles import PatchCycles

RANKED = 200
_MARKED = 40
_BY_KIND = "Elasticity by kind"

EXPLANATION = {
    "": "Sensitivity is the change in λ per unit change in a vital rate: sᵢⱼ = ∂λ/∂aᵢⱼ = vᵢ wⱼ / "
    "(v·w), with reproductive value v and stable stage distribution w. Elasticity is the same in "
    "proportions: eᵢⱼ = (aᵢⱼ/λ) sᵢⱼ. An elasticity of 0.2 means that 1% more of the rate gives "
    "0.2% more λ.",
    "Elasticity": "The elasticities sum to 1, so they can be added by kind: stasis (staying in a "
    "stage), progression (moving on), retrogression (moving back), fertility and clonal growth.",
    "Sensitivity": "Every cell has a sensitivity, also one that is zero or impossible: it tells "
    "what would happen if that transition existed. Such cells are dim.",
    "Vital rates": "A cell mixes several vital rates, such as surviving and then growing. Growth "
    "and shrinkage are the shares of a stage's survivors that move to later and to earlier stages, "
    "so the stages must be in order of size or age. More of either means fewer who stay, so its "
    "elasticity can be negative. Counted just after breeding, a parent must survive to breed, so "
    "survival acts on reproduction too. These elasticities need not sum to 1.",
    "Response": "Sensitivity is a slope, and holds for small changes. The curve is the exact λ as "
    "the cell under the cursor changes; the tangent is what its sensitivity predicts.",
    "Parameters": "By the chain rule, ∂λ/∂θ = Σ sᵢⱼ ∂aᵢⱼ/∂θ, through every formula that uses θ. A "
    "parameter that acts only through a threshold or a rounding has slope 0: sweep it instead. "
    "These elasticities need not sum to 1.",
    "Seasons": "Every season's elasticities sum to 1: 1% more of all its rates gives 1% more λ, "
    "whichever season it is. So seasons are ranked by sensitivity. 'reproduction' is the part of a "
    "season's elasticity that lies in offspring.",
    "By size": "The area under the two curves is 1, with any seed bank. An intercept's elasticity "
    "depends on the units of size, so compare parameters by their sensitivity and their se.",
    "Links": "More dispersal along a link moves individuals who would have stayed, so its effect "
    "is negative where they move to a patch of lower reproductive value.",
    "Finite difference": "δ is added to one cell at a time, and the change in λ divided by δ. As δ "
    "shrinks this approaches the sensitivity.",
}


@dataclass(frozen=True)
class Options:
    cell: str | None = option(
        "text",
        None,
        "a matrix cell, for the exact response of λ and its second derivatives",
        metavar="ROW,COLUMN",
    )
    delta: float | None = option(
        "number", None, "finite differences: add this to each cell in turn and recompute λ"
    )


def compute(model: PopulationModel, options: Options, monitor: Monitor) -> Report:
    is_one_matrix = not (model.patch_cycles or model.kernel)
    if (options.cell or options.delta) and not is_one_matrix:
        raise InputError(
            "--cell and --delta are for the cells of one matrix. Use eigen with --vary."
        )
    if model.patch_cycles:
        return _of_a_network(model.patch_cycles)
    if model.kernel:
        from . import by_size  # kept out of start-up

        return by_size.effects(model.kernel)
    cycle = model.life_cycle
    spectrum = cycle.spectrum
    slopes, shares = perturbation.sensitivity(spectrum), perturbation.elasticity(spectrum)

    def grid(title: str, data: Array) -> Table:
        return Table.between(title, cycle.stages, data, shaded=True, edits=("a[{i},{j}]",))

    kinds = _by_kind(cycle)
    ranking = _ranking(cycle, slopes, shares)
    tables = {
        "sensitivity": replace(grid("Sensitivity", slopes), marks=_absent(cycle)),
        "elasticity": grid("Elasticity", shares),
        "transitions": Table.of("By kind", tuple(kinds), {"elasticity": list(kinds.values())}),
        "parameters": _parameters(model, slopes),
        "ranking": ranking,
    }
    present = {kind: total for kind, total in kinds.items() if total > 0}
    bars = BarChart(_BY_KIND, tuple(present), np.array(list(present.values())))
    views = [
        View("Elasticity", (tables["elasticity"], *([bars] if present else []))),
        View("Sensitivity", (tables["sensitivity"],)),
        View("Ranking", (ranking,), printed=False),
    ]
    if cycle.split != "none" and model.stage_names:
        rates, effects = _by_vital_rate(cycle, slopes)
        tables |= {"vital_rates": rates, "vital_rate_elasticity": effects}
        views.insert(2, View("Vital rates", (effects, rates)))
    if model.parameters:
        views.append(View("Parameters", (tables["parameters"],)))
    if options.cell is not None:
        with located("cell"):
            row, column = cell_position(options.cell, cycle.stages)
        tables["response"], chart = _response(cycle, row, column, slopes[row, column], monitor)
        bend = perturbation.curvature(spectrum, row, column)
        tables["curvature"] = grid(f"Change in sensitivity with {cell_name(row, column)}", bend)
        views[0] = replace(views[0], beside=chart)
        views.insert(1, View("Response", (tables["elasticity"], chart), printed=False))
        views.append(View("Curvature", (tables["curvature"],)))
        views.append(View("Exact", (tables["response"],)))
    if options.delta is not None:
        if options.delta == 0:
            raise InputError("delta cannot be 0. Try 0.01.")
        limits.at_most(len(cycle.stages), 60, "stages for --delta", "Use the sensitivities.")
        change = perturbation.finite_difference(spectrum, options.delta)
        tables["finite_difference"] = grid(f"Change in λ / {brief(options.delta)}", change)
        views.append(View("Finite difference", (tables["finite_difference"],)))
    notes = [*cycle.notes, *structure_notes(cycle, model.step_length), *cycle.split_notes()]
    if np.isinf(slopes).any():
        notes.append(note("overflow", "Some sensitivities are too large to hold as numbers."))
    reading = _reading(cycle, shares)
    if own := model.own_effects(slopes):
        tables, views, reading = (
            {**tables, **own.tables},
            [*own.views, *views],
            own.reading or reading,
        )
    return Report(reading, {"lambda": spectrum.growth}, tables, tuple(views), tuple(notes))


def _of_a_network(cycles: "PatchCycles") -> Report:
    """A small one also has the tables of its whole matrix, for programs."""
    from . import by_patch  # kept out of start-up

    model, report = cycles.model, by_patch.effects(cycles).noting(cycles.notes)
    if is_too_large_for_a_matrix(model):
        return report.noting(by_patch.undefined_notes(cycles))
    cycle = model.life_cycle
    whole = {
        name: Table.between(name.capitalize(), cycle.stages, of(cycle.spectrum), shaded=True)
        for name, of in (
            ("sensitivity", perturbation.sensitivity),
            ("elasticity", perturbation.elasticity),
        )
    }
    report = report.noting(structure_notes(cycle, model.step_length))
    return replace(report, tables={**report.tables, **whole})


def stacked(
    model: PopulationModel, options: Options, estimate: Report, stack: Stack
) -> Drawn | None:
    """Parameters, patches, seasons and finite differences need each draw's own model."""
    if model.parameters or options.delta or model.patch_names or model.season_stages:
        return None
    cycle, matrices = model.life_cycle, stack.parts.matrix
    eigenvalues, stable, reproductive_value = stack_eigen(matrices)
    growth, slopes = np.abs(eigenvalues[:, 0]), sensitivities_from(stable, reproductive_value)
    by_part = [ratio(slopes * part, growth[:, None, None]) for part in stack.parts]
    shares, kinds = np.sum(by_part, axis=0), np.stack(list(_kind_totals(*by_part).values()), -1)
    kinds = np.where(cycle.split_known, kinds, np.nan)
    ranked = (cell_position(name, cycle.stages) for name in estimate.tables["ranking"].index)
    rows, columns = np.array(list(ranked), dtype=int).reshape(-1, 2).T
    ranking = [cells[:, rows, columns] for cells in (matrices * np.nan, matrices, shares, slopes)]
    rates, effects = _vital_rates_of(cycle, stack.parts, slopes, growth)
    return Drawn(
        {"lambda": growth},
        {
            "vital_rates": rates,
            "vital_rate_elasticity": effects,
            "sensitivity": slopes,
            "elasticity": shares,
            "transitions": kinds[..., None],
            "ranking": np.stack(ranking, axis=-1),
        },
        {_BY_KIND: kinds[:, estimate.tables["transitions"].data[:, 0] > 0]},
    )


def _vital_rates_of(
    cycle: LifeCycle, parts: Parts, slopes: Array, growth: Array | float
) -> list[Array]:
    """The rates and their elasticities, which are undefined while the split is not known."""
    survival, reproduction = parts.survival, parts.fertility + parts.clonal
    after = cycle.census == "post"
    rates = vital_rates(survival, reproduction, after_breeding=after)
    effects = vital_rate_elasticities(survival, reproduction, slopes, growth, after_breeding=after)
    return [np.where(cycle.split_known, one, np.nan) for one in (rates, effects)]


def _by_vital_rate(cycle: LifeCycle, slopes: Array) -> tuple[Table, Table]:
    rates, effects = _vital_rates_of(cycle, cycle.parts, slopes, cycle.spectrum.growth)
    per = "survivor" if cycle.census == "post" else "individual"
    counted = f"counted {CENSUS_IN_WORDS[cycle.census]}" + " (assumed)" * (not cycle.stated_census)
    return (
        Table(
            f"Vital rates, with reproduction per {per}", cycle.stages, VITAL_RATES, rates, "stage"
        ),
        Table(
            f"Elasticity to each vital rate, {counted}", cycle.stages, VITAL_RATES, effects, "stage"
        ),
    )


def _absent(cycle: LifeCycle) -> dict[tuple[int, int], tuple[str, str]]:
    """Marks on the empty cells, so that their sensitivities do not outshine those of real rates."""
    empty = np.argwhere(cycle.matrix == 0).tolist() if len(cycle.stages) <= _MARKED else []
    return dict.fromkeys(((i, j) for i, j in empty), ("", "no such transition now"))


def _kind_totals(survival: Array, fertility: Array, clonal: Array) -> dict[str, Array]:
    """From the elasticities of each part, of one matrix or a stack."""
    cells = {
        "stasis": np.triu(np.tril(survival)),
        "progression": np.tril(survival, -1),
        "retrogression": np.triu(survival, 1),
        "fertility": fertility,
        "clonal": clonal,
    }
    return {kind: own.sum(axis=(-2, -1)) for kind, own in cells.items()}


def _by_kind(cycle: LifeCycle) -> dict[str, float]:
    parts = [perturbation.elasticity(cycle.spectrum, part) for part in cycle.parts]
    known = cycle.split_known and not np.isnan(parts[0]).any()
    return {kind: float(total) if known else np.nan for kind, total in _kind_totals(*parts).items()}


def _ranking(cycle: LifeCycle, slopes: Array, shares: Array) -> Table:
    rows, columns = np.nonzero(cycle.matrix)
    order = np.argsort(-np.round(shares[rows, columns], 12), kind="stable")[:RANKED]
    rows, columns = rows[order], columns[order]
    cells = list(zip(rows.tolist(), columns.tolist(), strict=True))
    return Table.of(
        "Rates by elasticity",
        [cell_name(*cell) for cell in cells],
        {
            "transition": np.array([cycle.transition(*cell) for cell in cells], dtype=object),
            "value": cycle.matrix[rows, columns],
            "elasticity": shares[rows, columns],
            "sensitivity": slopes[rows, columns],
        },
        corner="cell",
        edits=("{row}",),
    )


def _parameters(model: PopulationModel, slopes: Array) -> Table:
    names, values = tuple(model.parameters), np.array(list(model.parameters.values()))
    moves = (
        chain_rule.directions(lambda given: model.parts(given).matrix, name, value)
        for name, value in zip(names, values, strict=True)
    )
    sensitivity = np.array([chain_rule.through(slopes, move) for move in moves])
    with np.errstate(invalid="ignore"):
        elasticity = ratio(sensitivity * values, model.life_cycle.spectrum.growth)
    return Table.of(
        "Parameters",
        names,
        {"value": values, "sensitivity": sensitivity, "elasticity": elasticity},
        corner="parameter",
        edits=("{row}",),
    )


def _response(
    cycle: LifeCycle, row: int, column: int, slope: float, monitor: Monitor
) -> tuple[Table, LineChart]:
    """λ from a rate of zero to twice the present one, or to 1 for a survival rate."""
    now, growth = cycle.matrix[row, column], cycle.spectrum.growth
    breeding = cycle.reproduction[row, column] > 0 or not cycle.split_known
    top = min(2 * float(now), 1e308) if now > 1 or (breeding and now > 0) else 1.0
    large = len(cycle.stages) > 60
    rates = np.linspace(0, top, 9 if large else 41)
    pieces = []
    for done, piece in enumerate(np.array_split(rates, len(rates) if large else 1)):
        monitor.step(done / len(rates))
        pieces.append(perturbation.response(cycle.matrix, row, column, piece))
    exact = np.concatenate(pieces)
    with np.errstate(all="ignore"):
        tangent = growth + slope * (rates - now)
    name = cell_name(row, column)
    others = cycle.parts.survival[:, column].sum() - now
    impossible = (rates + others > 1 + SURVIVAL_SLACK) & (rates > now) & (not breeding)
    table = Table.of(
        f"λ as {name} changes",
        [float(f"{rate:.12g}") for rate in rates],
        {"lambda": exact, "tangent": tangent},
        corner=name,
        marks={
            (k, 0): ("!", "the stage's survival passes 1")
            for k in np.flatnonzero(impossible).tolist()
        },
    )
    reach = np.ptp(exact) / 2
    visible = np.where((tangent > exact.min() - reach) & (tangent < exact.max() + reach), 1, np.nan)
    beyond = []
    if impossible.any():
        beyond.append(Series("survival above 1", rates[impossible], exact[impossible], "dotted"))
    chart = LineChart(
        f"λ as {name} changes: {cycle.transition(row, column)}",
        (
            Series("exact", rates[~impossible], exact[~impossible]),
            *beyond,
            Series("tangent", rates, tangent * visible, "faint"),
            Series("now", np.array([now]), np.array([growth]), "points"),
        ),
        name,
        guides=(("λ = 1", 1.0),) if exact.min() <= 1 <= exact.max() else (),
    )
    return table, chart


def _reading(cycle: LifeCycle, shares: Array) -> str:
    if np.isnan(shares).any():
        why = "is 0" if cycle.spectrum.growth == 0 else "is repeated"
        return f"There are no elasticities, because λ {why}."
    top = shares.max()
    tied = np.argwhere(np.isclose(shares, top, rtol=1e-9, atol=0))
    others = f", tied with {len(tied) - 1} more" if len(tied) > 1 else ""
    what = cycle.transition(int(tied[0][0]), int(tied[0][1]))
    return f"Growth depends most on {what} (elasticity {brief(top, 2)}{others})."


ANALYSIS = Analysis(
    "perturb",
    "Perturb",
    Options,
    compute,
    EXPLANATION,
    needs=("growth rate",),
    pane_needs="structure",
    stacked=stacked,
)
