"""A random population of every kind of model that takes a step. Each grows when it is rare.

To bring a new kind under every law, write a function here and add it to KINDS.
"""

from dataclasses import dataclass, field

import censuses
import kernels
import marked_animals
import numpy as np
from popterm.core import build_model

YOUNG_AND_OLD = ["young", "middle", "old"]
PATCHES = ["north", "east", "west"]


@dataclass(frozen=True)
class Population:
    """`survival` and `fertility` name a number that raises each. `stages` are the names that an
    action can take, of which the last breeds."""

    fields: dict
    survival: str
    fertility: str
    stages: list = field(default_factory=list)
    patches: list = field(default_factory=list)
    has_births: bool = True
    takes_density: bool = True
    depends_on_numbers: bool = False


def between(rng, low, high):
    return round(float(rng.uniform(low, high)), 3)


def _numbers(rng, count):
    return rng.integers(5, 25, count).tolist()


def _parameters(rng):
    return {"s": between(rng, 0.55, 0.8), "f": between(rng, 1.1, 1.6)}


def _cycle(rng, fertility="f"):
    stay, grow = between(rng, 0, 0.25), between(rng, 0.5, 0.6)
    return {
        "survival": [[0, 0, 0], [grow, stay, 0], [0, between(rng, 0.55, 0.7), "s"]],
        "fertility": [[0, 0, fertility], [0, 0, 0], [0, 0, 0]],
    }


def _staged(rng, **fields):
    shared = {"initial": _numbers(rng, 3), "parameters": _parameters(rng)}
    census = {"census": str(rng.choice(["pre", "post"]))}
    return {"stages": YOUNG_AND_OLD, **shared, **census, **fields}


def births_and_deaths(rng):
    fields = {"kind": "count", "initial": 30, "birth": "f / 2", "death": "1 - s"}
    return Population({**fields, "parameters": _parameters(rng)}, "s", "f")


def growth_factor(rng):
    fields = {"kind": "count", "initial": 30, "growth": "s + f / 2", "growth_sd": 0.15}
    return Population({**fields, "parameters": _parameters(rng)}, "s", "f", has_births=False)


def lognormal_growth(rng):
    fields = {"kind": "count", "initial": 30, "mu": "log(s + f / 2)", "sigma2": 0.03}
    return Population({**fields, "parameters": _parameters(rng)}, "s", "f", has_births=False)


def series_of_counts(rng):
    logs = np.cumsum(rng.normal(0.15, 0.15, 12)) + rng.normal(0, 0.1, 12)
    fields = {
        "kind": "table",
        "columns": ["step", "count"],
        "rows": [
            [k - 11, round(30 * float(np.exp(one - logs[-1])), 2)] for k, one in enumerate(logs)
        ],
        "time_column": "step",
        "count_column": "count",
        "model": str(rng.choice(["diffusion", "observation-error"])),
        "initial": 30,
        "mu": "log(s + f / 2)",
        "parameters": _parameters(rng),
    }
    return Population(fields, "s", "f", has_births=False)


def matrix(rng):
    return Population(_staged(rng, **_cycle(rng)), "s", "f", YOUNG_AND_OLD)


def whole_matrix(rng):
    survival = _cycle(rng)["survival"]
    fields = _staged(rng, matrix=[[0, 0, "f"], *survival[1:]])
    return Population(fields, "s", "f", YOUNG_AND_OLD)


def crowded_matrix(rng):
    cycle = _cycle(rng, f"2 * f / (1 + n(old) / {between(rng, 20, 60)})")
    limited = {"takes_density": False, "depends_on_numbers": True}
    return Population(_staged(rng, **cycle), "s", "f", YOUNG_AND_OLD, **limited)


def two_sexes(rng):
    sexes = ["young", "male", "female"]
    cycle = {
        "survival": [[0, 0, 0], [0.3, "s", 0], [0.3, 0, "s"]],
        "fertility": [[0, 0, "2 * f * min(1, 5 * n(male) / n(male, female))"], [0] * 3, [0] * 3],
    }
    fields = _staged(rng, **cycle) | {"stages": sexes}
    return Population(fields, "s", "f", sexes, depends_on_numbers=True)


def leslie(rng):
    rates = {"survival": [0.7, "s", "s"], "fertility": [0, 0, "f"], "plus_group": True}
    return Population(_staged(rng, kind="leslie", **rates), "s", "f", YOUNG_AND_OLD)


def stage_durations(rng):
    rates = {"survival": [0.7, 0.8, "s"], "duration": [1, 2, "inf"], "fertility": [0, 0, "f"]}
    return Population(_staged(rng, kind="stages", **rates), "s", "f", YOUNG_AND_OLD)


def life_table(rng):
    fields = {
        "kind": "life-table",
        "lx": [1, 0.85, "s"],
        "mx": [0, 0, "f"],
        "final_survival": 0.6,
        "initial": 15,
        "parameters": _parameters(rng),
    }
    return Population(fields, "s", "f", list(build_model(fields).labels))


def cohort(rng):
    eggs = [[0, *rng.integers(10, 30, rng.integers(1, 4)).tolist()] for _ in range(12)]
    shares = {"immature_survival": "s", "sex_ratio": "f / (f + 15)", "development_time": 1}
    fields = {"kind": "cohort", "eggs": eggs, "initial": 8, "parameters": _parameters(rng) | shares}
    fields["census"] = "pre"  # so that the last class breeds
    return Population(fields, "s", "f", list(build_model(fields).labels))


