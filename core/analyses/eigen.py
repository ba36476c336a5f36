"""Long-term growth, stable stage distribution and reproductive value."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING, Any

import numpy as np

from ..arrays import Array, ratio
from ..errors import InputError
from ..matrix.perturbation import sensitivity
from ..matrix.spectrum import LEADING_EIGENVALUES, summary
from ..matrix.stacks import stack_eigen, stack_summary
from ..models.model import Model
from ..models.needs import is_too_large_for_a_matrix, meets
from ..models.parts.entries import Given
from ..models.population import PopulationModel
from ..monitor import Monitor
from ..report.blocks import Figures, Table, View
from ..report.curves import per_stage
from ..report.durations import StepLength
from ..report.eigenvalues import complex_plane, eigenvalue_table
from ..report.notes import Note, note, warning
from ..report.report import Report
from ..report.words import brief
from .analysis import Analysis
from .structure import structure_notes

if TYPE_CHECKING:
    from ..models.uncertainty import Stack
    from .drawn import Drawn

if TYPE_CHECKING:
    from ..models.parts.kernel import Kernel
    from ..models.parts.patch_cycles import PatchCycles

LABELS = {
    "lambda": "λ",
    "lambda_se": "standard error of λ",
    "lambda_se_years": "the same, between years",
    "lambda_yearly": "λ per year",
    "r": "r = log λ",
    "doubling_time": "doubling time",
    "halving_time": "halving time",
    "damping_ratio": "damping ratio",
    "oscillation_period": "oscillation period",
    "irreducible": "irreducible",
    "primitive": "primitive",
    "ergodic": "ergodic",
}
_OF_ANY_MODEL = tuple(name for name in LABELS if name != "lambda_se_years")
_YEARS_DIFFER = 1.5
_TIMES = ("doubling_time", "halving_time", "oscillation_period")
_STABLE, _REPRODUCTIVE_VALUE = "Stable stage distribution", "Reproductive value"

EXPLANATION = {
    "": "λ is the factor by which the population changes each step, once its structure has "
    "settled: above 1 it grows, below 1 it shrinks. It is the largest real eigenvalue of the "
    "matrix A. r = log λ, and the doubling or halving time is log 2 / |r|.",
    "Structure": "The stable stage distribution w solves A w = λ w and sums to 1: the share of "
    "each stage in the long run. Reproductive value v solves v A = λ v: what one individual of "
    "each stage adds to the future population, counting one of the first stage as 1.",
    "Sizes": "The stable size distribution is where the sizes settle, as a density. Reproductive "
    "value is what one individual of each size adds to the future population.",
    "Eigenvalues": "The other eigenvalues describe how a disturbance fades. The damping ratio is λ "
    "/ |λ₂|: the larger, the sooner the structure settles. The oscillation period is 2π over the "
    "angle of the largest complex eigenvalue; without one there is none. Irreducible: every stage "
    "leads to every other. Primitive: also not cyclic. Ergodic: every stage has reproductive "
    "value, so every start ends up growing at λ.",
}


@dataclass(frozen=True)
class Options:
    pass


def compute(model: PopulationModel, options: Options, monitor: Monitor) -> Report:
    if model.kernel:
        return _of_a_kernel(model.kernel)
    if not model.patch_cycles:
        return _of_one_matrix(model)
    from . import by_patch  # kept out of start-up

    own = by_patch.structure(model.patch_cycles)
    if is_too_large_for_a_matrix(model):
        whole = _of_a_large_network(model.patch_cycles).noting(
            by_patch.undefined_notes(model.patch_cycles)
        )
    else:
        whole = _of_one_matrix(model)
    return replace(whole, tables={**whole.tables, **own.tables}, views=(*own.views, *whole.views))


def _of_a_kernel(kernel: "Kernel") -> Report:
    """Whether its mesh is irreducible tells of rounding, not of the life cycle, so is left out."""
    from . import by_size  # kept out of start-up

    model = kernel.model
    cycle, own = model.life_cycle, by_size.structure(kernel)
    eigenvalues, growth = cycle.spectrum.eigenvalues, cycle.spectrum.growth
    found = summary(eigenvalues) | _in_years(model.step_length, np.array(growth))
    values = {name: float(value) for name, value in found.items()}
    values["lambda_se"], error_notes = _standard_error(model, lambda: np.empty(0))
    error_notes += _add_error_between_years(model, values)
    roots = eigenvalue_table(eigenvalues[:LEADING_EIGENVALUES])
    sizes, by_value, table = own.views
    return Report(
        _reading(model, growth) + own.reading,
        {**values, **own.values},
        {**own.tables, "eigenvalues": roots},
        (sizes, by_value, View("Eigenvalues", (_figures(model, values), roots)), table),
        (*cycle.notes, *error_notes),
    )


def _figures(model: PopulationModel, values: Mapping[str, Any]) -> Figures:
    step, hidden = model.step_length, {"halving_time" if values["lambda"] >= 1 else "doubling_time"}
    if step.years in (1, None):
        hidden.add("lambda_yearly")
    if not model.is_uncertain:
        hidden.add("lambda_se")
    labels = {name: text for name, text in LABELS.items() if name in values.keys() - hidden}
    return step.figures(values, labels, _TIMES)


def _of_a_large_network(cycles: "PatchCycles") -> Report:
    model, network = cycles.model, cycles.network
    growth = np.array(network.growth)
    found = summary(growth[None] + 0j) | _in_years(model.step_length, growth)
    values = dict.fromkeys(_OF_ANY_MODEL, np.nan) | {
        name: float(value) for name, value in found.items()
    }
    values["lambda_se"], error_notes = _standard_error(model, lambda: np.empty(0))
    columns = {
        "stable": network.stable.ravel(),
        "reproductive_value": network.reproductive_value.ravel(),
    }
    stages = Table.of("Stages; the greatest value is 1", model.labels, columns, corner="stage")
    text = (
        "With so many patches, only λ is calculated. The other eigenvalues and the damping ratio "
        "are left out."
    )
    return Report(
        _reading(model, network.growth),
        values,
        {"stages": stages},
        (View("Table", (stages,), printed=False),),
        (*cycles.notes, *error_notes, note("undefined", text)),
    )


def _reading(model: Model, growth: float) -> str:
    outlook = model.step_length.growth_in_words(growth)
    return f"λ = {brief(growth, 5)}: in the long run the population {outlook}."


def _of_one_matrix(model: PopulationModel) -> Report:
    cycle = model.life_cycle
    spectrum = cycle.spectrum
    eigenvalues = spectrum.eigenvalues
    values = {name: float(value) for name, value in summary(eigenvalues).items()}
    values |= {name: getattr(spectrum, name) for name in ("irreducible", "primitive", "ergodic")}
    step = model.step_length
    values |= {
        name: float(value) for name, value in _in_years(step, np.array(spectrum.growth)).items()
    }
    values["lambda_se"], error_notes = _standard_error(model, lambda: sensitivity(spectrum))
    error_notes += _add_error_between_years(model, values)
    undefined = np.full(len(cycle.stages), np.nan)
    stable, reproductive_value = (
        undefined if vector is None else vector
        for vector in (spectrum.stable, spectrum.reproductive_value)
    )
    stages = Table.of(
        "Stages",
        cycle.stages,
        {"stable": stable, "reproductive_value": reproductive_value},
        corner="stage",
    )
    with np.errstate(all="ignore"):
        columns = {
            "stable": stable,
            "reproductive value": reproductive_value,
            "summing to 1": reproductive_value / reproductive_value.sum(),
        }
    in_full = Table.of("Stages", cycle.stages, columns, corner="stage")
    roots = eigenvalue_table(eigenvalues)
    notes = [*cycle.notes, *structure_notes(cycle, step), *error_notes]
    if np.isnan(values["damping_ratio"]) and spectrum.growth > 0:
        text = "There is no damping ratio, because every eigenvalue other than λ is zero."
        notes.append(note("undefined", text))
    if np.isinf(reproductive_value).any():
        notes.append(
            note("overflow", "Some reproductive values are too large for the computer to store.")
        )
    if step.years is None:
        text = (
            f"There is no λ per year, because a step of {step.span(1)} cannot be converted to "
            "years."
        )
        notes.append(note("step-length", text))
    if model.spreads("variation") or "growth_sd" in model.spec:
        text = (
            "λ is calculated from the mean rates. Because the rates vary, a typical population "
            "grows more slowly."
        )
        notes.append(note("mean-rates", text))
    figures = _figures(model, values)
    bars = (
        per_stage(_STABLE, cycle.stages, stable, as_percent=True),
        per_stage(_REPRODUCTIVE_VALUE, cycle.stages, reproductive_value),
    )
    return Report(
        _reading(model, spectrum.growth),
        values,
        {"stages": stages, "eigenvalues": roots},
        (
            View("Structure", bars),
            View("Eigenvalues", (figures, roots)),
            View(
                "Complex plane",
                (complex_plane(eigenvalues, "modulus λ", spectrum.growth),),
                printed=False,
            ),
            View("Table", (in_full,), printed=False),
        ),
        tuple(notes),
    )


def _standard_error(
    model: PopulationModel, sensitivities: Callable[[], Array]
) -> tuple[float, list[Note]]:
    """By the delta method."""
    if not (meets(model, "uncertainty") and model.is_uncertain):
        return np.nan, []
    try:
        variance = model.uncertainty().variance_of_growth(sensitivities())
    except InputError as fault:
        return np.nan, [warning("undefined", f"λ has no standard error: {fault}")]
    return float(np.sqrt(np.maximum(variance, 0))), []


def _add_error_between_years(model: Model, values: dict[str, float]) -> list[Note]:
    """For records of individuals. `lambda_se` treats their years as given, and this does not."""
    if not (model.study and model.study.between_years):
        return []
    error, intervals = model.study.between_years
    values["lambda_se_years"] = error
    if np.isnan(error):
        cause = (
            "there are fewer than three"
            if intervals < 3
            else "there is no estimate once one of them is left out"
        )
        text = (
            "λ has no standard error between years. That needs at least three intervals between "
            f"censuses, each left out in turn, and {cause}."
        )
        return [note("undefined", text)]
    if not error > _YEARS_DIFFER * values["lambda_se"]:
        return []
    from scipy.special import stdtrit  # kept out of start-up

    half = stdtrit(intervals - 1, 0.975) * error
    low, high = (
        brief(end, 3) for end in (max(0, values["lambda"] - half), values["lambda"] + half)
    )
    text = (
        f"The {intervals} intervals between censuses seem to differ by more than sampling error "
        f"explains. Over many such years, the 95% interval of λ is {low} to {high}. A narrower "
        "interval holds only for the years observed."
    )
    # A fault in the records can make years differ, so any such warning comes first.
    return [*model.study.notes, warning("years-differ", text)]


def stacked(model: PopulationModel, options: Options, estimate: Report, stack: "Stack") -> "Drawn":
    from .drawn import Drawn  # kept out of start-up

    eigenvalues, stable, reproductive_value = stack_eigen(stack.parts.matrix)
    first = int((estimate.tables["stages"].column("reproductive_value") > 0).argmax())
    reproductive_value = ratio(
        reproductive_value,
        np.where(reproductive_value[:, [first]] > 1e-12, reproductive_value[:, [first]], np.nan),
    )
    values = summary(eigenvalues)
    roots = np.real(eigenvalues), np.imag(eigenvalues), np.abs(eigenvalues)
    return Drawn(
        values | _in_years(model.step_length, values["lambda"]),
        {
            "stages": np.stack([stable, reproductive_value], axis=-1),
            "eigenvalues": np.stack(roots, axis=-1),
        },
        {_STABLE: stable, _REPRODUCTIVE_VALUE: reproductive_value},
    )


def _in_years(step: StepLength, growth: Array) -> dict[str, Array]:
    return {
        "step_years": np.full(growth.shape, step.years or np.nan),
        "lambda_yearly": step.yearly(growth),
    }


def batch(model: PopulationModel, given: Given) -> Mapping[str, Array]:
    values = stack_summary(model.parts(given).matrix)
    no_error = {"lambda_se": np.full_like(values["lambda"], np.nan)}
    return values | _in_years(model.step_length, values["lambda"]) | no_error


ANALYSIS = Analysis(
    "eigen",
    "Eigen",
    Options,
    compute,
    EXPLANATION,
    batch=batch,
    in_steps=_TIMES,
    needs=("growth rate",),
    pane_needs="structure",
    headlines=("lambda", *tuple(LABELS)[3:9]),
    stacked=stacked,
)
