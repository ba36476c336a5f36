import json
import subprocess
import sys

import pytest
from matrices import AWKWARD
from popterm.core import build_model
from popterm.core.directory import analyses_for
from popterm.data import load, model_text
from popterm.data.examples import EXAMPLES


def test_json_has_the_fixed_shape(command):
    status, out, err = command("eigen", "[0 2; 0.25 0.5]", "--json")
    report = json.loads(out)
    assert (status, err, report["analysis"]) == (0, "", "eigen")
    assert report["values"]["lambda"] == pytest.approx(1)
    assert report["values"]["doubling_time"] is None
    assert report["tables"]["stages"]["columns"] == ["stable", "reproductive_value"]


@pytest.mark.parametrize("name", EXAMPLES)
def test_every_analysis_prints_within_the_width(command, name):
    for analysis in analyses_for(load(f"example:{name}")):
        quick = ["--runs", "20"] * ("runs" in analysis.declared)
        status, out, _ = command(analysis.name, f"example:{name}", "--full", *quick)
        assert status == 0
        assert max(map(len, out.splitlines())) <= 80
        assert "\x1b" not in out


@pytest.mark.parametrize("name", AWKWARD)
def test_awkward_matrices_print(command, name, tmp_path):
    (tmp_path / "m.toml").write_text(model_text(build_model(AWKWARD[name][0])))
    for analysis in ("show", "eigen", "perturb --cell 1,1", "project", "transient"):
        assert command(*analysis.split(), "m.toml")[0] == 0


@pytest.mark.parametrize(
    ("words", "message"),
    [
        ("eigen", "needs a source"),
        ("eigne x.csv", "Did you mean 'eigen'"),
        ("eigen loggerhead", "example:loggerhead"),
        ("project example:chipmunk --step 3", "Did you mean '--steps'"),
        ("project example:chipmunk --steps -1", "0 or more"),
        ("project example:chipmunk --steps 1.5", "whole number"),
        ("eigen example:chipmunk --set a[4,1]=1", "from 1 to 3"),
        ("eigen example:chipmunk --set a[2,1]", "needs a name, = and a value"),
        ("eigen .", "cannot be read"),
    ],
)
def test_bad_input_gives_one_message_and_status_2(command, words, message):
    status, out, err = command(*words.split())
    assert (status, out) == (2, "")
    assert message in err and len(err.splitlines()) == 1


def test_control_characters_never_reach_the_terminal(command, tmp_path):
    (tmp_path / "m.csv").write_text(",\x1b[2Ja,[b]\n\x1b[2Ja,0,2\n[b],0.5,0\n")
    _, out, _ = command("show", "m.csv")
    assert "\x1b" not in out and "[b](t+1)" in out


def test_json_needs_no_heavy_library():
    script = (
        "import sys; from popterm.tui.cli.main import main;"
        "main(['eigen', 'example:loggerhead', '--json']);"
        "print({'pandas', 'scipy', 'plotext', 'numba', 'textual', 'rich'} & set(sys.modules))"
    )
    assert subprocess.check_output([sys.executable, "-c", script], text=True).endswith("set()\n")


def test_a_long_values_target_is_readable_in_the_legend(command):
    words = "pva", "example:rhino", "--runs", "5", "--steps", "2", "--vary", "cull=0,1"
    assert "target 0.1" in command(*words)[1]


def test_a_default_pva_loads_nothing_it_does_not_use():
    code = (
        "import sys; from popterm.tui.cli.main import main; main(['pva', 'example:rhino']);"
        "print({'plotext', 'PIL', 'numba', 'numpy.ma'} & set(sys.modules));"
        "import PIL.Image"  # a picture can still be saved afterwards
    )
    done = subprocess.run([sys.executable, "-c", code], capture_output=True, text=True, check=True)
    assert done.stdout.splitlines()[-1] == "{'plotext'}"
