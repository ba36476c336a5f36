from pathlib import Path

from popterm.data.sessions.files import load_session
from pytest import approx

SAVED = Path(__file__).parents[1] / "files" / "session-v1-kinds.json"


def test_a_version_1_session_keeps_its_kinds_plans_and_visited_panes():
    session = load_session(SAVED)
    kinds = [entry.model.kind for entry in session.entries]
    assert kinds == ["count", "set", "metapopulation", "community", "stages"]
    (plan,) = session.entry.plans
    assert (plan.name, plan.options["pva"]["cull"]) == ("cull one", 1)
    assert plan.model.growth() == approx(1 + 0.14 - 0.08)
    assert session.seen == ((7, "pva"),)
