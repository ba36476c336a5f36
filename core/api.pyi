# Written by `make docs` from the declared options. Change those, not this file.

from collections.abc import Iterable, Mapping, Sequence
from typing import Any, Literal, TypeAlias

from numpy.random import Generator
from numpy.typing import ArrayLike

from .models.model import Model
from .monitor import Monitor
from .report.report import Report

ModelLike: TypeAlias = Model | Mapping[str, Any] | Sequence[Sequence[float | str]] | ArrayLike

def run(
    analysis: str, model: ModelLike, /, *, monitor: Monitor | None = None, **options: Any
) -> Report: ...

__all__ = [
    "eigen",
    "equilibrium",
    "growth",
    "life",
    "ltre",
    "perturb",
    "project",
    "pva",
    "recapture",
    "run",
    "screen",
    "show",
    "simulate",
    "sweep",
    "transient",
    "trend",
]

def show(
    model: ModelLike,
    /,
    *,
    vary: str | Iterable[object] | None = (),
    solve: str | float | Iterable[object] | None = None,
    maximise: str | float | Iterable[object] | None = None,
    minimise: str | float | Iterable[object] | None = None,
    target: str | float | Iterable[object] | None = None,
    draws: int | None = None,
    sample_size: str | float | Iterable[object] | None = None,
    seed: int | Generator | None = None,
    recalibrate: bool | None = False,
    maximize: str | float | Iterable[object] | None = None,
    minimize: str | float | Iterable[object] | None = None,
    monitor: Monitor | None = None,
) -> Report:
    """The model: its matrix, life cycle and parameters.

    `model` is a Model, the fields of one, or a square matrix. An option that is left out
    takes its value from the model's own file, else its default. `monitor` follows long
    work, and can cancel it. Bad input raises InputError.

    A column is where individuals come from, and a row is where they go. The cell
    a[row,column] is how many individuals of the row's stage there are next step for each
    one of the column's stage now: by surviving, or, where marked *, as offspring. So n(t+1)
    = A n(t).

    Options:
        vary: repeat over values of a parameter, vital rate, cell or option (repeatable)
        solve: find the break-even value in this range that meets --target
        maximise: find where in this range --target is highest
        minimise: find where in this range --target is lowest
        target: the result to chart, to solve for, to make best or to rank rates by, such as
            lambda=1
        draws: repeat over so many draws of the uncertain rates, for 95% intervals
        sample_size: uncertainty: how many individuals are behind each stage's rates
        seed: the random seed, which makes a result repeatable (default: a new one)
        recalibrate: make the changed model its own baseline
    """

def trend(
    model: ModelLike,
    /,
    *,
    threshold: float | None = 1,
    steps: int | None = 50,
    zeros: Literal["missed", "extinct"] | None = None,
    seed: int | Generator | None = None,
    vary: str | Iterable[object] | None = (),
    solve: str | float | Iterable[object] | None = None,
    maximise: str | float | Iterable[object] | None = None,
    minimise: str | float | Iterable[object] | None = None,
    target: str | float | Iterable[object] | None = None,
    draws: int | None = None,
    sample_size: str | float | Iterable[object] | None = None,
    recalibrate: bool | None = False,
    maximize: str | float | Iterable[object] | None = None,
    minimize: str | float | Iterable[object] | None = None,
    monitor: Monitor | None = None,
) -> Report:
    """Growth and risk from a series of counts.

    `model` is a Model, the fields of one, or a square matrix. An option that is left out
    takes its value from the model's own file, else its default. `monitor` follows long
    work, and can cancel it. Bad input raises InputError.

    Three models are fitted to the logarithm of the counts. In diffusion, it wanders at
    random, with the mean change μ and the variance σ² per step (Dennis et al. 1991). In
    observation-error, the true number does so, and each count is off by an error of
    variance τ² (Humbert et al. 2009). In ricker, the mean change is r (1 - N/K). Counting
    error inflates the σ² of the other two models and imitates density dependence, so counts
    alone can prove neither.

    Options:
        threshold: the quasi-extinction threshold; 0 means that none is left (default 1)
        steps: the time horizon, in steps after the last count (default 50)
        zeros: what a count of 0 means: the population was missed, or has died out
        seed: the random seed, which makes a result repeatable (default: a new one)
        vary: repeat over values of a parameter, vital rate, cell or option (repeatable)
        solve: find the break-even value in this range that meets --target
        maximise: find where in this range --target is highest
        minimise: find where in this range --target is lowest
        target: the result to chart, to solve for, to make best or to rank rates by, such as
            lambda=1
        draws: repeat over so many draws of the uncertain rates, for 95% intervals
        sample_size: uncertainty: how many individuals are behind each stage's rates
        recalibrate: make the changed model its own baseline
    """

