import numpy as np
import pytest
from kernels import PLANT, plant_matrix
from popterm.core import (
    InputError,
    build_model,
    eigen,
    equilibrium,
    life,
    ltre,
    perturb,
    project,
    pva,
    transient,
)
from popterm.core.matrix.kernel_spectrum import kernel_spectrum
from popterm.data import load
from popterm.data.model_files import model_text

BANK = {"enter": "e", "stay": "b", "emerge": "m"}


def plant(**fields):
    return build_model(PLANT, **fields)


def with_bank(**fields):
    return plant(
        bank=BANK, parameters={**PLANT["parameters"], "e": 0.6, "b": 0.5, "m": 0.2}, **fields
    )


def root(matrix):
    return np.linalg.eigvals(matrix).real.max()


def kinds(report):
    return [one.kind for one in report.warnings]


@pytest.mark.parametrize("mesh", [5, 100, 333])
def test_rates_that_ignore_size_give_survival_plus_offspring(mesh):
    model = plant(survival=0.7, offspring=0.45, mesh=mesh)
    assert eigen(model).values["lambda"] == pytest.approx(1.15, rel=1e-12)
    found = life(model).values
    assert (found["R0"], found["life_expectancy"]) == pytest.approx((1.5, 1 / 0.3))
    assert found["life_expectancy_variance"] == pytest.approx(0.7 / 0.3**2)
    assert perturb(model).tables["transitions"].data[:, 0] == pytest.approx(
        [0.7 / 1.15, 0.45 / 1.15]
    )


def test_such_rates_with_a_bank_are_a_matrix_of_two_stages():
    two = [[0.7 + 0.45 * 0.4, 0.2], [0.45 * 0.6, 0.5]]
    assert eigen(with_bank(survival=0.7, offspring=0.45)).values["lambda"] == pytest.approx(
        root(two)
    )


def test_the_kernel_is_the_midpoint_rule():
    matrix = sum(plant_matrix())
    values, vectors = np.linalg.eig(matrix)
    stable, moduli = np.abs(vectors[:, values.real.argmax()]), np.sort(np.abs(values))
    model = plant(eviction="none")
    found = eigen(model).values
    assert model.life_cycle.matrix == pytest.approx(matrix)
    assert found["mean_size"] == pytest.approx(
        stable @ model.kernel.discretised.mesh.sizes / stable.sum()
    )
    assert (found["lambda"], found["damping_ratio"]) == pytest.approx(
        (moduli[-1], moduli[-1] / moduli[-2])
    )


@pytest.mark.parametrize(
    "fields",
    [
        {},
        {
            "survival": 0.995,
            "growth_mean": "size + 0.02",
            "growth_sd": 0.04,
            "offspring": "0.3 * (size > 5)",
        },
        {
            "survival": "0.9 * (size < 1.5)",
            "growth_mean": "size + 3",
            "growth_sd": 0.1,
            "offspring": "3 * (size > 1.5)",
            "offspring_sd": 0.1,
        },
        {"offspring": 0},
    ],
    ids=["herb", "slow tree", "strict biennial", "sterile"],
)
def test_multiplying_finds_what_lapack_does(fields):
    matrix = plant(mesh=300, **fields).life_cycle.matrix
    spectrum, moduli = kernel_spectrum(matrix), np.sort(np.abs(np.linalg.eigvals(matrix)))
    assert np.abs(spectrum.eigenvalues[:2]) == pytest.approx(moduli[:-3:-1], rel=1e-6)
    assert matrix @ spectrum.stable == pytest.approx(spectrum.growth * spectrum.stable, abs=1e-10)


@pytest.mark.parametrize("eviction", ["truncate", "none"])
def test_sensitivities_match_finite_differences(eviction):
    model = with_bank(eviction=eviction, limits=[-0.5, 3])
    found = perturb(model).tables["parameters"].to_pandas()["sensitivity"]
    for name, value in model.parameters.items():
        low, high = (
            root(model.with_value(name, value + h).life_cycle.matrix) for h in (-1e-5, 1e-5)
        )
        assert found[name] == pytest.approx((high - low) / 2e-5, rel=1e-5), name


def test_the_published_limits_of_oenothera_cost_growth_whatever_the_correction():
    published = load("example:oenothera")
    assert eigen(published).values["lambda"] == pytest.approx(1.0593, abs=1e-4)
    for eviction in ("none", "truncate"):
        assert kinds(eigen(published.with_value("eviction", eviction))) == ["narrow-limits"]
    assert not eigen(published.with_value("limits", "-5,8")).warnings


