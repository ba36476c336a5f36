"""The options of a viability analysis."""

from dataclasses import dataclass

from ... import limits
from ...options import Guess, option, recalibrate_option, seed_option, threads_option
from ..stepwise import (
    capacity_option,
    ceiling_option,
    crowding_option,
    density_option,
    strength_option,
)
from ..years import markov_option, weights_option


@dataclass(frozen=True)
class Options:
    runs: int = option(
        "integer",
        10_000,
        "how many replicate runs to simulate",
        low=1,
        high=limits.RUNS,
        group="Runs",
    )
    steps: int = option(
        "integer", 100, "the time horizon, in steps", low=1, high=limits.RANDOM_STEPS, group="Runs"
    )
    threshold: float = option(
        "number",
        1,
        "the quasi-extinction threshold, which a run must fall below; 0 means that none is left",
        low=0,
        group="Extinction",
    )
    poaching: float = option(
        "number",
        0,
        "extra mortality, as a probability each step",
        low=0,
        high=1,
        group="Removals and releases",
    )
    cull: float = option(
        "number",
        0,
        "the harvest: individuals removed each step, or if negative released",
        low=-1e15,
        high=1e15,
        group="Removals and releases",
    )
    cv: float | None = option(
        "number",
        None,
        "environmental stochasticity, as each vital rate's coefficient of variation",
        low=0,
        high=100,
        group="Stochasticity",
    )
    noise: str | None = option(
        "choice",
        None,
        "the distribution under cv; bounded is beta for survival and lognormal for fertility",
        otherwise="bounded for models with stages",
        choices=("normal", "bounded"),
        group="Stochasticity",
    )
    demographic: bool | None = option(
        "flag",
        None,
        "demographic stochasticity, the chance in single births and deaths",
        otherwise="on, except for patches and for a count model with a growth factor",
        group="Stochasticity",
    )
    ceiling: float = ceiling_option("Carrying capacity")
    density: str | None = density_option("Carrying capacity")
    capacity: float | None = capacity_option("Carrying capacity")
    density_strength: float | None = strength_option("Carrying capacity")
    crowding: str | None = crowding_option("Carrying capacity")
    recalibrate: bool = recalibrate_option()
    catastrophe_probability: float = option(
        "number",
        0,
        "the probability of a catastrophe each step",
        low=0,
        high=1,
        group="Catastrophes",
    )
    catastrophe_survival: float = option(
        "number",
        Guess(0.5),
        "the share that survives a catastrophe",
        low=0,
        high=1,
        group="Catastrophes",
    )
    catastrophe_extent: str = option(
        "choice",
        "regional",
        "whether a catastrophe strikes all patches at once, or each has its own",
        choices=("regional", "local"),
        needs="patches",
        group="Catastrophes",
    )
    counted: str | None = option(
        "text",
        None,
        "the stages that count toward the threshold",
        otherwise="all",
        metavar="STAGES",
        needs="structure",
        group="Extinction",
    )
    cull_stages: str | None = option(
        "text",
        None,
        "the stages culled or released",
        otherwise="all",
        metavar="STAGES",
        needs="structure",
        group="Removals and releases",
    )
    weights: str | None = weights_option("Stochasticity")
    markov: str | None = markov_option("Stochasticity")
    patch_threshold: float = option(
        "number",
        1,
        "the local extinction threshold of a patch",
        low=0,
        needs="patches",
        group="Extinction",
    )
    generation: float | None = option(
        "number",
        None,
        "the generation length in steps, for the Red List",
        otherwise="the baseline's mean age of parents",
        low=0,
        group="Extinction",
    )
    judge_from: float | None = option(
        "number",
        None,
        "the time from which a fall below the threshold counts",
        otherwise="the start, or the last release where the runs start below the threshold",
        metavar="TIME",
        group="Extinction",
    )
    seed: int | None = seed_option("Runs")
    threads: int | None = threads_option("Runs")