def recapture(
    model: ModelLike,
    /,
    *,
    vary: str | Iterable[object] | None = (),
    solve: str | float | Iterable[object] | None = None,
    maximise: str | float | Iterable[object] | None = None,
    minimise: str | float | Iterable[object] | None = None,
    target: str | float | Iterable[object] | None = None,
    draws: int | None = None,
    sample_size: str | float | Iterable[object] | None = None,
    seed: int | Generator | None = None,
    recalibrate: bool | None = False,
    maximize: str | float | Iterable[object] | None = None,
    minimize: str | float | Iterable[object] | None = None,
    monitor: Monitor | None = None,
) -> Report:
    """Survival and detection from the encounter histories of marked animals.

    `model` is a Model, the fields of one, or a square matrix. An option that is left out
    takes its value from the model's own file, else its default. `monitor` follows long
    work, and can cancel it. Bad input raises InputError.

    An animal that is not seen may be dead, or may have been missed. The Cormack–Jolly–Seber
    model tells the two apart by the animals that were missed and turned up later (Lebreton
    et al. 1992). Survival is the chance of living through a step and staying in the study
    area. Detection is the chance that a living animal is seen at an occasion. Both are
    fitted by maximum likelihood. The model assumes that animals of one group are alike,
    keep their marks, and are caught in a time that is short beside the intervals.

    Options:
        vary: repeat over values of a parameter, vital rate, cell or option (repeatable)
        solve: find the break-even value in this range that meets --target
        maximise: find where in this range --target is highest
        minimise: find where in this range --target is lowest
        target: the result to chart, to solve for, to make best or to rank rates by, such as
            lambda=1
        draws: repeat over so many draws of the uncertain rates, for 95% intervals
        sample_size: uncertainty: how many individuals are behind each stage's rates
        seed: the random seed, which makes a result repeatable (default: a new one)
        recalibrate: make the changed model its own baseline
    """

def screen(
    model: ModelLike,
    /,
    *,
    sort: str | float | Iterable[object] | None = None,
    vary: str | Iterable[object] | None = (),
    solve: str | float | Iterable[object] | None = None,
    maximise: str | float | Iterable[object] | None = None,
    minimise: str | float | Iterable[object] | None = None,
    target: str | float | Iterable[object] | None = None,
    draws: int | None = None,
    sample_size: str | float | Iterable[object] | None = None,
    seed: int | Generator | None = None,
    recalibrate: bool | None = False,
    maximize: str | float | Iterable[object] | None = None,
    minimize: str | float | Iterable[object] | None = None,
    monitor: Monitor | None = None,
) -> Report:
    """One row of figures for each matrix of a set.

    `model` is a Model, the fields of one, or a square matrix. An option that is left out
    takes its value from the model's own file, else its default. `monitor` follows long
    work, and can cancel it. Bad input raises InputError.

    A row per matrix, with the figures of the Eigen and Life panes; life expectancy is from
    the first stage, or in a kernel or a census a recruit's. λ, generation_time, longevity
    and life_expectancy are per step; where steps differ, compare the columns in years. O
    sorts by the cursor's column. Enter opens the row as a model of its own, and M opens the
    mean of all.

    Options:
        sort: the column to sort by; with :down, largest first
        vary: repeat over values of a parameter, vital rate, cell or option (repeatable)
        solve: find the break-even value in this range that meets --target
        maximise: find where in this range --target is highest
        minimise: find where in this range --target is lowest
        target: the result to chart, to solve for, to make best or to rank rates by, such as
            lambda=1
        draws: repeat over so many draws of the uncertain rates, for 95% intervals
        sample_size: uncertainty: how many individuals are behind each stage's rates
        seed: the random seed, which makes a result repeatable (default: a new one)
        recalibrate: make the changed model its own baseline
    """

