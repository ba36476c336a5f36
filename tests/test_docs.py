import os
import re
import subprocess
import sys
from pathlib import Path

import pytest
from generated_docs import PAGES, remade
from popterm.core import Monitor
from popterm.data import load
from popterm.data.lessons import load_lesson

pages = pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)


def blocks(page, language):
    return re.findall(rf"^```{language}\n(.*?)^```", page.read_text(encoding="utf-8"), re.S | re.M)


@pages
def test_generated_parts_are_current(page):
    text = page.read_text(encoding="utf-8")
    assert remade(text) == text, "run: make docs"


@pages
def test_links_lead_somewhere(page):
    for link in re.findall(r"\]\(([\w./-]+)(?:#[\w-]+)?\)", page.read_text(encoding="utf-8")):
        assert (page.parent / link).exists(), link


@pages
def test_the_examples_run(page):
    """`sh` blocks are run and `toml` and `lesson` blocks opened. `console` needs a person."""
    for text in blocks(page, "toml"):
        Path("model.toml").write_text(text, encoding="utf-8")
        assert load("model.toml").kind
    for text in blocks(page, "lesson"):
        Path("lesson.toml").write_text(text, encoding="utf-8")
        lesson = load_lesson("lesson.toml")
        assert all(step.solution(lesson.model, 1, Monitor()) for step in lesson.steps)
    path = f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}"
    for language, words in (("sh", ["sh", "-ec"]), ("python", [sys.executable, "-c"])):
        script = "\n".join(blocks(page, language))
        done = subprocess.run(
            [*words, script], env=os.environ | {"PATH": path}, capture_output=True
        )
        assert (done.returncode, done.stderr.decode()) == (0, "")
