import graphlib
import tomllib
from pathlib import Path

import grimp

ROOT = Path(__file__).parents[1]


def test_every_package_is_listed():
    listed = tomllib.loads((ROOT / "pyproject.toml").read_text())["tool"]["setuptools"]["packages"]
    folders = {
        ".".join(("popterm", *path.parent.relative_to(ROOT).parts))
        for top in ("core", "data", "tui")
        for path in (ROOT / top).rglob("*.py")
    }
    assert set(listed) == folders


def test_no_module_imports_itself_by_any_path():
    """import-linter looks among siblings. This looks at the whole graph."""
    graph = grimp.build_graph("popterm.core", "popterm.data", "popterm.tui", cache_dir=None)
    imports = {name: graph.find_modules_directly_imported_by(name) for name in graph.modules}
    assert len(list(graphlib.TopologicalSorter(imports).static_order())) == len(imports)