def ltre(
    model: ModelLike,
    /,
    *,
    design: Literal["one-way", "factorial", "random", "exact"] | None = None,
    reference: str | float | Iterable[object] | None = None,
    order: int | None = 2,
    treatment: str | float | Iterable[object] | None = None,
    bootstrap: int | None = 0,
    bootstrap_method: Literal["t", "percentile"] | None = "t",
    seed: int | Generator | None = None,
    vary: str | Iterable[object] | None = (),
    solve: str | float | Iterable[object] | None = None,
    maximise: str | float | Iterable[object] | None = None,
    minimise: str | float | Iterable[object] | None = None,
    target: str | float | Iterable[object] | None = None,
    draws: int | None = None,
    sample_size: str | float | Iterable[object] | None = None,
    recalibrate: bool | None = False,
    maximize: str | float | Iterable[object] | None = None,
    minimize: str | float | Iterable[object] | None = None,
    monitor: Monitor | None = None,
) -> Report:
    """Life table response experiment: which vital rates made the difference.

    `model` is a Model, the fields of one, or a square matrix. An option that is left out
    takes its value from the model's own file, else its default. `monitor` follows long
    work, and can cancel it. Bad input raises InputError.

    A contribution is a vital rate's difference from the reference (Δ, beside each bar)
    times the sensitivity of λ to that rate, taken midway between the two. The contributions
    add up to about the difference in λ. In a factorial design the reference and each level
    are unweighted means of the treatments, and an interaction is what a treatment adds
    beyond its main effects. With replicates, the option 'bootstrap' gives 95% intervals by
    resampling rows.

    Options:
        design: the LTRE design (default: factorial with two or more factors, else one-way)
        reference: the reference matrix: a treatment, or the mean of all (default: the first
            in the file)
        order: exact design: the highest order of interaction (default 2)
        treatment: exact design: the treatment shown in the table 'terms'
        bootstrap: how many bootstrap resamples of the replicates, for 95% intervals
            (default 0)
        bootstrap_method: the kind of bootstrap interval; percentile needs many replicates
            (default t)
        seed: the random seed, which makes a result repeatable (default: a new one)
        vary: repeat over values of a parameter, vital rate, cell or option (repeatable)
        solve: find the break-even value in this range that meets --target
        maximise: find where in this range --target is highest
        minimise: find where in this range --target is lowest
        target: the result to chart, to solve for, to make best or to rank rates by, such as
            lambda=1
        draws: repeat over so many draws of the uncertain rates, for 95% intervals
        sample_size: uncertainty: how many individuals are behind each stage's rates
        recalibrate: make the changed model its own baseline
    """

def simulate(
    model: ModelLike,
    /,
    *,
    time: float | None = 10,
    runs: int | None = 1,
    max_population: int | None = 200000,
    max_history: int | None = 2000000,
    history: bool | None = False,
    seed: int | Generator | None = None,
    threads: int | None = None,
    vary: str | Iterable[object] | None = (),
    solve: str | float | Iterable[object] | None = None,
    maximise: str | float | Iterable[object] | None = None,
    minimise: str | float | Iterable[object] | None = None,
    target: str | float | Iterable[object] | None = None,
    draws: int | None = None,
    sample_size: str | float | Iterable[object] | None = None,
    recalibrate: bool | None = False,
    maximize: str | float | Iterable[object] | None = None,
    minimize: str | float | Iterable[object] | None = None,
    monitor: Monitor | None = None,
) -> Report:
    """A spatial plant community, event by event.

    `model` is a Model, the fields of one, or a square matrix. An option that is left out
    takes its value from the model's own file, else its default. `monitor` follows long
    work, and can cancel it. Bad input raises InputError.

    Each plant stands still, and dies, grows or reproduces at rates of its own. A plant acts
    on all others within its own stage's radius, and effects add up. Every event is
    simulated, with an exponential wait whose rate is the sum of all rates. The dotted line
    is the total expected without interactions or stress, exp(Qt) n₀, so the gap to it is
    what those do.

    Options:
        time: how long a community runs (default 10)
        runs: how many replicates (default 1)
        max_population: a run stops at this many plants (default 200000)
        max_history: the history stops at this many rows (default 2000000)
        history: add the first run's history as a table
        seed: the random seed, which makes a result repeatable (default: a new one)
        threads: how many cores to use (default: all)
        vary: repeat over values of a parameter, vital rate, cell or option (repeatable)
        solve: find the break-even value in this range that meets --target
        maximise: find where in this range --target is highest
        minimise: find where in this range --target is lowest
        target: the result to chart, to solve for, to make best or to rank rates by, such as
            lambda=1
        draws: repeat over so many draws of the uncertain rates, for 95% intervals
        sample_size: uncertainty: how many individuals are behind each stage's rates
        recalibrate: make the changed model its own baseline
    """

