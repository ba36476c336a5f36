"""The same model gives the same answer, however it is written, kept or asked."""

import json
import shlex
from pathlib import Path

import censuses
import numpy as np
import pytest
from comparing import ANSWERS, answers, assert_alike, assert_same
from driving import asynchronous, using
from popterm.core import build_model
from popterm.core.directory import analysis_named
from popterm.data import load, model_text
from popterm.data.sessions.command_line import option_words
from popterm.data.sessions.files import load_session, save_session
from popterm.data.sessions.session import Entry, Session
from situations import density, for_kinds, for_seeds, one_of, situation_of, uncertain

_BY_STAGE, _BY_PATCH = ("survival", "fertility", "matrix"), ("dispersal",)


def _square(rows, order):
    return [[rows[i][j] for j in order] for i in order]


@for_kinds("matrix", "crowded_matrix", "two_sexes", "set_of_years", "staged_patches", "patches")
def test_the_order_of_stages_and_patches_does_not_matter(situation, rng):
    fields, changed = situation.population.fields, {}
    initial = np.array(fields["initial"])
    if "stages" in fields:
        order = [2, 0, 1]
        changed = {key: _square(fields[key], order) for key in _BY_STAGE if key in fields}
        changed["stages"], initial = [fields["stages"][k] for k in order], initial[..., order]
    if "matrices" in fields:
        changed["matrices"] = {
            name: {key: _square(rows, order) for key, rows in parts.items()}
            for name, parts in fields["matrices"].items()
        }
    if "patches" in fields:
        order = [1, 2, 0]
        lists = {
            key: np.array(fields[key])[order] for key in ("patches", "growth") if key in fields
        }
        local = {name: np.array(own)[order] for name, own in fields.get("local", {}).items()}
        changed |= {
            **lists,
            "dispersal": _square(fields["dispersal"], order),
            "local": local or None,
        }
        initial = initial[order]
    reordered = situation.with_fields(**changed, initial=initial)
    for analysis in ANSWERS:
        assert_alike(situation.run(analysis), reordered.run(analysis))


@for_kinds("matrix", "crowded_matrix", "leslie", "set_of_years", "patches")
def test_a_new_name_changes_nothing(situation):
    limits = {key: value for key, value in situation.limits.items() if key != "crowding"}
    situation = situation.but(limits=limits)
    renamed = situation.model
    for position in range(3):
        renamed = renamed.reshaping.with_stage_named(position, f"class {'CAB'[position]}")
    for analysis in ("project", "pva"):
        assert_same(situation.run(analysis), situation.run(analysis, renamed))


@for_kinds("kernel")
def test_the_unit_of_size_does_not_matter(situation):
    def in_tenths(item):
        text = json.dumps(item).replace('":1"', '":10"').replace('"1:"', '"10:"')
        return json.loads(text)

    fields = situation.population.fields
    rates = {key: fields[key].replace("size", "(size / 10)") for key in ("survival", "offspring")}
    sizes = {"growth_mean": "10 * g0 + 0.6 * size", "growth_sd": 7, "limits": [-30, 60]}
    scaled = situation.with_fields(**rates, **sizes, offspring_mean=1, offspring_sd=6).but(
        **{key: in_tenths(getattr(situation, key)) for key in ("limits", "actions", "catastrophes")}
    )
    for analysis in ANSWERS:
        assert_alike(situation.run(analysis), scaled.run(analysis))


@for_seeds
def test_the_layout_and_order_of_records_do_not_matter(rng):
    situation, events = situation_of("census", rng), censuses.transitions(rng, 60)
    events = [(stage, fate, 2 * young + (stage == 2)) for stage, fate, young in events]
    reports = []
    for layout in (censuses.by_transition, censuses.by_fate, censuses.by_sighting, censuses.wide):
        header, *rows = layout(events).splitlines()
        Path("census.csv").write_text("\n".join([header, *rng.permutation(rows)]))
        model = load("census.csv", stages=",".join(censuses.STAGES), initial="10,10,10")
        lists = {key: getattr(situation, key) or None for key in ("actions", "catastrophes")}
        reports.append(situation.run("project", build_model(model, **lists)))
    for report in reports[1:]:
        assert_same(report, reports[0])


@for_kinds()
def test_a_changed_model_that_is_exported_gives_the_same_results(situation, rng):
    situation = situation.but(limits=situation.limits | density(situation.population, rng))
    in_its_file = situation.with_fields(**{name: situation.options(name) for name in ANSWERS})
    changed = in_its_file.lowered(situation.population.survival)
    Path("changed.toml").write_text(model_text(changed), encoding="utf-8")
    plain = situation.but(limits={})
    for analysis in ("project", "pva"):
        assert_same(plain.run(analysis, load("changed.toml")), plain.run(analysis, changed))


@for_kinds()
def test_a_session_gives_the_same_results(situation, rng):
    situation = situation.but(limits=situation.limits | density(situation.population, rng))
    changed = situation.lowered(situation.population.survival)
    save_session(Session((Entry(changed),)), "work.json")
    for model in (load_session("work.json").entry.model, load("work.json")):
        assert_same(situation.run("pva", model), situation.run("pva", changed))


@for_kinds()
def test_a_command_and_a_function_agree(situation, rng, command):
    analysis, name = one_of(rng, list(ANSWERS)), situation.population.survival
    model, options = uncertain(situation), situation.options(analysis)
    Path("model.toml").write_text(model_text(model), encoding="utf-8")
    value, draws = 0.9 * model.value(name), {"draws": 3, "seed": 1}
    words = option_words(analysis_named(analysis).declared, options)
    status, printed, _ = command(
        analysis,
        "model.toml",
        *words,
        "--set",
        f"{name}={value}",
        "--draws=3",
        "--seed=1",
        "--json",
    )
    report = situation.run(analysis, model.with_value(name, value), **draws)
    assert status == 0
    assert json.loads(printed)["values"] == pytest.approx(report.values)
    assert json.loads(printed)["tables"]["intervals"] == report.tables["intervals"].to_dict()


@for_kinds("births_and_deaths", "matrix", "leslie", "kernel", "staged_patches")
@asynchronous
async def test_a_pane_its_command_and_a_function_agree(situation, rng, command):
    situation = situation.but(limits=situation.limits | density(situation.population, rng))
    Path("model.toml").write_text(
        model_text(situation.with_fields(pva=situation.options("pva")).model)
    )
    changed = situation.lowered("s")
    async with using("model.toml") as user:
        await user.press("g", "v")
        user.workspace.edit_model(user.workspace.model.with_value("s", changed.value("s")), "set s")
        await user.press("g", "m", "g", "v")
        assert_same(user.report, situation.run("pva", changed))
        line, in_the_pane = user.pane.command_line(), answers(user.report)
    printed = json.loads(command(*shlex.split(line)[1:], "--json")[1])["values"]
    assert {name: printed[name] for name in in_the_pane} == pytest.approx(in_the_pane)
