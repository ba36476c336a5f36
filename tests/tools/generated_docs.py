"""The parts of the docs that come from the code. `make docs` rewrites them; a test checks them."""

import asyncio
import os
import re
import tempfile
from pathlib import Path
from unittest import mock

from driving import using
from popterm.core.catalogue import ANALYSES
from popterm.core.directory import analysis_named
from popterm.core.repeats.running import REPEAT_OPTIONS
from popterm.data.examples import EXAMPLES
from popterm.data.lessons import LESSONS
from popterm.data.source_options import SOURCE_OPTIONS
from popterm.tui.cli.arguments import placeholder

ROOT = Path(__file__).resolve().parents[2]
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
SHARED = {"source": SOURCE_OPTIONS, "repeat": REPEAT_OPTIONS}
_PART = re.compile(r"(<!-- made: (.+?) -->\n).*?(<!-- end -->)", re.S)


def table(header, rows):
    lines = [header, ["---"] * len(header), *rows]
    return "".join("| " + " | ".join(c.replace("|", "\\|") for c in row) + " |\n" for row in lines)


def options(name):
    declared = SHARED.get(name) or analysis_named(name).declared
    rows = []
    for key, option in declared.items():
        value = "" if option.kind == "flag" else f" {placeholder(option)}"
        rows.append([f"`--{key.replace('_', '-')}{value}`", option.described])
    return table(["Option", "Meaning"], rows)


def screen(example, *keys):
    """As it is without colour, since a page has no backgrounds. A first word may give the size."""
    size = (80, 24)
    if keys and (given := re.fullmatch(r"(\d+)x(\d+)", keys[0])):
        size, keys = (int(given[1]), int(given[2])), keys[1:]

    async def capture():
        async with using(f"example:{example}", size=size) as user:
            for key in keys:
                await user.press(key)
            return user.screen

    with (
        tempfile.TemporaryDirectory() as state,
        mock.patch.dict(os.environ, XDG_STATE_HOME=state),
        mock.patch("popterm.tui.render.page.has_colour", lambda: False),
    ):
        return f"```text\n{asyncio.run(capture())}```\n"


MAKERS = {
    "options": options,
    "screen": screen,
    "source": lambda path: f"```python\n{(ROOT / path).read_text(encoding='utf-8')}```\n",
    "commands": lambda: table(["Command", "Gives"], [[f"`{n}`", t] for n, t in ANALYSES.items()]),
    "lessons": lambda: table(["Name", "Lesson"], [[f"`{n}`", t] for n, t in LESSONS.items()]),
    "examples": lambda: table(["Name", "Model"], [[f"`{n}`", t] for n, t in EXAMPLES.items()]),
}


def remade(text):
    def fill(match):
        maker, *words = match[2].split()
        return match[1] + MAKERS[maker](*words) + match[3]

    return _PART.sub(fill, text)


if __name__ == "__main__":
    for page in PAGES:
        page.write_text(remade(page.read_text(encoding="utf-8")), encoding="utf-8")
