"""All that a release's manual offered still works."""

import inspect
import json
import shlex
import tomllib
from pathlib import Path

import pytest
from popterm import core, data
from popterm.core.building import KINDS, STUDIES
from popterm.core.catalogue import ANALYSES
from popterm.core.directory import analysis_named
from popterm.core.models.actions import KEYS
from popterm.data.examples import EXAMPLES
from popterm.data.lessons import LESSONS
from popterm.tui.cli.arguments import COMMANDS, analysis_parser
from samples import FILES

RELEASED = tomllib.loads((FILES / "released-interface.toml").read_text(encoding="utf-8"))
NAMES, FLAGS = RELEASED["python"], RELEASED["flags"]
SAMPLES = {
    "counts.csv": "year,count\n2000,50\n2001,44\n2002,47\n2003,39\n2004,41\n",
    "plots.csv": "site,s,f\nwet,.5,1\nwet,.6,1.2\nwet,.4,.9\ndry,.3,.8\ndry,.2,.9\ndry,.35,.6\n",
}


def keywords(flags):
    return {flag.split()[0].removeprefix("--").replace("-", "_") for flag in flags}


def test_the_python_names_are_exported():
    for package, names in ((core, NAMES["core"]), (data, NAMES["data"])):
        assert set(names) <= set(package.__all__)
        assert all(callable(getattr(package, name)) for name in names)


def test_commands_examples_lessons_kinds_and_the_keys_of_actions_are_kept():
    offered = {
        "commands": COMMANDS,
        "examples": EXAMPLES,
        "lessons": LESSONS,
        "kinds": KINDS | STUDIES,
        "action_keys": KEYS,
    }
    assert [name for key in offered for name in RELEASED[key] if name not in offered[key]] == []


def test_models_reports_and_tables_keep_their_members():
    model = data.load("example:loggerhead")
    report = core.eigen(model)
    for thing in (model, report, report.tables["stages"]):
        (kind,) = (k for k in ("Model", "Report", "Table") if isinstance(thing, getattr(core, k)))
        assert [name for name in NAMES[kind] if not hasattr(thing, name)] == []


@pytest.mark.parametrize("name", [name for name in NAMES["core"] if name in ANALYSES])
def test_flags_and_keywords_are_kept(name):
    own = [*FLAGS.get(name, ()), *FLAGS["repeat"]]
    assert keywords(own) <= set(inspect.signature(getattr(core, name)).parameters)
    assert keywords(FLAGS["source"]) <= set(inspect.signature(data.load).parameters)
    words = analysis_parser(analysis_named(name)).format_help().replace(", --", " --").split()
    for flag, *choices in map(str.split, (*own, *FLAGS["source"], *FLAGS["output"])):
        offered = words[words.index(flag) + 1].split("|")
        assert {choice for text in choices for choice in text.split("|")} <= set(offered)


@pytest.mark.parametrize("result", RELEASED["result"], ids=lambda result: result["command"])
def test_results_keep_their_values_tables_and_views(result, command):
    for name, text in SAMPLES.items():
        Path(name).write_text(text)
    words = shlex.split(result["command"])
    report = json.loads(command(*words, "--json")[1])
    assert set(RELEASED["json"]) <= set(report)
    assert set(result["values"]) <= set(report["values"])
    for name, columns in result["tables"].items():
        assert set(columns) <= set(report["tables"][name]["columns"])
    assert [view for view in result["views"] if command(*words, "--view", view)[0]] == []
