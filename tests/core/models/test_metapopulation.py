import numpy as np
import pytest
from popterm.core import InputError, build_model, eigen, perturb, project, pva
from popterm.data import load
from pytest import approx

PATCHES = {
    "kind": "metapopulation",
    "patches": ["north", "south"],
    "initial": [100, 100],
    "growth": [1.2, 0.5],
    "dispersal": [[0, 0.1], [0.25, 0]],
}


def test_growth_comes_before_dispersal_in_every_analysis():
    assert project(PATCHES, steps=1).tables["abundance"].data[1] == approx([95, 75])
    for demographic, error in ((False, 1e-9), (True, 0.3)):
        report = pva(
            PATCHES, steps=1, runs=30_000, seed=1, demographic=demographic, patch_threshold=85
        )
        assert report.tables["patch_abundance"].data[1] == approx([95, 75], abs=error)
    plain = pva(PATCHES, steps=1, runs=2, patch_threshold=85).tables
    assert plain["patches"].column("extinction_probability").tolist() == [0, 1]
    assert plain["occupancy"].column("occupied").tolist() == [2, 1]


@pytest.mark.parametrize(
    ("fields", "correlation"),
    [
        ({}, 0),
        ({"x": [0, 3], "y": [0, 4], "correlation_distance": 5}, np.exp(-1)),
        ({"x": [1, 1], "correlation_distance": 0}, 1),
        ({"x": [0, 9], "correlation_distance": np.inf}, 1),
        ({"correlation": 1}, 1),
    ],
)
def test_patches_are_correlated_by_distance(fields, correlation):
    sd = pva(PATCHES | fields, cv=0.1, steps=1, runs=40_000, seed=1).values["final_sd"]
    assert sd == approx(np.sqrt(12**2 + 5**2 + 2 * correlation * 60), rel=0.02)


def test_patch_and_link_sensitivities_match_finite_differences():
    model = build_model(PATCHES)
    tables = perturb(model).tables
    found = {"growth[2]": tables["patches"].column("sensitivity")[1]}
    found |= tables["links"].to_pandas()["sensitivity"].to_dict()
    for name, slope in found.items():
        assert slope == approx(
            (model.with_value(name, model.value(name) + 1e-7).growth() - model.growth()) / 1e-7,
            rel=1e-4,
        )


def test_dispersal_is_swept_over_the_links_and_too_much_is_refused():
    growths = eigen(PATCHES, vary="dispersal=0,0.5").tables["sweep"].column("lambda")
    assert growths.astype(float) == approx([1.2, 0.85])
    with pytest.raises(InputError, match=r"more than everyone leaves p4 \(1.2\)"):
        load("example:seven-patches", set="dispersal=0.2")
