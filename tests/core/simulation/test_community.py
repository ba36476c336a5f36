import os
import subprocess
import sys

import numpy as np
import pytest
from popterm.core import Cancelled, InputError, Monitor, build_model, project, show, simulate
from popterm.core.simulation.community import kernel as k
from popterm.core.simulation.community.runs import Run
from popterm.data import load
from pytest import approx


def one_stage(boundary="reflect", side=100, **rates):
    species = [{"name": "p", "stages": ["a"], **rates}]
    return build_model(
        kind="community", species=species, boundary=boundary, width=side, height=side
    )


def tangle(boundary):
    """Two species with unequal radii, one wider than the arena, acting on every rate."""
    species = [
        {"name": "a", "stages": ["y", "o"], "death": [1, 0.3], "growth": 1, "reproduction": [0, 3],
         "initial": 40, "radius": [0.3, 2.5], "stress": [1, 0], "dispersal": 3},
        {"name": "b", "stages": ["o"], "death": 0.5, "reproduction": 1, "initial": 9, "radius": 14,
         "kernel": "uniform"},
    ]  # fmt: skip
    effects = [
        ("a.y", "a.y", "death", -0.4),
        ("a.y", "a.o", "growth", -0.07),
        ("a.o", "a.o", "death", -0.03),
        ("a.o", "b.o", "reproduction", 0.05),
        ("b.o", "b.o", "death", -0.04),
        ("b", "a", "death", 0.01),
    ]
    interactions = [dict(zip(("on", "by", "rate", "effect"), row, strict=True)) for row in effects]
    return effects, build_model(
        kind="community",
        width=23,
        height=11,
        boundary=boundary,
        species=species,
        interactions=interactions,
    )


@pytest.mark.parametrize("boundary", ["reflect", "absorb", "wrap"])
def test_rates_match_a_brute_force_recount_after_many_events(boundary):
    effects, model = tangle(boundary)
    run = Run(model.community, np.array([0.0, 40]), 1, 0, 10**6).finish()
    slots = np.flatnonzero(run.links[:, k.GROUP] >= 0)
    places, names = run.plants[slots, :2], np.array(model.labels)[run.links[slots, k.GROUP]]
    assert run.state[k.EVENTS] > 20_000 and len(set(names)) == 3
    assert ((places >= 0) & (places <= (23, 11))).all()
    apart = np.abs(places[:, None] - places)
    apart = np.minimum(apart, (23, 11) - apart) if boundary == "wrap" else apart
    radii = [{"a.y": 0.3, "a.o": 2.5, "b.o": 14}[name] for name in names]
    near = (np.hypot(*apart.T) < radii) & ~np.eye(len(slots), dtype=bool)
    own = {"a.y": (1, 1, 0), "a.o": (0.3, 0, 3), "b.o": (0.5, 0, 1)}
    rates = np.array([own[name] for name in names], dtype=float)
    rates[:, 0] += (names == "a.y") * places[:, 0] / 23
    for on, by, rate, effect in effects:
        neighbours = near[:, np.char.startswith(names, by)].sum(axis=1) * np.char.startswith(
            names, on
        )
        column = ("death", "growth", "reproduction").index(rate)
        rates[:, column] += neighbours * (-effect if rate == "death" else effect)
    assert run.plants[slots, 2:] == approx(rates, abs=1e-9)
    assert run.tree[1] == approx(rates.clip(0).sum())


def test_mean_and_extinction_match_the_linear_birth_death_process():
    model, runs = one_stage(death=1, reproduction=1.5, initial=2), 3000
    finals = np.array(
        [
            Run(model.community, np.array([0.0, 2]), 1, n, 10**6).finish().counts[0]
            for n in range(runs)
        ]
    )
    gone = ((np.e - 1) / (1.5 * np.e - 1)) ** 2
    assert (finals == 0).mean() == approx(gone, abs=4.5 * np.sqrt(gone * (1 - gone) / runs))
    assert finals.mean() == approx(2 * np.e, abs=4.5 * np.sqrt(2 * 5 * np.e * (np.e - 1) / runs))
    assert simulate(model, time=2, runs=runs, seed=1).values["final_total"] == approx(finals.mean())


def test_the_projection_in_closed_form():
    species = {
        "name": "p",
        "stages": ["y", "o"],
        "death": [1, 1],
        "growth": 1,
        "reproduction": [0, 6],
        "initial": [2, 1],
    }
    report = project({"kind": "community", "species": [species]}, time=3)
    assert report.values["r"] == approx(1)
    assert report.tables["abundance"].to_pandas().loc[2].tolist() == approx(
        np.exp(2) * np.array([2, 1])
    )