def project(
    model: ModelLike,
    /,
    *,
    steps: int | None = 30,
    time: float | None = 10,
    ceiling: float | None = ...,
    density: Literal["ricker", "beverton-holt", "logistic"] | None = None,
    capacity: float | None = None,
    density_strength: float | None = None,
    crowding: str | float | Iterable[object] | None = None,
    recalibrate: bool | None = False,
    vary: str | Iterable[object] | None = (),
    solve: str | float | Iterable[object] | None = None,
    maximise: str | float | Iterable[object] | None = None,
    minimise: str | float | Iterable[object] | None = None,
    target: str | float | Iterable[object] | None = None,
    draws: int | None = None,
    sample_size: str | float | Iterable[object] | None = None,
    seed: int | Generator | None = None,
    maximize: str | float | Iterable[object] | None = None,
    minimize: str | float | Iterable[object] | None = None,
    baseline: ModelLike | None = None,
    monitor: Monitor | None = None,
) -> Report:
    """Numbers through time.

    `model` is a Model, the fields of one, or a square matrix. An option that is left out
    takes its value from the model's own file, else its default. `monitor` follows long
    work, and can cancel it. Bad input raises InputError. `baseline` is the model that sets
    the strength of density and other yardsticks. By default it is `model` as it was before
    any `with_value`.

    Each step multiplies the numbers by the matrix: n(t+1) = A n(t). Nothing is random.
    Rates that use N, n() or time are worked out anew each step, and the options can limit
    growth as in a PVA. On a log scale (L), steady growth is a straight line, and the stages
    run parallel once the structure has settled.

    Options:
        steps: how many steps to project (default 30)
        time: how long a community runs (default 10)
        ceiling: a ceiling: the total of all stages, or of those in crowding, is cut back to
            this (default inf)
        density: density dependence: reproduction falls toward the carrying capacity
        capacity: the carrying capacity: where the baseline settles under density dependence
        density_strength: the strength c of density dependence, given in place of a capacity
        crowding: the stages that density, a ceiling and a patch's capacity count (default:
            all)
        recalibrate: make the changed model its own baseline
        vary: repeat over values of a parameter, vital rate, cell or option (repeatable)
        solve: find the break-even value in this range that meets --target
        maximise: find where in this range --target is highest
        minimise: find where in this range --target is lowest
        target: the result to chart, to solve for, to make best or to rank rates by, such as
            lambda=1
        draws: repeat over so many draws of the uncertain rates, for 95% intervals
        sample_size: uncertainty: how many individuals are behind each stage's rates
        seed: the random seed, which makes a result repeatable (default: a new one)
    """

def equilibrium(
    model: ModelLike,
    /,
    *,
    steps: int | None = 2000,
    ceiling: float | None = ...,
    density: Literal["ricker", "beverton-holt", "logistic"] | None = None,
    capacity: float | None = None,
    density_strength: float | None = None,
    crowding: str | float | Iterable[object] | None = None,
    recalibrate: bool | None = False,
    vary: str | Iterable[object] | None = (),
    solve: str | float | Iterable[object] | None = None,
    maximise: str | float | Iterable[object] | None = None,
    minimise: str | float | Iterable[object] | None = None,
    target: str | float | Iterable[object] | None = None,
    draws: int | None = None,
    sample_size: str | float | Iterable[object] | None = None,
    seed: int | Generator | None = None,
    maximize: str | float | Iterable[object] | None = None,
    minimize: str | float | Iterable[object] | None = None,
    baseline: ModelLike | None = None,
    monitor: Monitor | None = None,
) -> Report:
    """Where rates that depend on numbers lead: a point, a cycle or chaos.

    `model` is a Model, the fields of one, or a square matrix. An option that is left out
    takes its value from the model's own file, else its default. `monitor` follows long
    work, and can cancel it. Bad input raises InputError. `baseline` is the model that sets
    the strength of density and other yardsticks. By default it is `model` as it was before
    any `with_value`.

    An equilibrium is a set of numbers that one step leaves as they are: n = A(n) n. It is
    stable if small disturbances fade, which they do when every eigenvalue of the step's
    Jacobian lies inside the unit circle. A population need not go there. So it is also
    followed from its starting numbers, to a point, a cycle, chaos, extinction or unbounded
    growth. Where rates depend only on shares, as with two sexes, the shares settle and the
    total grows by λ. The yield is the number that the harvests take in each step at the
    stable equilibrium, or without one their mean in the long run.

    Options:
        steps: how many steps to follow, to see where it goes (default 2000)
        ceiling: a ceiling: the total of all stages, or of those in crowding, is cut back to
            this (default inf)
        density: density dependence: reproduction falls toward the carrying capacity
        capacity: the carrying capacity: where the baseline settles under density dependence
        density_strength: the strength c of density dependence, given in place of a capacity
        crowding: the stages that density, a ceiling and a patch's capacity count (default:
            all)
        recalibrate: make the changed model its own baseline
        vary: repeat over values of a parameter, vital rate, cell or option (repeatable)
        solve: find the break-even value in this range that meets --target
        maximise: find where in this range --target is highest
        minimise: find where in this range --target is lowest
        target: the result to chart, to solve for, to make best or to rank rates by, such as
            lambda=1
        draws: repeat over so many draws of the uncertain rates, for 95% intervals
        sample_size: uncertainty: how many individuals are behind each stage's rates
        seed: the random seed, which makes a result repeatable (default: a new one)
    """

