import tomllib
from pathlib import Path

ROOT = Path(__file__).parents[1]


def test_every_package_is_listed():
    listed = tomllib.loads((ROOT / "pyproject.toml").read_text())["tool"]["setuptools"]["packages"]
    folders = {
        ".".join(("popterm", *path.parent.relative_to(ROOT).parts))
        for top in ("core", "data", "tui")
        for path in (ROOT / top).rglob("*.py")
    }
    assert set(listed) == folders
