"""The accounting of field records, and the choices of how to read them, by keys."""

import numpy as np
from driving import asynchronous, using
from field_studies import BySize, ByStage, long, simulated, transitions
from kernels import census, saved
from popterm.data import load
from popterm.data.sessions.files import load_session


def words(user):
    return " ".join(user.screen.split())


@asynchronous
async def test_records_open_on_their_accounting_and_enter_shows_the_rows_of_a_class():
    study = simulated(ByStage(), np.random.default_rng(1), ["lost"], founders=100)
    async with using(saved(long(study), "plants.csv")) as user:
        assert "[Records]" in user.screen and f"lost {study.lost.sum()} fate unknown" in words(user)
        await user.press("down", "down", "enter")
        assert f"Rows of the class 'lost': {study.lost.sum()}." in user.screen
        shown = {(int(tag), int(year)) for _, tag, year, *_ in user.pane.table.data}
        assert shown == {(who + 1, 2015 + when) for who, when in np.argwhere(study.lost[:, 1:])}
        await user.press("enter")
        assert len(user.pane.table.index) == len(long(study))


@asynchronous
async def test_the_choices_are_made_in_the_form_saved_and_undone():
    study = simulated(BySize(), np.random.default_rng(1), ["late", "plots", "fatal"])
    path = saved(transitions(study), "plants.csv")
    told = {"newborn": ":1.75", "column": "plot=plot", "set": "fatal_breeding=no"}
    growth = f"λ {load(path, layout='ipm', **told).growth():.4f}"
    async with using(path, layout="ipm") as user:
        first = user.workspace.model
        await user.press("C", "newborn=:1.75 plot=plot fatal_breeding=no")
        assert f"{growth}. " in user.screen
        await user.press("enter", "ctrl+s", "plants", "enter")
        assert growth in user.screen and load_session("plants.json") == user.workspace.session
        await user.press("u")
        assert user.workspace.model == first


@asynchronous
async def test_enter_on_a_check_takes_its_freer_fit():
    async with using(saved(census(), "plants.csv"), layout="ipm") as user:
        await user.go("show", "Checks")
        expected = user.report.tables["checks"]["growth_sd", "lambda"]
        await user.press("down", "down", "enter")
        assert f"λ {expected:.4f}" in user.screen
        await user.go("show", "Growth")
        assert "growth_sd_1" in user.screen
        await user.press("G")
        assert "growth_sd_1" not in user.screen


@asynchronous
async def test_missing_recruits_are_typed_into_their_view():
    async with using(saved(census().dropna(subset="size"), "plants.csv"), layout="ipm") as user:
        assert "No kernel yet" in user.screen
        await user.press("enter", "0.08", "enter", "0", "enter", "0.5", "enter")
        given = {"establishment": 0.08, "offspring_mean": 0, "offspring_sd": 0.5}
        assert f"λ {load('plants.csv', layout='ipm', set=given).growth():.4f}" in user.screen


@asynchronous
async def test_a_table_that_is_open_can_be_read_as_a_kernel():
    path = saved(long(simulated(BySize(), np.random.default_rng(1))), "plants.csv")
    async with using(path) as user:
        await user.go("show")
        await user.press("K", "down", "enter")
        assert f"λ {load(path, layout='ipm').growth():.4f}" in user.screen
        await user.press("u")
        assert user.workspace.model.kind == "table"
