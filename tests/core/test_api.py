"""What an editor, a type checker, `help` and `print` make of the public functions."""

import inspect
import json
import subprocess
import sys
from pathlib import Path
from xml.etree import ElementTree

import pytest
from generated_stubs import ROOT, stubs
from popterm import core
from popterm.core import build_model, eigen, project, pva
from popterm.core.catalogue import ANALYSES
from popterm.core.directory import analysis_named

USE = """\
from popterm.core import pva
from popterm.data import load

rhino = load("example:rhino", census="pre")
print(pva(rhino, runs=10, density="ricker").values)
pva(rhino, rnus=10)
pva(rhino, runs="many")
pva(rhino, density="gompertz")
load("example:rhino", census="never")
import popterm
print(popterm.__version__, popterm.eigen(popterm.load([[1.1]]), vary={"a[1,1]": [1, 2]}).plot())
popterm.eigen(rhino, rnus=10)
"""


def test_the_stubs_are_current():
    for path, text in stubs().items():
        assert path.read_text(encoding="utf-8") == text, "run: make docs"


@pytest.mark.parametrize("name", ANALYSES)
def test_help_lists_every_option(name):
    function = getattr(core, name)
    for option in analysis_named(name).declared:
        assert inspect.signature(function).parameters[option].kind.name == "KEYWORD_ONLY"
        assert f"\n    {option}: " in function.__doc__


def test_a_signature_gives_types_and_defaults():
    assert "runs: int | None = 10000" in str(inspect.signature(pva))


def test_a_type_checker_finds_wrong_options_and_nothing_else():
    Path("popterm").mkdir()
    for package in ("core", "data"):
        Path("popterm", package).symlink_to(ROOT / package)
    Path("popterm", "__init__.pyi").symlink_to(ROOT / "tui/library/__init__.pyi")
    Path("use.py").write_text(USE)
    words = [sys.executable, "-m", "pyright", "--pythonpath", sys.executable, "--outputjson"]
    found = json.loads(subprocess.run([*words, "use.py"], capture_output=True).stdout)
    lines = [fault["range"]["start"]["line"] + 1 for fault in found["generalDiagnostics"]]
    assert lines == [6, 7, 8, 9, 12]


def test_a_report_prints_as_tables():
    lines = [line.split() for line in str(project([[0, 2], [0.25, 0.5]], steps=100)).split("\n")]
    assert ["1", "20", "7.5"] in lines
    assert ["(71", "more", "rows)"] in lines
    assert ["Warning:"] in [line[:1] for line in lines[: lines.index([])]]
    assert max(len(" ".join(line)) for line in lines) <= 80


def test_a_notebook_gets_tables_in_which_names_stay_text():
    model = build_model([[0, 2], [0.25, 0.5]], stages=["<b>&", "adult\x1b"])
    page = ElementTree.fromstring(f"<div>{eigen(model)._repr_html_()}</div>")
    rows = [[cell.text for cell in row] for row in page.iter("tr")]
    assert ["<b>&", "0.6667", "1"] in rows
    assert ["adult?", "0.3333", "4"] in rows