def eigen(
    model: ModelLike,
    /,
    *,
    vary: str | Iterable[object] | None = (),
    solve: str | float | Iterable[object] | None = None,
    maximise: str | float | Iterable[object] | None = None,
    minimise: str | float | Iterable[object] | None = None,
    target: str | float | Iterable[object] | None = None,
    draws: int | None = None,
    sample_size: str | float | Iterable[object] | None = None,
    seed: int | Generator | None = None,
    recalibrate: bool | None = False,
    maximize: str | float | Iterable[object] | None = None,
    minimize: str | float | Iterable[object] | None = None,
    monitor: Monitor | None = None,
) -> Report:
    """Growth rate, stable stage distribution and reproductive value.

    `model` is a Model, the fields of one, or a square matrix. An option that is left out
    takes its value from the model's own file, else its default. `monitor` follows long
    work, and can cancel it. Bad input raises InputError.

    λ is the factor by which the population changes each step, once its structure has
    settled: above 1 it grows, below 1 it shrinks. It is the largest real eigenvalue of the
    matrix A. r = log λ, and the doubling or halving time is log 2 / |r|.

    Options:
        vary: repeat over values of a parameter, vital rate, cell or option (repeatable)
        solve: find the break-even value in this range that meets --target
        maximise: find where in this range --target is highest
        minimise: find where in this range --target is lowest
        target: the result to chart, to solve for, to make best or to rank rates by, such as
            lambda=1
        draws: repeat over so many draws of the uncertain rates, for 95% intervals
        sample_size: uncertainty: how many individuals are behind each stage's rates
        seed: the random seed, which makes a result repeatable (default: a new one)
        recalibrate: make the changed model its own baseline
    """

def perturb(
    model: ModelLike,
    /,
    *,
    cell: str | float | Iterable[object] | None = None,
    delta: float | None = None,
    vary: str | Iterable[object] | None = (),
    solve: str | float | Iterable[object] | None = None,
    maximise: str | float | Iterable[object] | None = None,
    minimise: str | float | Iterable[object] | None = None,
    target: str | float | Iterable[object] | None = None,
    draws: int | None = None,
    sample_size: str | float | Iterable[object] | None = None,
    seed: int | Generator | None = None,
    recalibrate: bool | None = False,
    maximize: str | float | Iterable[object] | None = None,
    minimize: str | float | Iterable[object] | None = None,
    monitor: Monitor | None = None,
) -> Report:
    """Sensitivity and elasticity of the growth rate.

    `model` is a Model, the fields of one, or a square matrix. An option that is left out
    takes its value from the model's own file, else its default. `monitor` follows long
    work, and can cancel it. Bad input raises InputError.

    Sensitivity is the change in λ per unit change in a vital rate: sᵢⱼ = ∂λ/∂aᵢⱼ = vᵢ wⱼ /
    (v·w), with reproductive value v and stable stage distribution w. Elasticity is the same
    in proportions: eᵢⱼ = (aᵢⱼ/λ) sᵢⱼ. An elasticity of 0.2 means that 1% more of the rate
    gives 0.2% more λ.

    Options:
        cell: a matrix cell, for the exact response of λ and its second derivatives
        delta: finite differences: add this to each cell in turn and recompute λ
        vary: repeat over values of a parameter, vital rate, cell or option (repeatable)
        solve: find the break-even value in this range that meets --target
        maximise: find where in this range --target is highest
        minimise: find where in this range --target is lowest
        target: the result to chart, to solve for, to make best or to rank rates by, such as
            lambda=1
        draws: repeat over so many draws of the uncertain rates, for 95% intervals
        sample_size: uncertainty: how many individuals are behind each stage's rates
        seed: the random seed, which makes a result repeatable (default: a new one)
        recalibrate: make the changed model its own baseline
    """

