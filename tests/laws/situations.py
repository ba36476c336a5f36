"""A population crossed at random with limits, actions, catastrophes, noise and uncertainty.

To bring a new option under every law, add it to one of the functions here.
"""

import os
from dataclasses import dataclass, replace
from functools import cached_property
from zlib import crc32

import numpy as np
import pytest
from popterm import core
from populations import KINDS, Population, between, growing

# `make laws` gives a fresh seed and many rounds. A failure's name holds the seed that repeats it.
FIRST_SEED, ROUNDS = int(os.environ.get("LAWS_SEED", 0)), int(os.environ.get("LAWS_ROUNDS", 1))
SEEDS = range(FIRST_SEED, FIRST_SEED + ROUNDS)
STEPS, RUNS = 12, 600


def for_kinds(*kinds):
    """Run a law on these kinds, or on all. It takes the fixtures `situation` and `rng`."""
    cases = [(kind, seed) for kind in kinds or KINDS for seed in SEEDS]
    return pytest.mark.parametrize(("kind", "seed"), cases)


def all_but(*kinds):
    return for_kinds(*(kind for kind in KINDS if kind not in kinds))


for_seeds = pytest.mark.parametrize("seed", SEEDS)


def generator(name, seed):
    return np.random.default_rng([crc32(name.encode()), seed])


@dataclass(frozen=True)
class Situation:
    """`limits` are the options that project, pva and equilibrium share, and `noise` is pva's."""

    population: Population
    limits: dict
    actions: list
    catastrophes: list
    noise: dict

    @cached_property
    def model(self):
        lists = {"actions": self.actions or None, "catastrophes": self.catastrophes or None}
        return core.build_model({**self.population.fields, **lists})

    def but(self, **changes):
        return replace(self, **changes)

    def with_fields(self, **fields):
        return self.but(population=replace(self.population, fields=self.population.fields | fields))

    def options(self, analysis):
        if analysis == "equilibrium":
            return {"steps": 400, **self.limits}
        random = {"runs": RUNS, "seed": 1, **self.noise} if analysis == "pva" else {}
        return {"steps": STEPS, **self.limits, **random}

    def run(self, analysis, model=None, **options):
        return core.run(analysis, model or self.model, **self.options(analysis) | options)

    def lowered(self, name, factor=0.93):
        return self.model.with_value(name, self.model.value(name) * factor)


def maybe(rng, chance=0.5, **settings):
    return settings if rng.random() < chance else {}


def one_of(rng, items):
    return items[rng.integers(len(items))]


def density(population, rng, forms=("ricker", "beverton-holt", "logistic")):
    """A density where the kind takes one, else a ceiling."""
    if not population.takes_density:
        return {"ceiling": between(rng, 150, 300)}
    return {"density": one_of(rng, forms), "capacity": between(rng, 80, 200)}


def _limits(population, rng):
    limits = maybe(rng, **density(population, rng)) | maybe(rng, 0.3, ceiling=between(rng, 60, 150))
    if limits and population.stages:
        limits |= maybe(rng, 0.4, crowding=population.stages[-1])
    return limits


def _who(population, rng):
    stages = [str(one) for one in rng.permutation(population.stages)[: rng.integers(1, 3)]]
    who = maybe(rng, 0.7, stages=stages) if population.stages else {}
    return who | (maybe(rng, patch=one_of(rng, population.patches)) if population.patches else {})


def harvest(population, rng):
    amount = maybe(rng, number=between(rng, 0.2, 1)) or {"share": between(rng, 0.005, 0.03)}
    floors = maybe(rng, 0.25, keep=between(rng, 1, 10)) | maybe(rng, 0.15, above=10)
    return {"do": "harvest", **amount, **_who(population, rng), **floors}


def release(population, rng):
    who = _who(population, rng)
    mix = maybe(rng, mix=rng.integers(1, 5, len(who["stages"])).tolist()) if "stages" in who else {}
    losses = maybe(rng, survival=between(rng, 0.3, 0.9))
    return {"do": "release", "number": between(rng, 1, 5), **who, **mix, **losses}


def move(population, rng):
    source, target = map(str, rng.permutation(population.patches)[:2])
    losses = maybe(rng, survival=between(rng, 0.3, 0.9))
    return harvest(population, rng) | {"do": "move", "patch": source, "to": target, **losses}


def catastrophe(population, rng):
    chances = {"probability": between(rng, 0.02, 0.15), "survival": between(rng, 0.6, 0.95)}
    broods = maybe(rng, reproduction=between(rng, 0, 0.8)) if population.has_births else {}
    extent = maybe(rng, extent="local") if population.patches else {}
    return {**chances, **_who(population, rng), **broods, **extent}


def situation_of(kind, rng):
    population = growing(kind, rng)
    makers = [harvest, release, *([move] if population.patches else [])]
    actions = [make(population, rng) for make in makers if rng.random() < 0.5]
    catastrophes = [catastrophe(population, rng) for _ in range(one_of(rng, [0, 0, 1, 2]))]
    noise = maybe(rng, cv=between(rng, 0.05, 0.3)) | maybe(rng, 0.3, demographic=rng.random() < 0.5)
    situation = Situation(population, _limits(population, rng), actions, catastrophes, noise)
    if takes_spreads(kind) and rng.random() < 0.4:
        sds = {"s": {"distribution": "beta", "sd": 0.02}, "f": {"sd": 0.15}}
        return situation.with_fields(variation=sds)
    return situation


def takes_spreads(kind):
    return kind not in ("set_of_years", "table_of_rates", "census", "fitted_kernel")


def uncertain(situation):
    """The model with something that is not known of its rates."""
    fields = situation.population.fields
    if fields.get("kind") in ("census", "cohort") or {"size_next", "count"} & {
        *fields.get("columns", ())
    }:
        return situation.model
    if fields.get("kind") == "table":
        return situation.with_fields(sample_size=300).model
    return situation.model.with_value("f.se", 0.05)
