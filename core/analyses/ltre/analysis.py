"""The options of an LTRE, and its report."""

from dataclasses import dataclass, replace

import numpy as np

from ... import limits
from ...arrays import Array
from ...errors import InputError
from ...models.life_cycle_model import LifeCycleModel
from ...models.members import Members
from ...models.model import Model
from ...models.needs import ensemble_of
from ...monitor import Monitor
from ...options import option, seed_option
from ...report.blocks import Figures, Table, View
from ...report.charts import BarChart, LineChart, Series
from ...report.notes import Note, note, warning
from ...report.report import Report
from ...report.words import brief, signed
from ..analysis import Analysis
from ..meanings import in_words
from . import designs
from .designs import Design
from .intervals import Intervals, bootstrapped

_MOST_BARS = 240
_MOST_RATES = 12
# A share of the range of λ.
_POOR_FIT = 0.2

EXPLANATION = {
    "": "A contribution is a vital rate's difference from the reference (Δ, beside each bar) times "
    "the sensitivity of λ to that rate, taken midway between the two. The contributions add up to "
    "about the difference in λ. In a factorial design the reference and each level are unweighted "
    "means of the treatments, and an interaction is what a treatment adds beyond its main effects. "
    "With replicates, the option 'bootstrap' gives 95% intervals by resampling rows.",
    "Terms": "The exact design changes the rates from the reference's to the treatment's singly, "
    "then in pairs; 'higher order' is the rest, so the terms sum to the true difference in λ.",
    "Variance": "The random design shares out the variance of λ among the members: Var(λ) ≈ Σ "
    "cov(a, b) s(a) s(b), with sensitivities s at the mean. Each bar is one rate's row of that "
    "sum.",
    "Fit": "Predicted is the reference's λ plus all contributions; additive leaves out the "
    "interactions.",
    "Diagonal": "Points far from the diagonal mean that the linear approximation is poor.",
}


@dataclass(frozen=True)
class Options:
    design: str | None = option(
        "choice",
        None,
        "the LTRE design",
        otherwise="factorial with two or more factors, else one-way",
        choices=("one-way", "factorial", "random", "exact"),
    )
    reference: str | None = option(
        "text",
        None,
        "the reference matrix: a treatment, or the mean of all",
        otherwise="the first in the file",
        metavar="NAME|mean",
    )
    order: int = option(
        "integer", 2, "exact design: the highest order of interaction", low=1, high=20
    )
    treatment: str | None = option(
        "text", None, "exact design: the treatment shown in the table 'terms'", metavar="NAME"
    )
    bootstrap: int = option(
        "integer",
        0,
        "how many bootstrap resamples of the replicates, for 95% intervals",
        low=0,
        high=limits.RESAMPLES,
    )
    bootstrap_method: str = option(
        "choice",
        "t",
        "the kind of bootstrap interval; percentile needs many replicates",
        choices=("t", "percentile"),
    )
    seed: int | None = seed_option()


def compute(model: LifeCycleModel, options: Options, monitor: Monitor) -> Report:
    members, pooled_notes = _compared(ensemble_of(model).members, options)
    members.require_sound()
    if len(members.names) < 2 or not members.rate_names:
        raise InputError(
            "an LTRE compares matrices that differ. Give two or more, or name factors with --by."
        )
    kind = options.design or ("factorial" if len(members.factors) > 1 else "one-way")
    options = _with_defaults(options, members, kind)
    members = members.taking(members.level_order)
    design = _design(members, kind, options)
    contributions, growth = design.decompose(members.rates), members.template.growth(members.rates)
    intervals = None
    if options.bootstrap:
        intervals = bootstrapped(
            members, design, options.bootstrap, options.bootstrap_method, options.seed, monitor
        )
    tables = _tables(members, design, contributions, growth, intervals)
    values = {"reference_lambda": float(members.template.growth(design.reference)[0])}
    notes = [
        *(intervals.notes if intervals else ()),
        *ensemble_of(model).member_notes(),
        *pooled_notes,
    ]
    notes += _notes(members, design, contributions, growth, bool(intervals))
    # What the reading and the charts speak of.
    spoken, amounts = design, contributions
    if model.kernel:
        vital_rates = list(map(model.kernel.vital_rate_of, members.rate_names))
        if kind == "exact":
            spoken = designs.exact(members, options.reference, options.order, vital_rates)
            amounts = spoken.decompose(members.rates)
        else:
            spoken, amounts = designs.by_vital_rate(design, contributions, vital_rates)
        title = f"Contributions of the vital rates, against {design.against}"
        tables["contributions_by_rate"] = Table(
            title, spoken.rows, spoken.columns, amounts, shaded=True
        )
    if kind == "random":
        values |= {"variance": float(growth.var()), "approximation": float(contributions.sum())}
        views = [_variance_view(spoken, amounts, values)]
    else:
        views = _bar_views(spoken, amounts, intervals)
    if model.kernel:
        views.append(View("By rate", (tables["contributions_by_rate"],)))
    if kind == "exact":
        name = str(options.treatment)
        if members.names[members.position(name)] not in design.rows:
            raise InputError(f"{name} is the reference. Choose another --treatment.")
        terms = contributions[design.rows.index(name)]
        tables["terms"] = Table.of(f"Terms for {name}", design.columns, {"contribution": terms})
        if len(design.rows) > 1:
            text = f"'terms' is for {name}; see --treatment. 'contributions' has all."
            notes.append(note("terms", text))
    reading = _reading(model, kind, spoken, amounts, values, intervals)
    if by_parameter := ensemble_of(model).by_parameter():
        by_parameter = _compared(by_parameter, options)[0]
        by_parameter = by_parameter.taking(by_parameter.level_order)
        tables["parameters"], own_views, leading = _by_parameter(model, by_parameter, kind, options)
        views += own_views
        reading += leading
    diagonal = _fit_chart(growth, design)
    views += [
        View("Fit", (tables["fit"],), beside=diagonal),
        View("Diagonal", (diagonal,)),
        View("Table", (tables["contributions"],)),
        View("Effects", (tables["effects"],)),
    ]
    return Report(reading, values, tables, tuple(views), tuple(notes), options={"design": kind})