def test_a_coarse_mesh_is_a_warning():
    assert "coarse-mesh" in kinds(eigen(plant(mesh=5))) and not eigen(plant()).warnings


def test_limits_are_not_widened_to_where_a_formula_fails():
    assert not eigen(
        plant(limits=[0, 4], survival="size / 4", growth_mean=2, offspring_mean=2, offspring_sd=0.3)
    ).warnings


@pytest.mark.parametrize("total", [60, 5000])
def test_the_mean_of_the_runs_is_the_projection(total):
    model = with_bank(initial=total, initial_mean=2, initial_sd=0.5).with_action(
        "harvest share=0.3 stages=2:"
    )
    report, expected = pva(model, steps=6, runs=3000, seed=1), project(model, steps=6)
    assert report.tables["abundance"].column("mean") == pytest.approx(
        expected.tables["total"].column("total"), rel=0.015
    )
    assert report.values["harvested"] == pytest.approx(expected.values["harvested"], rel=0.015)


def test_the_risk_is_that_of_the_branching_process():
    survival, fertility = plant_matrix()
    lost = np.zeros(70)
    for _ in range(12):
        lost = (1 - (1 - lost) @ survival) * np.exp((lost - 1) @ fertility)
    model = plant(eviction="none", initial=2, initial_mean=-3 + 9 / 70 * 35.5, initial_sd=0.001)
    found = pva(model, steps=12, runs=20_000, seed=1).values["extinction_probability"]
    assert found == pytest.approx(lost[35] ** 2, abs=0.012)


def test_a_varied_parameter_and_crowding_reach_the_kernel():
    flat = plant(
        mesh=20,
        survival=0.5,
        offspring="f * exp(-N / 200)",
        parameters={**PLANT["parameters"], "f": 1},
    )
    assert equilibrium(flat, steps=300).values["total"] == pytest.approx(200 * np.log(2))
    report = pva(flat.with_value("f.sd", 0.1), steps=1, demographic=False, runs=4000, seed=1)
    assert report.values["final_sd"] == pytest.approx(10 * np.exp(-0.5), rel=0.05)


def test_a_stable_start_has_no_transient():
    assert transient(plant()).values["inertia"] == pytest.approx(1)
    assert transient(plant(initial_mean=3, initial_sd=0.2)).values["inertia"] > 1


def test_draws_spread_as_the_delta_method_says():
    report = eigen(plant().with_value("s0.se", 0.05).with_value("f0.se", 0.1), draws=300, seed=1)
    assert report.draws["lambda"].std() == pytest.approx(report.values["lambda_se"], rel=0.12)


def test_two_files_are_compared_by_their_parameters(tmp_path):
    wet, dry = (
        plant(name="wet"),
        plant(name="dry", offspring="exp(f0 + 0.55 * size)").with_value("s0", -0.6),
    )
    for model in (wet, dry):
        (tmp_path / f"{model.name}.toml").write_text(model_text(model), encoding="utf-8")
    both = load(tmp_path / "wet.toml", tmp_path / "dry.toml")
    difference = root(dry.life_cycle.matrix) - root(wet.life_cycle.matrix)
    table = ltre(both).tables["contributions"]
    assert table.columns == ("s0", "offspring_1") and table.data.sum() == pytest.approx(
        difference, rel=1e-3
    )
    assert ltre(both, design="exact").tables["contributions"].data.sum() == pytest.approx(
        difference
    )
    assert eigen(both.choice.member("dry")).values["lambda"] == pytest.approx(
        root(dry.life_cycle.matrix)
    )
    assert pva(both, steps=5, runs=50, seed=1).values["final_sd"] > 0


@pytest.mark.parametrize(
    ("fields", "message"),
    [
        ({"survival": "0.5 + 0.1 * size"}, r"survival = 0.5 \+ 0.1 \* size is 1.0\d+ at size 5"),
        ({"growth_sd": "0.2 * size"}, "growth_sd.*above 0"),
        ({"limits": [6, -3]}, "least size and then the greatest"),
        ({"mesh": 2.5}, "whole number"),
        ({"offspring": None}, "'offspring' is missing"),
        ({"bank": {"enter": 1, "stay": 0.8, "emerge": 0.5}}, "sum to 1"),
        (
            {"bank": {"enter": 1, "stay": 0, "emerge": 1}, "offspring_mean": "size"},
            "depends on size",
        ),
        ({"actions": [{"do": "harvest", "share": 0.1, "stages": "adult"}]}, "not a range of sizes"),
    ],
)
def test_faults_are_named(fields, message):
    with pytest.raises(InputError, match=message):
        plant(**fields)
