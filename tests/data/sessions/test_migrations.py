import json
from pathlib import Path

import pytest
from popterm.core import eigen
from popterm.data import load
from popterm.data.sessions.files import load_session, save_session
from pytest import approx
from samples import FILES

SAVED = FILES / "session-v1-kinds.json"


def test_a_version_1_session_keeps_its_kinds_plans_and_visited_panes():
    session = load_session(SAVED)
    kinds = [entry.model.kind for entry in session.entries]
    assert kinds == ["count", "set", "metapopulation", "community", "stages"]
    (plan,) = session.entry.plans
    assert (plan.name, plan.options["pva"]["cull"]) == ("cull one", 1)
    assert plan.model.growth() == approx(1 + 0.14 - 0.08)
    assert session.seen == ((7, "pva"),)


def test_a_census_that_was_saved_with_numbers_for_lost_tags_opens_as_it_was():
    model = load_session(FILES / "session-v2-records.json").entry.model
    assert model.labels == ("young", "adult", "lost") and model.spec["initial"] == (30, 20, 0)
    assert model.growth() == approx(0.4 + (0.16 + 0.5) ** 0.5)
    assert any("still read as a stage" in note for note in eigen(model).warnings)


def test_format_version_1_still_opens():
    session = load_session(FILES / "session-v1.json")
    entry = session.entry
    assert (session.pane, entry.seed, entry.options["project"]["steps"]) == ("eigen", 42, 7)
    assert eigen(entry.model).values["lambda"] == pytest.approx(1)
    assert entry.baseline.model.value("a[2,1]") == 0.2


def test_format_version_2_still_opens():
    session = load_session(FILES / "session-v2.json")
    table, sites = (entry.model for entry in session.entries)
    assert (table.labels[-1], table.step_length.years) == ("age 10+", 5)
    assert [note.kind for note in eigen(table).warnings] == ["step-length", "source"]
    assert (sites.value("burnt.s"), sites.ensemble.varying_members) == (0.6, ["grazed"])
    assert session.entry.options["pva"]["noise"] == "normal"


def test_format_version_2_keeps_its_actions_plans_and_draws():
    hunted, islands, seasons, kernel = load_session(FILES / "session-v2-plans.json").entries
    assert (hunted.model.value("action[1].above"), hunted.plans[0].name) == (10, "no hunt")
    assert (islands.draws, islands.model.value("brood.se")) == (50, 0.05)
    assert (seasons.model.kind, kernel.model.kind) == ("seasons", "ipm")


def test_an_earlier_versions_session_says_that_results_may_differ(command):
    report = json.loads(command("pva", FILES / "session-v1.json", "--runs", 5, "--json")[1])
    assert any("popterm 0.1.0" in warning for warning in report["warnings"])
    assert "may differ" in command("report", FILES / "session-v1.json")[1]
    save_session(load_session(FILES / "session-v1.json"), "s.json")
    assert "may differ" not in command("pva", "s.json", "--runs", 5)[1]


def test_format_1_has_its_misread_steps_mended():
    data = json.loads((FILES / "session-v1.json").read_text())
    data["models"][0]["model"] |= {
        "description": "Family: Hominidae; AnnualPeriodicity: 0.2; Lat: 1",
        "time_unit": "0.2 years",
        "notes": ["Age 3+ was taken as the last age: nobody lives past it."],
    }
    Path("s.json").write_text(json.dumps(data))
    report = eigen(load("s.json"))
    assert report.values["step_years"] == 5 and len(report.warnings) == 2


def test_format_version_3_keeps_the_baseline_and_the_catastrophes():
    entry = load_session(FILES / "session-v3.json").entry
    assert (entry.model.value("a[2,1]"), entry.model.baseline.value("a[2,1]")) == (0.55, 0.6666)
    assert entry.calibrated and entry.model.management.catastrophes[0].name == "fire"