def _compared(members: Members, options: Options) -> tuple[Members, list[Note]]:
    """A pooled matrix can be a reference or a treatment, but has no place in a mean."""
    is_factorial = not options.design and len(members.factors) > 1
    against_mean = options.reference == "mean" and "mean" not in members.names
    if is_factorial or against_mean or options.design in ("factorial", "random"):
        return members.without_pooled(), members.pooled_notes()
    return members, []


def _with_defaults(options: Options, members: Members, kind: str) -> Options:
    """The reference and the treatment are the first in the file, however the levels are shown."""
    if kind in ("factorial", "random"):
        return options
    reference = options.reference or members.names[0]
    treatment = options.treatment or next(name for name in members.names if name != reference)
    return replace(options, reference=reference, treatment=treatment)


def _design(members: Members, kind: str, options: Options) -> Design:
    if kind == "exact":
        return designs.exact(members, options.reference, options.order)
    makers = {"one-way": designs.one_way, "factorial": designs.factorial, "random": designs.random}
    return makers[kind](members, options.reference)


def _by_parameter(
    model: Model, members: Members, kind: str, options: Options
) -> tuple[Table, list[View], str]:
    """The same design over the parameters: its table, its views, and words for the reading."""
    design = _design(members, kind, options)
    contributions = design.decompose(members.rates)
    title = f"Contributions of the parameters, against {design.against}"
    table = Table(title, design.rows, design.columns, contributions, shaded=True)
    sizes = np.abs(np.nan_to_num(contributions)).sum(axis=0)
    name = model.described(design.columns[int(sizes.argmax())])
    leading = f" The parameter that mattered most is {name}." if sizes.any() else ""
    return table, [View("Parameters", (table,))], leading


def _notes(
    members: Members, design: Design, contributions: Array, growth: Array, has_intervals: bool
) -> list[Note]:
    notes = []
    if np.isnan(contributions).any():
        text = "Some contributions are undefined: λ is repeated there, so it has no sensitivities."
        notes.append(warning("repeated-lambda", text))
    miss = float(np.nan_to_num(np.abs(design.predicted - growth)).max())
    if miss > _POOR_FIT * np.ptp(growth) + 1e-9:
        text = (
            f"The contributions miss a true λ by as much as {brief(miss, 2)}: the differences are "
            "too large for this approximation. See the Fit view, and --design exact."
        )
        notes.append(warning("poor-fit", text))
    if not has_intervals and any(len(rows) > 1 for rows in members.replicates):
        text = "These effects may be sampling error: --bootstrap 2000 gives their intervals."
        notes.append(note("bootstrap", text))
    return notes