def transient(
    model: ModelLike,
    /,
    *,
    steps: int | None = 30,
    tolerance: float | None = 0.01,
    vary: str | Iterable[object] | None = (),
    solve: str | float | Iterable[object] | None = None,
    maximise: str | float | Iterable[object] | None = None,
    minimise: str | float | Iterable[object] | None = None,
    target: str | float | Iterable[object] | None = None,
    draws: int | None = None,
    sample_size: str | float | Iterable[object] | None = None,
    seed: int | Generator | None = None,
    recalibrate: bool | None = False,
    maximize: str | float | Iterable[object] | None = None,
    minimize: str | float | Iterable[object] | None = None,
    monitor: Monitor | None = None,
) -> Report:
    """Transient dynamics: short-term booms and busts.

    `model` is a Model, the fields of one, or a square matrix. An option that is left out
    takes its value from the model's own file, else its default. `monitor` follows long
    work, and can cancel it. Bad input raises InputError.

    A population away from its stable stage distribution grows faster or slower than λ for a
    while. To see that alone, the matrix is divided by λ and the start n scaled to a total
    of 1. The curve is the total of (A/λ)ᵗ n, so 1 means 'just as a stable population would
    be'. The bounds are the least and greatest totals over all starts; both come from a
    start with everyone in one stage.

    Options:
        steps: how many steps to show (default 30)
        tolerance: how near λ growth must stay to count as converged (default 0.01)
        vary: repeat over values of a parameter, vital rate, cell or option (repeatable)
        solve: find the break-even value in this range that meets --target
        maximise: find where in this range --target is highest
        minimise: find where in this range --target is lowest
        target: the result to chart, to solve for, to make best or to rank rates by, such as
            lambda=1
        draws: repeat over so many draws of the uncertain rates, for 95% intervals
        sample_size: uncertainty: how many individuals are behind each stage's rates
        seed: the random seed, which makes a result repeatable (default: a new one)
        recalibrate: make the changed model its own baseline
    """

def life(
    model: ModelLike,
    /,
    *,
    start: str | float | Iterable[object] | None = None,
    ages: int | None = None,
    vary: str | Iterable[object] | None = (),
    solve: str | float | Iterable[object] | None = None,
    maximise: str | float | Iterable[object] | None = None,
    minimise: str | float | Iterable[object] | None = None,
    target: str | float | Iterable[object] | None = None,
    draws: int | None = None,
    sample_size: str | float | Iterable[object] | None = None,
    seed: int | Generator | None = None,
    recalibrate: bool | None = False,
    maximize: str | float | Iterable[object] | None = None,
    minimize: str | float | Iterable[object] | None = None,
    monitor: Monitor | None = None,
) -> Report:
    """The life table, R0, generation times, life span and maturity.

    `model` is a Model, the fields of one, or a square matrix. An option that is left out
    takes its value from the model's own file, else its default. `monitor` follows long
    work, and can cancel it. Bad input raises InputError.

    The matrix is split into survival U and reproduction F. N = (I - U)⁻¹ holds the steps
    that an individual can expect to spend in each stage. A step that is begun counts in
    full. Counted just before breeding, lives begin at age 1, as the first year's deaths are
    in F. Counted just after, they begin at birth, and only those who survive a step breed
    in it.

    Options:
        start: the stage in which a life begins, or in a kernel the size; newborn is the
            stages that offspring enter, in their shares (default: the first, or a
            newborn's)
        ages: the last age of the lx and mx schedules (default: where lx falls below 1e-6)
        vary: repeat over values of a parameter, vital rate, cell or option (repeatable)
        solve: find the break-even value in this range that meets --target
        maximise: find where in this range --target is highest
        minimise: find where in this range --target is lowest
        target: the result to chart, to solve for, to make best or to rank rates by, such as
            lambda=1
        draws: repeat over so many draws of the uncertain rates, for 95% intervals
        sample_size: uncertainty: how many individuals are behind each stage's rates
        seed: the random seed, which makes a result repeatable (default: a new one)
        recalibrate: make the changed model its own baseline
    """

