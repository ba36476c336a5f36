"""The report on an equilibrium."""

from collections.abc import Iterator
from dataclasses import replace
from functools import partial

import numpy as np

from ...arrays import Array, ratio
from ...errors import listed
from ...formulas.scope import NUMBERS
from ...matrix.fixed_points import distinct, with_jacobians
from ...matrix.spectrum import by_modulus
from ...models.model import Model
from ...models.needs import drivers_of, standing_harvests
from ...models.population import PopulationModel
from ...monitor import Monitor
from ...report.blocks import Figures, Table, View, json_ready
from ...report.eigenvalues import complex_plane, eigenvalue_table
from ...report.notes import Note, note, warning
from ...report.report import Report
from ...report.words import brief
from ...simulation.viability.step_map import StepMap
from ..analysis import Analysis
from ..scenarios import check_limits, limit_notes
from . import charts, sensitivity, wording
from .basin import least_total_reaching
from .bifurcation import swept
from .harvest import is_harvested
from .long_run import LongRun, fixed_points, moduli, single, standing_scenario
from .options import Options

_POINTS_OF_AN_ATTRACTOR = 500
LABELS = {
    "total": "total",
    "lambda": "λ",
    "yield": "yield per step",
    "stable": "stable",
    "dominant_modulus": "dominant modulus",
    "period": "period (steps)",
    "lyapunov": "Lyapunov exponent",
}
EXPLANATION = {
    "": "An equilibrium is a set of numbers that one step leaves as they are: n = A(n) n. It is "
    "stable if small disturbances fade, which they do when every eigenvalue of the step's Jacobian "
    "lies inside the unit circle. A population need not go there. So it is also followed from its "
    "starting numbers, to a point, a cycle, chaos, extinction or unbounded growth. Where rates "
    "depend only on shares, as with two sexes, the shares settle and the total grows by λ. The "
    "yield is the number that the harvests take in each step at the stable equilibrium, or without "
    "one their mean in the long run.",
    "Phase": "Each dot is one census in the long run. A point is an equilibrium, a few are a "
    "cycle, a closed loop is a cycle that never quite repeats, and a folded band is chaos. The "
    "Lyapunov exponent is the mean log growth of a small disturbance: above 0 in chaos.",
    "Eigenvalues": "Leaving the circle at -1 starts a cycle of 2; a complex pair that leaves it "
    "starts a loop; at +1 the equilibrium is lost.",
    "Sensitivity": "dn/dθ = (I - J)⁻¹ ∂F/∂θ, for the step F and its Jacobian J. An elasticity of "
    "0.2 means that 1% more of the parameter gives 0.2% more at equilibrium. It says nothing of "
    "the mean of a cycle.",
}


def compute(model: PopulationModel, options: Options, monitor: Monitor) -> Report:
    step, found, of_shares = single(model, options, monitor)
    own, only = step.for_shares() if of_shares else step, np.zeros(1, dtype=int)
    values = {name: column[0] for name, column in found.values().items()}
    values["period"] = int(found.period[0]) or None
    values["density_strength"] = step.usual.density and step.usual.density.strength
    point, eigenvalues = found.point[:, 0], np.empty(0, dtype=complex)
    if np.isfinite(found.modulus[0]):
        jacobian = with_jacobians(own, found.point, only)[1][0]
        eigenvalues = by_modulus(np.linalg.eigvals(jacobian).astype(complex))
    others = fixed_points(own, found.orbits, only)[:, 0]
    points = distinct(np.concatenate([found.point, others], axis=1))
    if points.size:
        points = points[:, ~step.out_of_range(points, np.zeros(points.shape[1], dtype=int))]
    attractor = _attractor(found)
    numbers = {"abundance": point * (np.nan if of_shares else 1), "share": point / point.sum()}
    each = {
        "total": points.sum(axis=0),
        "dominant_modulus": moduli(own, points, np.zeros(points.shape[1], dtype=int)),
    }
    meanings = sensitivity.single_rates(model)
    parameters, rates = (
        Table.of(
            f"Effect on {'λ' if of_shares else 'the total'} at equilibrium",
            names,
            sensitivity.effects(model, options, step, point, names, found.growth[0]),
            corner="parameter",
            edits=("{row}",),
        )
        for names in (sensitivity.constant_parameters(model), list(meanings))
    )
    tables = {
        "stages": Table.of("At equilibrium", model.labels, numbers, corner="stage"),
        "eigenvalues": eigenvalue_table(eigenvalues),
        "parameters": parameters,
        "rates": rates,
        "attractor": Table(
            "Where it goes",
            range(1, len(attractor) + 1),
            (*model.labels, "total"),
            np.column_stack([attractor, attractor.sum(axis=1)]),
        ),
        "equilibria": Table.of("Every equilibrium found", range(1, points.shape[1] + 1), each),
    }
    both = replace(
        parameters,
        index=(*parameters.index, *rates.index),
        data=np.vstack([parameters.data, rates.data]),
    )
    hidden = {"total" if of_shares else "lambda", "" if is_harvested(step) else "yield"}
    figures = Figures.of(
        json_ready(values), {name: text for name, text in LABELS.items() if name not in hidden}
    )
    several = (tables["equilibria"].headed(LABELS),) if points.shape[1] > 1 else ()
    views = (
        View("Approach", (charts.approach(model, found, of_shares),), beside=figures),
        View("Point", (figures, tables["stages"], *several)),
        View("Phase", (charts.phase(model, own, found, attractor),), printed=False),
        View(
            "Eigenvalues",
            (complex_plane(eigenvalues, "unit circle", 1),),
            False,
            tables["eigenvalues"],
        ),
        View("Sensitivity", (both,)),
        View("Attractor", (tables["attractor"],), printed=False),
    )
    return Report(
        wording.reading(model, found, of_shares)
        + wording.of_the_yield(model, found)
        + _most_sensitive(model, parameters, rates, meanings, found),
        values,
        tables,
        views,
        (
            *_on_an_unreached_point(model, step, found, of_shares),
            *standing_scenario(model, options)[1],
            *limit_notes(model, options, step.usual),
            *_notes(model, found, each, attractor, of_shares),
        ),
    )


