"""The options of a viability analysis."""

import math
from dataclasses import dataclass

from ... import limits
from ...models.abilities import HasPatches, HasStructure
from ...options import Guess, option, seed_option, threads_option
from ..years import markov_option, weights_option


@dataclass(frozen=True)
class Options:
    runs: int = option("integer", 10_000, "how many futures to simulate", low=1, high=limits.RUNS)
    steps: int = option("integer", 100, "how many steps each runs", low=1, high=limits.RANDOM_STEPS)
    threshold: float = option("number", 1, "a run is quasi-extinct once it is below this", low=0)
    cv: float | None = option(
        "number", None, "environmental stochasticity: a rate's sd over its mean", low=0, high=100
    )
    noise: str | None = option(
        "choice",
        None,
        "how cv is drawn: beta and lognormal, or a clipped normal; else bounded with stages",
        choices=("normal", "bounded"),
    )
    demographic: bool | None = option(
        "flag",
        None,
        "demographic stochasticity: chance in single births and deaths; else on, except for "
        "patches and counts with a growth field",
    )
    poaching: float = option("number", 0, "an added chance of death each step", low=0, high=1)
    cull: float = option(
        "number", 0, "removed each step; negative for releases", low=-1e15, high=1e15
    )
    ceiling: float = option(
        "number", math.inf, "the total of all stages is cut back to this", low=0, infinite=True
    )
    density: str | None = option(
        "choice",
        None,
        "reproduction falls as the total nears the capacity",
        choices=("ricker", "beverton-holt"),
    )
    capacity: float | None = option(
        "number",
        None,
        "the carrying capacity: where density dependence holds the total of all stages",
        low=1e-9,
    )
    catastrophe_probability: float = option(
        "number", 0, "the chance of one each step", low=0, high=1
    )
    catastrophe_survival: float = option(
        "number", Guess(0.5), "the share that survives one", low=0, high=1
    )
    counted: str | None = option(
        "text",
        None,
        "the stages that count toward the threshold; else all",
        metavar="STAGES",
        needs=HasStructure,
    )
    cull_stages: str | None = option(
        "text",
        None,
        "the stages culled or released; else all",
        metavar="STAGES",
        needs=HasStructure,
    )
    weights: str | None = weights_option()
    markov: str | None = markov_option()
    patch_threshold: float = option(
        "number", 1, "a patch below this is unoccupied", low=0, needs=HasPatches
    )
    generation: float | None = option(
        "number",
        None,
        "steps per generation, for the Red List; else the mean age of parents",
        low=0,
    )
    seed: int | None = seed_option()
    threads: int | None = threads_option()
