"""Each silent default that could change a conclusion is a warning, and no other note is."""

import pytest
from popterm.core import build_model, eigen, run
from popterm.data import load, model_text
from popterm.data.examples import EXAMPLES
from reports import kinds

WREN = {"survival": [[0, 0], [0.4, 0.6]], "fertility": [[0.3, 0.9], [0, 0]], "initial": [40, 40]}
VARYING = WREN | {"variation": {"a[1,2]": {"sd": 0.1}}}
COUNT = {"kind": "count", "growth": 1, "initial": 20}


@pytest.mark.parametrize(
    ("analysis", "model", "options", "kind"),
    [
        ("project", [[1.1]], {}, "default-start"),
        ("eigen", {"kind": "set", "matrices": {"a": [[1]], "b": [[2]]}}, {}, "mean-matrix"),
        ("eigen", [[0, 2], [1.5, 0.5]], {}, "excess-survival"),
        ("eigen", [[0, 1, 0], [0.1, 0, 0], [0, 0.2, 0.95]], {}, "reducible"),
        ("life", [[0.3, 2], [0.2, 0.5]], {}, "assumed-split"),
        (
            "eigen",
            {"kind": "leslie", "survival": [0.5, 0.9], "fertility": [0, 1]},
            {},
            "unused-survival",
        ),
        ("pva", WREN, {}, "no-environment"),
        ("pva", WREN, {"poaching": 0.1}, "census-matters"),
        ("pva", WREN, {"catastrophe_probability": 0.1}, "default-catastrophe"),
        ("pva", WREN, {"catastrophe_survival": 0.1}, "no-effect"),
        ("pva", WREN | {"initial": [0.6, 0.4]}, {}, "rounded-start"),
        ("pva", WREN, {"ceiling": 500, "counted": "2"}, "limit-on-total"),
        ("pva", WREN, {"ceiling": 9}, "limit-on-total"),
        ("pva", VARYING, {"cv": 0.1}, "noise"),
        ("pva", COUNT, {}, "no-chance"),
        ("pva", COUNT, {"cv": 0.1}, "no-demography"),
        (
            "ltre",
            {"kind": "set", "matrices": {"a": [[0.9, 0], [0.01, 0.1]], "b": [[0, 0], [0.01, 0.5]]}},
            {},
            "poor-fit",
        ),
    ],
)
def test_what_could_change_the_conclusion_is_a_warning(analysis, model, options, kind):
    report = run(analysis, model, **options, **({"runs": 20} if analysis == "pva" else {}))
    assert kind in kinds(report.warnings)
    data = report.to_dict()
    assert data["warnings"] == list(report.warnings) and set(data["warnings"]) <= set(data["notes"])


@pytest.mark.parametrize(
    ("analysis", "model", "options", "kind"),
    [
        ("eigen", [[1, 1, 0], [1, 0, 0], [0, 0.5, 0.3]], {}, "reducible"),
        ("life", [[0.5, 1], [0.6, 0]], {}, "assumed-split"),
        ("pva", WREN, {"cv": 0.1, "runs": 20}, "assumed-census"),
        ("pva", WREN, {"cv": 0, "runs": 20}, "no-environment"),
    ],
)
def test_what_is_routine_is_not(analysis, model, options, kind):
    assert kind in kinds(run(analysis, model, **options).routine_notes)


@pytest.mark.parametrize("name", EXAMPLES)
def test_every_note_has_a_kind(name):
    from popterm.core.directory import analyses_for

    model = load(f"example:{name}")
    for analysis in analyses_for(model):
        if not analysis.slow:
            assert "general" not in kinds(analysis.run(model).notes)


def test_a_readers_warning_stays_one_in_a_model_file(tmp_path):
    (tmp_path / "a.csv").write_text("from,young,old\nyoung,,0.25\nold,2,0.5\n")
    (tmp_path / "b.toml").write_text(model_text(load("a.csv")))
    report = eigen(load("b.toml"))
    assert "label says 'from'" in report.warnings[-1] and "read as zero" in report.routine_notes[0]


def test_a_sweep_keeps_a_warning_that_holds_at_only_some_points():
    report = run("pva", build_model(COUNT), vary="cv=0.1,0.6", steps=2, runs=20)
    (clipped,) = (warning for warning in report.warnings if warning.kind == "clipped-noise")
    assert clipped.startswith("At cv = 0.6: ")
