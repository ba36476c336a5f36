import json
import os
import shlex
import subprocess
from dataclasses import replace
from pathlib import Path

import pytest
from popterm.core import InputError, eigen, pva
from popterm.data import load
from popterm.data.sessions import state
from popterm.data.sessions.command_line import command_line
from popterm.data.sessions.files import load_session, save_session, session_text
from popterm.data.sessions.session import Entry, Origin, Session
from terminal import POPTERM


def sample():
    model = load("example:chipmunk")
    entry = Entry(model, origin=Origin(("example:chipmunk",), model))
    entry = replace(entry, baseline=entry.pinned("baseline"), model=model.with_value("a[2,1]", 0.5))
    return Session((Entry(load("[1.1]")), entry.with_options("project", {"steps": 7})), 1, "eigen")


def test_a_session_reopens_equal():
    session = sample()
    save_session(session, "s.json")
    assert load_session("s.json") == session
    assert load("s.json") == session.entry.model


def test_a_sessions_sweep_repeats_with_the_saved_options_and_seed(command):
    entry = Entry(load("example:rhino")).with_options("pva", {"runs": 200, "cull": 2})
    entry = entry.with_options("sweep", {"vary": ["poaching=0,0.02"]})
    save_session(Session((entry,)), "s.json")
    table = json.loads(command("sweep", "s.json", "--json")[1])["tables"]["sweep"]
    alone = pva(entry.model, runs=200, cull=2, seed=entry.seed).values
    assert table["data"][1][:2] == [0.02, alone["extinction_probability"]]


@pytest.mark.parametrize(
    ("damage", "words"),
    [
        (lambda text: text[:-40], "damaged"),
        (lambda text: text.replace('"version": 3', '"version": 99'), "newer popterm"),
        (lambda text: text.replace('"active": 1', '"active": 5'), "damaged"),
        (lambda text: text.replace("[[1.1]]", "[[-1]]"), "model 1: .*negative"),
        (lambda text: text.replace('"seed"', '"sead"'), "seed"),
        (lambda text: "[1, 2]", "not a popterm session"),
    ],
)
def test_a_bad_session_is_refused_and_left_alone(damage, words):
    text = damage(session_text(sample()))
    Path("s.json").write_text(text)
    with pytest.raises(InputError, match=words):
        load_session("s.json")
    assert Path("s.json").read_text() == text


def test_a_failed_save_leaves_the_old_file(monkeypatch):
    Path("s.json").write_text("old")

    def full(_):
        raise OSError(28, "No space left on device")

    monkeypatch.setattr(os, "fsync", full)
    with pytest.raises(InputError, match="no space"):
        save_session(sample(), "s.json")
    assert [path.read_text() for path in Path().iterdir()] == ["old"]


def test_each_copy_has_its_own_autosave_and_only_ended_ones_are_offered():
    first, second = state.Autosave(), state.Autosave()
    for autosave, pane in ((first, "eigen"), (second, "project")):
        autosave.want(replace(sample(), pane=pane))
        autosave.flush()
    assert state.leftovers() == []
    first.release()
    assert [load_session(leftover.path).pane for leftover in state.leftovers()] == ["eigen"]
    second.want(None)
    second.flush()
    assert len(state.leftovers()) == 1


@pytest.mark.parametrize(
    ("edit", "by_flags"),
    [
        (lambda model: model.with_value("a[2,1]", 0.5).with_value("initial[2]", 4), True),
        (lambda model: model.reshaping.with_stage(3, "it's old").with_value("a[4,3]", 0.1), False),
    ],
)
def test_the_command_line_reproduces_the_model(edit, by_flags):
    first = load("example:chipmunk")
    model = edit(first)
    line = command_line("eigen", model, Origin(("example:chipmunk",), first), ["--json"])
    assert ("example:chipmunk" in line) == by_flags
    printed = subprocess.check_output(line.replace("popterm", shlex.quote(POPTERM), 1), shell=True)
    assert json.loads(printed) == eigen(model).to_dict()
