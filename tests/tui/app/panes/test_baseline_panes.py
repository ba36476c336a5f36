"""The baseline, catastrophes and the yield curve, by keys."""

import json
import shlex
import subprocess
import sys
from pathlib import Path

from driving import assert_snapshot, asynchronous, using
from popterm.data import load
from popterm.data.sessions.files import load_session
from pytest import approx
from samples import FILES

# R0 is f, so under Beverton-Holt it settles at K (f - 1) / (the baseline's f - 1).
HERD = """
stages = ["young", "adult"]
initial = [40, 60]
survival = [[0, 0], [0.5, 0.5]]
fertility = [[0, "f"], [0, 0]]
[parameters]
f = 2
[project]
steps = 300
"""
DENSITY = ("g", "p", "e", "density=beverton-holt capacity=100", "enter")


def herd():
    Path("herd.toml").write_text(HERD)
    return using("herd.toml")


async def set_f(user, value):
    await user.go("show", "Parameters")
    await user.press("enter", str(value), "enter", "g", "p")


def settled(user):
    return user.report.values["final_total"]


def by_its_command(user):
    line = user.pane.command_line().replace("popterm project", "popterm project --json")
    program = shlex.quote(str(Path(sys.executable).parent / "popterm"))
    done = subprocess.run(["sh", "-c", line.replace("popterm", program, 1)], capture_output=True)
    return json.loads(done.stdout)["values"]["final_total"]


@asynchronous
async def test_edits_build_the_model_until_density_is_used_and_question_it_after():
    async with herd() as user:
        await set_f(user, 3)
        await user.press(*DENSITY)
        assert settled(user) == approx(100) == by_its_command(user)
        await user.press("b")
        await set_f(user, 2.5)
        assert settled(user) == approx(75) == by_its_command(user)
        assert "still comes from the" in user.screen
        assert "key B" in user.screen
        await user.press("s", "work", "enter", "x", "the model", "enter", "changed.toml", "enter")
        await user.press("B")
        assert settled(user) == approx(100) and "from the baseline" not in user.screen
        assert user.pane.baseline_job.result.values["final_total"] == approx(100 * 2 / 1.5)
        await user.press("u")
        assert settled(user) == approx(75)
    assert load("changed.toml").spec["project"]["density_strength"] == approx(2 / 100)
    async with using("work.json") as user:
        assert settled(user) == approx(75)


@asynchronous
async def test_a_new_stage_recalibrates_but_a_new_name_does_not():
    async with herd() as user:
        await user.press(*DENSITY)
        await set_f(user, 3)
        await user.go("show", "Matrix")
        await user.press("r", "calf", "enter", "g", "p")
        assert settled(user) == approx(200)
        await user.press("g", "m", "a", "idle", "enter", "g", "p")
        assert settled(user) == approx(100)


@asynchronous
async def test_a_bad_option_stays_in_its_form_and_leaves_the_session_as_it_was():
    async with herd() as user:
        await user.go("project")
        before = user.workspace.session.entries
        for typed, words in (
            (("e", "density=ricker"), "needs both"),
            (("e", "ceiling=50 crowding=old"), "unknown stage 'old'"),
            (("!", "probability=7"), "out of range"),
            (("H", "number=4 mix=1,2"), "one weight for each"),
        ):
            await user.press(*typed, "enter")
            assert words in user.screen
            await user.press("escape")
            assert user.workspace.session.entries == before


@asynchronous
async def test_catastrophes_are_added_changed_and_deleted_by_keys():
    async with using("example:island-chain") as user:
        await user.go("project")
        await user.press("!", "0.1 survival=0.5 stages=adult extent=local name=cyclone", "enter")
        assert_snapshot("island-chain-catastrophes", user.screen)
        await user.press("+", "enter", "reproduction=0.2", "enter")
        fields = user.workspace.model.management.catastrophes[0].fields
        assert (fields["probability"], fields["reproduction"]) == (approx(0.11), 0.2)
        assert "--catastrophe" in user.pane.command_line()
        await user.press("D")
        assert user.workspace.model.management.catastrophes == ()


@asynchronous
async def test_the_yield_curve_is_three_keys_away_and_takes_the_density_of_another_pane():
    Path("seals.toml").write_text('kind = "count"\ninitial = 900\nbirth = 0.3\ndeath = 0.2\n')
    async with using("seals.toml", action="harvest number=5") as user:
        await user.press("g", "p", "e", "density=logistic capacity=1000", "enter")
        await user.press("5", "M", "enter")
        assert user.report.values["solution"] == approx(0.1 * 1000 / 4, rel=1e-3)
        assert "highest at" in user.screen
        await user.press("enter")
        assert user.workspace.model.value("action[1].number") == approx(25, rel=1e-3)
        await user.press("M", "nothing", "enter")
        assert "yield" in user.report.tables["sweep"].columns


@asynchronous
async def test_plans_that_are_judged_from_different_times_say_so():
    async with using("example:island-chain") as user:
        await user.press("g", "v", "e", "50", "enter", "p", "enter")
        await user.press("H", "number=5 stages=adult last=2040", "enter", "p", "enter")
        assert "judged from different times" in user.screen and "from=2035" in user.screen
        await user.press("e", "judge-from=2040", "enter")
        assert "different times" not in user.screen and "(now)" not in user.screen


@asynchronous
async def test_a_limit_that_is_set_in_another_pane_is_not_silently_absent():
    async with using("example:loggerhead") as user:
        await user.press("g", "p", "e", "ceiling=500", "enter")
        assert "does not apply here" not in user.screen
        await user.press("g", "v")
        assert "does not apply here" in user.screen


@asynchronous
async def test_an_earlier_session_has_each_model_as_its_own_baseline_until_it_is_recalibrated():
    path = FILES / "session-v2-plans.json"
    entry = load_session(path).entry
    assert entry.calibrated and entry.model.baseline == entry.model
    async with using(str(path)) as user:
        await user.go("pva", "Plans")
        assert "their own baselines" in user.screen
        await user.press("B")
        assert "their own baselines" not in user.screen