def _attractor(found: LongRun) -> Array:
    """A row for each of its points, or for the last of many."""
    outcome, orbit = found.outcome[0], found.orbits[:, :, 0]
    if outcome in ("extinction", "unbounded"):
        return np.zeros((int(outcome == "extinction"), orbit.shape[1]))
    if outcome == "point" and np.isfinite(found.point).all():
        return found.point.T
    return orbit[-(found.period[0] or min(_POINTS_OF_AN_ATTRACTOR, len(orbit) // 2)) :]


def _most_sensitive(
    model: Model, parameters: Table, rates: Table, meanings: dict[str, str], found: LongRun
) -> str:
    for table, opening in (
        (parameters, "The parameter that matters most is"),
        (rates, "It depends most on"),
    ):
        sizes = np.nan_to_num(np.abs(table.column("elasticity")))
        if found.outcome[0] == "point" and sizes.max(initial=0) > 1e-5:
            top = int(sizes.round(5).argmax())
            name, elasticity = table.index[top], brief(table.column("elasticity").item(top), 2)
            words = meanings.get(name) if ".a[" in f".{name}" else ""
            return f" {opening} {words or model.described(name)}, with elasticity {elasticity}."
    return ""


def _on_an_unreached_point(
    model: Model, step: StepMap, found: LongRun, of_shares: bool
) -> Iterator[Note]:
    if of_shares or not found.is_stable[0] or found.outcome[0] in ("point", "unsettled"):
        return
    point, start = found.point[:, 0], found.orbits[0].sum()
    least_at = partial(least_total_reaching, step, point, len(found.orbits) - 1)
    # A kernel's start is given as a total alone, so the advice must hold for the sizes it has.
    least = least_at(found.orbits[0, :, 0]) if model.kernel and start else np.inf
    shares = "With the size distribution of this start"
    if not least < point.sum():
        least, shares = least_at(point), "With the equilibrium's own stage distribution"
    way = f"from a total of {brief(least)}" if least else "from even the smallest total"
    mend = ""
    if start >= least and start:
        scarcest = np.nanargmin(ratio(found.orbits[0, :, 0], point))
        mix = f", or has too small a share of {model.labels[scarcest]}" * (len(point) > 1)
        mend = f", so this start is too large{mix}"
    text = (
        f"The starting population of {brief(start)} does not reach the stable equilibrium of "
        f"{brief(point.sum())}. {shares}, it is reached {way}{mend}. Use --initial to change the "
        "start."
    )
    yield warning("unreached-equilibrium", text)


def _notes(
    model: PopulationModel,
    found: LongRun,
    each: dict[str, Array],
    attractor: Array,
    of_shares: bool,
) -> Iterator[Note]:
    yield from wording.frozen_time_notes(model)
    if len(each["total"]) > 1 and not of_shares:
        pairs = zip(*each.values(), strict=True)
        named = (
            f"{brief(total)} ({'stable' if size < 1 else 'unstable'})" for total, size in pairs
        )
        text = (
            f"There is more than one equilibrium: {listed(named, 4)}. The starting numbers decide "
            "where the population ends up."
        )
        yield warning("several-equilibria", text)
    if not len(each["total"]):
        text = (
            "No positive equilibrium was found at totals up to 1e16, so the figures for it are "
            "undefined."
        )
        yield note("undefined", text)
    if found.outcome[0] == "unsettled":
        text = (
            "The population has neither settled nor repeated itself. It may be on a loop that "
            "never repeats, in a cycle of over 64 steps, or still on its way. Try more --steps to "
            "find out."
        )
        yield warning("unsettled", text)
    if not of_shares and attractor.any() and (low := attractor.sum(axis=1).min()) < 1:
        text = (
            f"The total falls to {brief(low, 2)}, which is less than one individual. If the "
            "numbers count individuals, the population would die out."
        )
        yield warning("below-one", text)
    if found.period[0] == 0:
        yield note(
            "undefined",
            "There is no period, because the population does not return to the same positive "
            "numbers within 64 steps.",
        )
    if np.isnan(found.harvest[0]):
        text = (
            "There is no lasting yield, since nothing limits growth. See --density and --ceiling."
        )
        yield note("undefined", text)
    if np.isinf(found.lyapunov[0]):
        yield note(
            "undefined",
            "The Lyapunov exponent is -inf, which means that a disturbance vanishes at once.",
        )
    if model.spreads("variation") or "growth_sd" in model.spec:
        yield note(
            "mean-rates", "This result uses the mean rates. To include their variation, use pva."
        )


def _has_an_equilibrium_to_show(model: Model) -> bool:
    has_options = bool(model.option_tables("equilibrium"))
    return NUMBERS in drivers_of(model) or has_options or bool(standing_harvests(model))


ANALYSIS = Analysis(
    "equilibrium",
    "Equilibrium",
    Options,
    compute,
    EXPLANATION,
    ("matrix",),
    "a matrix, a count model or a metapopulation",
    headlines=("total", "lambda", "dominant_modulus", "period", "lyapunov", "yield"),
    when_undefined={"total": "there is no positive equilibrium, as when a stock collapses"},
    frozen=False,
    has_pane=_has_an_equilibrium_to_show,
    check=check_limits,
    swept=swept,
)