def pva(
    model: ModelLike,
    /,
    *,
    runs: int | None = 10000,
    steps: int | None = 100,
    threshold: float | None = 1,
    poaching: float | None = 0,
    cull: float | None = 0,
    cv: float | None = None,
    noise: Literal["normal", "bounded"] | None = None,
    demographic: bool | None = None,
    ceiling: float | None = ...,
    density: Literal["ricker", "beverton-holt", "logistic"] | None = None,
    capacity: float | None = None,
    density_strength: float | None = None,
    crowding: str | float | Iterable[object] | None = None,
    recalibrate: bool | None = False,
    catastrophe_probability: float | None = 0,
    catastrophe_survival: float | None = 0.5,
    catastrophe_extent: Literal["regional", "local"] | None = "regional",
    counted: str | float | Iterable[object] | None = None,
    cull_stages: str | float | Iterable[object] | None = None,
    weights: str | float | Iterable[object] | None = None,
    markov: str | float | Iterable[object] | None = None,
    patch_threshold: float | None = 1,
    generation: float | None = None,
    judge_from: float | None = None,
    seed: int | Generator | None = None,
    threads: int | None = None,
    vary: str | Iterable[object] | None = (),
    solve: str | float | Iterable[object] | None = None,
    maximise: str | float | Iterable[object] | None = None,
    minimise: str | float | Iterable[object] | None = None,
    target: str | float | Iterable[object] | None = None,
    draws: int | None = None,
    sample_size: str | float | Iterable[object] | None = None,
    maximize: str | float | Iterable[object] | None = None,
    minimize: str | float | Iterable[object] | None = None,
    baseline: ModelLike | None = None,
    monitor: Monitor | None = None,
) -> Report:
    """Population viability analysis: the risk of quasi-extinction.

    `model` is a Model, the fields of one, or a square matrix. An option that is left out
    takes its value from the model's own file, else its default. `monitor` follows long
    work, and can cancel it. Bad input raises InputError. `baseline` is the model that sets
    the strength of density and other yardsticks. By default it is `model` as it was before
    any `with_value`.

    Many futures are simulated. Each step draws environmental stochasticity (good and bad
    years, shared by all), then demographic stochasticity (the chance in single births and
    deaths), catastrophes, dispersal, actions, the cull, and capacities or the ceiling. A
    run is quasi-extinct from the first census strictly below the threshold, even if it
    recovers. Risk = such runs / all runs; its interval (Wilson's, 95%) covers the luck of
    the simulation only; --draws adds error in the vital rates. Red List criterion E: CR at
    50% within 10 years or 3 generations, EN at 20% within 20 years or 5 generations, VU at
    10% within 100 years.

    Options:
        runs: how many replicate runs to simulate (default 10000)
        steps: the time horizon, in steps (default 100)
        threshold: the quasi-extinction threshold, which a run must fall below; 0 means that
            none is left (default 1)
        poaching: extra mortality, as a probability each step (default 0)
        cull: the harvest: individuals removed each step, or if negative released (default
            0)
        cv: environmental stochasticity, as each vital rate's coefficient of variation
        noise: the distribution under cv; bounded is beta for survival and lognormal for
            fertility (default: bounded for models with stages)
        demographic: demographic stochasticity, the chance in single births and deaths
            (default: on, except for patches and for a count model with a growth factor)
        ceiling: a ceiling: the total of all stages, or of those in crowding, is cut back to
            this (default inf)
        density: density dependence: reproduction falls toward the carrying capacity
        capacity: the carrying capacity: where the baseline settles under density dependence
        density_strength: the strength c of density dependence, given in place of a capacity
        crowding: the stages that density, a ceiling and a patch's capacity count (default:
            all)
        recalibrate: make the changed model its own baseline
        catastrophe_probability: the probability of a catastrophe each step (default 0)
        catastrophe_survival: the share that survives a catastrophe (default 0.5)
        catastrophe_extent: whether a catastrophe strikes all patches at once, or each has
            its own (default regional)
        counted: the stages that count toward the threshold (default: all)
        cull_stages: the stages culled or released (default: all)
        weights: the probability of each matrix in a random environment (default: equal)
        markov: Markov chain of environments: the probability of each matrix (row) after
            each (column)
        patch_threshold: the local extinction threshold of a patch (default 1)
        generation: the generation length in steps, for the Red List (default: the
            baseline's mean age of parents)
        judge_from: the time from which a fall below the threshold counts (default: the
            start, or the last release where the runs start below the threshold)
        seed: the random seed, which makes a result repeatable (default: a new one)
        threads: how many cores to use (default: all)
        vary: repeat over values of a parameter, vital rate, cell or option (repeatable)
        solve: find the break-even value in this range that meets --target
        maximise: find where in this range --target is highest
        minimise: find where in this range --target is lowest
        target: the result to chart, to solve for, to make best or to rank rates by, such as
            lambda=1
        draws: repeat over so many draws of the uncertain rates, for 95% intervals
        sample_size: uncertainty: how many individuals are behind each stage's rates
    """

