import re
from pathlib import Path

import pytest
from driving import assert_snapshot, asynchronous, using
from popterm.core import InputError, Monitor
from popterm.data.lessons import LESSONS, load_lesson

NAMED = {"Enter": "enter", "Esc": "escape", "Down": "down", "Up": "up", "Space": " "}


@pytest.mark.parametrize("name", LESSONS)
@asynchronous
async def test_each_steps_keys_bring_its_answer_on_screen(name, monkeypatch):
    monkeypatch.setattr("random.SystemRandom.randrange", lambda *_: 1)
    async with using() as user:
        await user.press("T", name, "enter")
        course = user.workspace.course
        for step in course.lesson.steps:
            assert all(word in user.screen for word in f"{step.text} {step.question}".split())
            for key in step.keys.split():
                await user.press(NAMED.get(key, key))
            if not step.question:
                await user.press(".")
                continue
            solution = step.solution(course.lesson.model, course.seed, Monitor())
            panes = user.screen.partition(f" {course.lesson.title}, ")[0]
            panes += user.screen.splitlines()[-2]
            seen = [solution] if str(solution) in panes else re.findall(r"\d[\d.]*%?", panes)
            right = [text for text in map(str, seen) if step.accepts(text.rstrip("."), solution)]
            assert right, f"{solution} is not in:\n{user.screen}"
            await user.press(".", right[0].rstrip("."), "enter")
            assert "Right." in user.screen
        assert user.workspace.course is None


@asynchronous
async def test_a_wrong_answer_stays_and_an_empty_one_tells():
    async with using() as user:
        await user.press("T", "turtles", "enter", "3")
        assert_snapshot("lesson", user.screen)
        await user.press(".", "5", "enter")
        assert "Not quite" in user.screen and "1 of 5" in user.screen
        await user.press(".", "enter")
        assert "gives 12.26" in user.screen and "2 of 5" in user.screen


def test_a_teachers_file():
    Path("class").mkdir()
    Path("class/m.csv").write_text("0,2\n0.5,0\n")
    text = 'source = "m.csv"\n[[steps]]\ntext = "Look."\n'
    text += 'question = "λ?"\nanswer = { value = "lambda" }'
    Path("class/l.toml").write_text(text, encoding="utf-8")
    lesson = load_lesson("class/l.toml")
    assert lesson.steps[0].accepts("1,0", lesson.steps[0].solution(lesson.model, 1, Monitor()))
    Path("class/l.toml").write_text(text.replace("value", "valeu"), encoding="utf-8")
    with pytest.raises(InputError, match="step 1: unknown key 'valeu'"):
        load_lesson("class/l.toml")