def offspring_places(kernel, boundary="wrap", side=1000):
    species = {
        "name": "p",
        "stages": ["seed", "old"],
        "reproduction": [0, 5000],
        "initial": [0, 1],
        "dispersal": [9, 2],
        "kernel": kernel,
    }
    model = {
        "kind": "community",
        "species": [species],
        "width": side,
        "height": side,
        "boundary": boundary,
    }
    report = simulate(model, time=1, seed=1, history=True)
    return report.tables["history"].to_pandas()[["x", "y"]].to_numpy(), report.values["events"]


def test_dispersal_kernels_and_the_absorbing_edge():
    places, _ = offspring_places("exponential")
    moves = (places[1:] - places[0] + 500) % 1000 - 500
    assert (np.hypot(*moves.T).mean(), np.hypot(*moves.T).std()) == approx((2, 2), rel=0.07)
    assert moves.mean(axis=0) == approx(0, abs=0.12)
    assert offspring_places("uniform")[0].std(axis=0) == approx(1000 / 12**0.5, rel=0.03)
    kept, events = offspring_places("exponential", "absorb", side=1)
    assert len(kept) < events / 2 < 3000


def test_the_history_recounts_to_the_abundance_and_continues():
    model = load("example:nurse-plants")
    short, long = (simulate(model, time=time, seed=2, history=True) for time in (4, 9))
    before, after = (report.tables["history"].to_pandas() for report in (short, long))
    assert after[after.entry <= 4].drop(columns="exit").equals(before.drop(columns="exit"))
    assert before.entry.max() <= 4 and before.exit.max() <= 4
    there = after[(after.entry <= 6) & ~(after.exit <= 6)].stage.value_counts().to_dict()
    assert there == long.tables["abundance"].to_pandas().loc[6].to_dict()


def test_one_seed_gives_one_result_on_any_number_of_threads():
    model = load("example:two-species")
    one, many = (
        simulate(model, time=2, runs=9, seed=1, threads=n).to_dict()["tables"] for n in (1, 3)
    )
    assert one == many


def test_the_population_and_the_history_stop_at_their_limits():
    report = simulate(
        load("example:malthus"), time=100, max_population=5000, max_history=900, seed=1
    )
    assert report.values["final_total"] == report.tables["abundance"].data[-1, 0] == 5000
    assert "5,000" in report.notes[0] and "900 rows" in report.notes[1]
    assert len(report.timelapse.rows) == 900


def test_an_endless_run_can_be_cancelled():
    def on_progress(fraction, _):
        if fraction > 0:
            monitor.stop.set()

    monitor = Monitor(on_progress)
    with pytest.raises(Cancelled):
        simulate(tangle("wrap")[1], time=1e8, max_history=0, monitor=monitor)


def test_numbers_are_changed_by_name_and_interactions_put_in_words():
    model = load(
        "example:nurse-plants", set=["plant.sapling.death=0.7", "plant.radius=1", "effect[1]=2"]
    )
    assert (model.per_stage["death"][1], model.per_stage["radius"].tolist()) == (0.7, [1, 1, 1, 2])
    words = show(model).tables["interactions"].column("in words")[0]
    assert words == "nurse adults lower the death rate of plant saplings by 2"


@pytest.mark.parametrize(
    ("rates", "words"),
    [
        ({"growth": 1}, "last stage, a,"),
        ({"death": -1}, r"death\[1\] \(a\)"),
        ({"initial": 0.5}, "whole"),
        ({"deth": 1}, "'death'"),
    ],
)
def test_bad_species_are_named(rates, words):
    with pytest.raises(InputError, match=f"species p: .*{words}"):
        one_stage(**rates)


def test_only_the_first_run_says_that_it_compiles(tmp_path):
    script = (
        "from popterm.core import Monitor, growth; from popterm.data import load; said = set();"
        "growth(load('example:mice'), steps=10, monitor=Monitor(lambda _, text: said.add(text)));"
        "print('compiling, first run only' in said)"
    )
    env = os.environ | {"NUMBA_CACHE_DIR": str(tmp_path / "cache")}
    runs = [
        subprocess.check_output([sys.executable, "-c", script], env=env, text=True) for _ in "12"
    ]
    assert runs == ["True\n", "False\n"]