def set_of_years(rng):
    years = {"wet": _cycle(rng, "1.2 * f"), "dry": _cycle(rng, "0.8 * f")}
    return Population(_staged(rng, kind="set", matrices=years), "s", "f", YOUNG_AND_OLD)


def table_of_rates(rng):
    rows = [[site, between(rng, 0.5, 0.6), between(rng, 0.9, 1.1)] for site in "aabb"]
    recipe = {
        "columns": ["site", "growing", "born"],
        "rates": ["F=f * born", "S=s + 0 * born"],
        "by": ["site"],
        "matrix": "[0 0 F; growing 0 0; 0 0.7 S]",
        "reproduction": ["1,3"],
    }
    return Population(_staged(rng, kind="table", rows=rows, **recipe), "s", "f", YOUNG_AND_OLD)


def census(rng):
    names = (*censuses.STAGES, "dead")
    rows = [
        [names[stage], names[fate], 2 * young + (stage == 2)]
        for stage, fate, young in censuses.transitions(rng, 60)
    ]
    fields = {
        "kind": "census",
        "columns": ["stage", "fate", "offspring"],
        "stages": censuses.STAGES,
        "rows": rows,
        "initial": _numbers(rng, 3),
    }
    return Population(fields, "a[2,1]", "a[1,3]", list(censuses.STAGES))


def recaptures(rng):
    truth = marked_animals.Truth(marked=40, intervals=(1,) * 6, yearly_sd=0.1)
    tallies = marked_animals.histories(truth, rng).groupby("ch").freq.sum()
    recipe = {
        "columns": ["ch", "freq"],
        "rows": [[history, int(count)] for history, count in tallies.items()],
        "survival_by": str(rng.choice(["constant", "time"])),
        "detection_by": "constant",
        "matrix": "[0 0 f; survival 0 0; 0 survival s]",
    }
    return Population(_staged(rng, kind="recapture", **recipe), "s", "f", YOUNG_AND_OLD)


def seasons(rng):
    summer = {
        "name": "summer",
        "stages": ["young", "old"],
        "survival": [[0, 0], [0.8, 0], [0, 0.95]],
        "fertility": [[0, "f"], [0, 0], [0, 0]],
    }
    winter = {
        "name": "winter",
        "stages": ["chick", "yearling", "adult"],
        "survival": [[between(rng, 0.7, 0.8), 0, 0], [0, 0.85, "s"]],
    }
    fields = {"kind": "seasons", "seasons": [summer, winter], "initial": _numbers(rng, 2)}
    return Population({**fields, "parameters": _parameters(rng)}, "s", "f", ["young", "old"])


def kernel(rng):
    fields = {
        **kernels.PLANT,
        "mesh": 20,
        "initial": 40,
        "survival": "s * logistic(1 + 0.8 * size)",
        "growth_sd": 0.7,
        "offspring": "f * exp(-1.5 + 0.4 * size)",
        "parameters": {"g0": 1, "born": 0.1, "born_sd": 0.6, **_parameters(rng)},
    }
    return Population(fields, "s", "f", [":1", "1:"])


def fitted_kernel(rng):
    frame = kernels.census(200, seed=int(rng.integers(1e6))).drop(columns=["id", "year"])
    fields = {
        "kind": "ipm",
        "columns": list(frame.columns),
        "rows": frame.astype(object).where(frame.notna(), "").to_numpy().tolist(),
        "mesh": 20,
        "initial": 40,
        "parameters": {"establishment": 0.15, "survival_0": 0.4},
    }
    return Population(fields, "survival_0", "establishment", [":1", "1:"])


def _patches(rng, **fields):
    dispersal = rng.uniform(0, 0.1, (3, 3)).round(3) * (1 - np.eye(3))
    shared = {"patches": PATCHES, "dispersal": dispersal.tolist(), "correlation": 0.5}
    return {"kind": "metapopulation", **shared, "parameters": _parameters(rng), **fields}


def patches(rng):
    growth = ["s + f / 2", "s + f / 3", "s"]
    fields = _patches(rng, growth=growth, initial=[*_numbers(rng, 2), 0])
    return Population(fields, "s", "f", patches=PATCHES, has_births=False)


def staged_patches(rng):
    fields = _patches(
        rng,
        stages=YOUNG_AND_OLD,
        initial=[_numbers(rng, 3), [0, 4, 6], [0, 0, 0]],
        local={"quality": [1.2, 1, 0.8]},
        **_cycle(rng, "f * quality"),
    )
    return Population(fields, "s", "f", YOUNG_AND_OLD, PATCHES, takes_density=False)


KINDS = {
    make.__name__: make
    for make in (
        *(births_and_deaths, growth_factor, matrix, whole_matrix, crowded_matrix, two_sexes),
        *(leslie, stage_durations, life_table, set_of_years, table_of_rates, census, seasons),
        *(kernel, fitted_kernel, patches, staged_patches, lognormal_growth, series_of_counts),
        *(cohort, recaptures),
    )
}


def growing(kind, rng):
    while True:
        population = KINDS[kind](rng)
        if build_model(population.fields).growth() > 1.03:
            return population
