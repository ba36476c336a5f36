"""`import popterm` offers the whole interface, and loads nothing until it is used."""

import subprocess
import sys

import popterm
import pytest
from popterm import core, data


def test_it_has_every_public_name():
    for package in (core, data):
        for name in package.__all__:
            assert getattr(popterm, name) is getattr(package, name)
    assert set(popterm.__all__) == {*core.__all__, *data.__all__} < set(dir(popterm))
    with pytest.raises(AttributeError, match="no attribute 'eigne'"):
        _ = popterm.eigne


def test_its_version_is_the_commands(command, capsys):
    with pytest.raises(SystemExit):
        command("--version")
    assert popterm.__version__ in capsys.readouterr().out.split()


def test_importing_it_loads_nothing_else():
    script = "import popterm, sys; print(*sys.modules)"
    printed = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True).stdout
    assert [name for name in printed.split() if name.startswith(("numpy", "popterm"))] == [
        "popterm"
    ]