def growth(
    model: ModelLike,
    /,
    *,
    steps: int | None = 200000,
    weights: str | float | Iterable[object] | None = None,
    markov: str | float | Iterable[object] | None = None,
    seed: int | Generator | None = None,
    vary: str | Iterable[object] | None = (),
    solve: str | float | Iterable[object] | None = None,
    maximise: str | float | Iterable[object] | None = None,
    minimise: str | float | Iterable[object] | None = None,
    target: str | float | Iterable[object] | None = None,
    draws: int | None = None,
    sample_size: str | float | Iterable[object] | None = None,
    recalibrate: bool | None = False,
    maximize: str | float | Iterable[object] | None = None,
    minimize: str | float | Iterable[object] | None = None,
    monitor: Monitor | None = None,
) -> Report:
    """The stochastic growth rate over good and bad years.

    `model` is a Model, the fields of one, or a square matrix. An option that is left out
    takes its value from the model's own file, else its default. `monitor` follows long
    work, and can cancel it. Bad input raises InputError.

    Environmental stochasticity: each step takes one of the matrices at random. The
    stochastic growth rate log λs is the long-run mean of log(N(t+1)/N(t)): what almost
    every population does. It lies below the log of the mean matrix's λ, unless years come
    in spells. Its standard error comes from long stretches of the sequence, so it allows
    for autocorrelation. Tuljapurkar's approximation, log λ - Σ cov(a, b) s(a) s(b) / 2λ²,
    assumes small variation and independent years.

    Options:
        steps: how many random environments to average over (default 200000)
        weights: the probability of each matrix in a random environment (default: equal)
        markov: Markov chain of environments: the probability of each matrix (row) after
            each (column)
        seed: the random seed, which makes a result repeatable (default: a new one)
        vary: repeat over values of a parameter, vital rate, cell or option (repeatable)
        solve: find the break-even value in this range that meets --target
        maximise: find where in this range --target is highest
        minimise: find where in this range --target is lowest
        target: the result to chart, to solve for, to make best or to rank rates by, such as
            lambda=1
        draws: repeat over so many draws of the uncertain rates, for 95% intervals
        sample_size: uncertainty: how many individuals are behind each stage's rates
        recalibrate: make the changed model its own baseline
    """

def sweep(
    model: ModelLike,
    /,
    *,
    vary: str | Iterable[object] | None = (),
    solve: str | float | Iterable[object] | None = None,
    maximise: str | float | Iterable[object] | None = None,
    minimise: str | float | Iterable[object] | None = None,
    target: str | float | Iterable[object] | None = None,
    analysis: Literal[
        "show",
        "trend",
        "recapture",
        "screen",
        "ltre",
        "simulate",
        "project",
        "equilibrium",
        "eigen",
        "perturb",
        "transient",
        "life",
        "pva",
        "growth",
    ]
    | None = None,
    draws: int | None = None,
    sample_size: str | float | Iterable[object] | None = None,
    seed: int | Generator | None = None,
    recalibrate: bool | None = False,
    maximize: str | float | Iterable[object] | None = None,
    minimize: str | float | Iterable[object] | None = None,
    monitor: Monitor | None = None,
) -> Report:
    """A curve or a map of any value, as the model's [sweep] table sets it up.

    `model` is a Model, the fields of one, or a square matrix. An option that is left out
    takes its value from the model's own file, else its default. `monitor` follows long
    work, and can cancel it. Bad input raises InputError.

    The analysis is run again at every value of one or two numbers, all else staying as it
    is. X and Y choose what varies, Z what is shown, w finds the break-even point exactly,
    and M the highest or the lowest. The arrows move a cursor that reads off values, and
    Enter applies them to the model.

    Options:
        vary: repeat over values of a parameter, vital rate, cell or option (repeatable)
        solve: find the break-even value in this range that meets --target
        maximise: find where in this range --target is highest
        minimise: find where in this range --target is lowest
        target: the result to chart, to solve for, to make best or to rank rates by, such as
            lambda=1
        analysis: the analysis to repeat (default: one that gives the target)
        draws: repeat over so many draws of the uncertain rates, for 95% intervals
        sample_size: uncertainty: how many individuals are behind each stage's rates
        seed: the random seed, which makes a result repeatable (default: a new one)
        recalibrate: make the changed model its own baseline
    """
