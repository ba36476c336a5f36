import graphlib
import tomllib
from pathlib import Path

import grimp
import pytest

ROOT = Path(__file__).parents[1]


def test_every_package_is_listed():
    listed = tomllib.loads((ROOT / "pyproject.toml").read_text())["tool"]["setuptools"]["packages"]
    folders = {
        ".".join(("popterm", *path.parent.relative_to(ROOT).parts))
        for top in ("core", "data", "tui")
        for path in (ROOT / top).rglob("*.py")
    }
    assert set(listed) == folders - {"popterm.tui.library"} | {"popterm"}


@pytest.fixture
def whole(tmp_path, monkeypatch):
    """The three folders as one package, called `whole`, which their relative imports allow."""
    root = tmp_path / "whole"
    root.mkdir()
    (root / "__init__.py").touch()
    for top in ("core", "data", "tui"):
        (root / top).symlink_to(ROOT / top)
    monkeypatch.syspath_prepend(tmp_path)


def imports(*, for_types):
    graph = grimp.build_graph("whole", exclude_type_checking_imports=not for_types, cache_dir=None)
    return {name: graph.find_modules_directly_imported_by(name) for name in graph.modules}


def test_no_module_imports_itself_by_any_path(whole):
    """import-linter looks among siblings. This looks at the whole graph, with the imports inside
    functions and those for types. Only a part of a model or a study may name its owner's type."""
    every, running = imports(for_types=True), imports(for_types=False)
    assert "whole.core.errors" in running["whole.data.sources"]
    for package in ("whole.core.models", "whole.core.studies"):
        for name in (name for name in every if name.startswith(package)):
            every[name] = running[name] | {one for one in every[name] if package not in one}
    assert len(list(graphlib.TopologicalSorter(every).static_order())) == len(every)