def _tables(
    members: Members,
    design: Design,
    contributions: Array,
    growth: Array,
    intervals: Intervals | None,
) -> dict[str, Table]:
    def grid(title: str, data: Array) -> Table:
        return Table(title, design.rows, design.columns, data, shaded=True)

    tables = {"contributions": grid(f"Contributions, against {design.against}", contributions)}
    effects = {"effect": contributions.sum(axis=1)}
    fit = {"lambda": growth, "predicted": design.predicted, "additive": design.additive}
    if design.differences is not None:
        tables["differences"] = grid("Differences in the rates", design.differences)
    if intervals:
        for k, end in enumerate(("low", "high")):
            tables[f"contributions_{end}"] = grid(
                f"95% interval: {end} end", intervals.contributions[k]
            )
            effects[f"effect_{end}"], fit[f"lambda_{end}"] = (
                intervals.effects[k],
                intervals.growth[k],
            )
    tables["effects"] = Table.of("Effects on λ", design.rows, effects)
    return tables | {"fit": Table.of("True and predicted λ", members.names, fit)}


def _leading(sizes: Array, most: int = _MOST_RATES) -> list[int]:
    """The positions of the largest few that are not zero, in their own order."""
    sizes = np.nan_to_num(sizes)
    top = np.argsort(-sizes, kind="stable")[:most]
    return sorted(top[sizes[top] > 1e-14].tolist()) or [0]


def _bar_views(design: Design, contributions: Array, intervals: Intervals | None) -> list[View]:
    known = np.nan_to_num(contributions)
    columns, span = _leading(np.abs(known).sum(axis=0)), (float(known.min()), float(known.max()))
    cut = f" (the {_MOST_RATES} largest)" if known.any(axis=0).sum() > _MOST_RATES else ""
    views = []
    for title, section in design.sections.items():
        cells = [(i, j) for j in columns for i in list(section)[: _MOST_BARS // len(columns)]]
        beside = [""] * len(cells)
        if design.differences is not None:
            beside = [f"Δ {signed(design.differences[cell]):<8}" for cell in cells]
        rows, rates = map(list, zip(*cells, strict=True))
        one = len(section) == 1
        subject = next(iter(section.values())) if one else title
        subject = "Contributions to λ" + ("" if subject == "Contributions" else f": {subject}")
        chart = BarChart(
            f"{subject} against {design.against}{cut}",
            tuple(design.columns[j] if one else section[i] for i, j in cells),
            contributions[rows, rates],
            () if one else tuple(design.columns[j] for _, j in cells),
            span,
            tuple(beside) if any(beside) else (),
            intervals=intervals.contributions[:, rows, rates] if intervals else None,
        )
        views.append(View(title, (chart,)))
    return views


def _variance_view(design: Design, contributions: Array, values: dict[str, float]) -> View:
    totals = contributions.sum(axis=1)
    shown = _leading(np.abs(totals))
    bars = BarChart(
        "Contribution to the variance of λ", tuple(design.rows[k] for k in shown), totals[shown]
    )
    labels = {"variance": "variance of λ", "approximation": "sum of contributions"}
    return View("Variance", (Figures.of(values, labels), bars))


def _fit_chart(growth: Array, design: Design) -> LineChart:
    ends = np.array([growth.min(), growth.max()])
    series = (
        Series("perfect fit", ends, ends, "faint"),
        Series("treatment", growth, design.predicted, "points"),
    )
    return LineChart("Predicted against true λ", series, "true λ")


def _reading(
    model: LifeCycleModel,
    kind: str,
    design: Design,
    contributions: Array,
    values: dict[str, float],
    intervals: Intervals | None,
) -> str:
    known = np.nan_to_num(contributions)
    if not known.any() and np.isnan(contributions).any():
        return "λ is repeated, so its difference cannot be shared out. Try --design exact."
    if not known.any():
        return "No rate makes a difference to λ that can be measured."
    j = int(np.abs(known.sum(axis=0) if kind == "random" else np.abs(known).sum(axis=0)).argmax())
    rate = in_words(design.columns[j], model)
    if kind == "random":
        return (
            f"The rate that mattered most is {rate}. It gives {brief(known[:, j].sum(), 3)} of the "
            f"variance in λ, which is {brief(values['variance'], 3)}."
        )
    i = int(np.abs(known.sum(axis=1)).argmax())
    within_error = intervals and intervals.effects[0, i] <= 0 <= intervals.effects[1, i]
    over = "" if np.abs(known[i]).argmax() == j else " overall"
    total = known[i].sum()
    lead = "The largest effect is that " * (len(known) > 1)
    return (
        f"The rate that mattered most{over} is {rate}. {lead}λ is about {brief(abs(total), 3)} "
        f"{'higher' if total > 0 else 'lower'} in {design.rows[i]} than in {design.against}"
        f"{', which is within its error' if within_error else ''}, and this rate gives "
        f"{signed(known[i, j])} of that."
    )


ANALYSIS = Analysis(
    "ltre", "LTRE", Options, compute, EXPLANATION, ("members",), "a set of matrices"
)
