"""Following a lesson beside the live panes."""

from functools import partial

from ....core.report.blocks import Value
from ....data.lessons.__init__ import LESSONS, Lesson, load_lesson
from ....data.sessions.session import Entry, Origin
from ...render.text import Line, clean, clipped, flowed, wrap
from ...render.values import value_text
from ..command import Command
from ..dialogs.menu import Item
from ..dialogs.simple import Pick, Prompt
from ..jobs import Job
from ..state import Workspace


def choose(workspace: Workspace) -> None:
    items = [Item(name, text, partial(begin, workspace, name)) for name, text in LESSONS.items()]
    workspace.host.ask(
        Pick("Lessons (or type the path of a lesson file)", items, typed=partial(begin, workspace))
    )


def begin(workspace: Workspace, name: str) -> None:
    lesson = load_lesson(name)
    workspace.add(Entry(lesson.model, origin=Origin((lesson.source,), lesson.model)))
    workspace.course = Course(workspace, lesson, workspace.entry.seed)
    workspace.say("")


class Course:
    """The place in a lesson. Answers are computed from the lesson's own model, so a slip in an
    earlier step does not make a wrong answer right."""

    def __init__(self, workspace: Workspace, lesson: Lesson, seed: int) -> None:
        self.workspace, self.lesson, self.seed = workspace, lesson, seed
        self.position = 0
        self.job: Job[tuple[Value]] = Job(workspace.host, self._judge)
        self._typed: str | None = None

    def commands(self) -> list[Command]:
        asks = bool(self.lesson.steps[self.position].question)
        return [
            Command(
                (".",), "lesson: answer, or go on", self._ask if asks else partial(self.turn, 1)
            ),
            Command((",",), "lesson: go back a step", partial(self.turn, -1)),
            Command(("Q",), "lesson: leave it", partial(self.turn, len(self.lesson.steps))),
        ]

    def turn(self, by: int) -> None:
        self.position, self._typed = max(0, self.position + by), None
        if self.position >= len(self.lesson.steps):
            self.workspace.course = None
            over = "The lesson is over, and the model is yours. T lists the others."
            self.workspace.say(f"{self.workspace.message[0]} {over}".strip())

    def _ask(self) -> None:
        step = self.lesson.steps[self.position]

        def submit(text: str) -> None:
            self._typed = text
            self.workspace.say("Checking…")
            self.job.request(
                self.position,
                lambda monitor: (step.solution(self.lesson.model, self.seed, monitor),),
                slow=True,
            )
            if not self.job.busy:
                self._judge()

        self.workspace.host.ask(
            Prompt("Your answer (leave it empty to be told)", "", submit, step.question)
        )

    def _judge(self) -> None:
        typed, self._typed = self._typed, None
        if typed is None:
            return
        if self.job.result is None:
            self.workspace.say(f"This step's answer cannot be computed: {self.job.error}", "warn")
            self.turn(1)
        elif not typed or self.lesson.steps[self.position].accepts(typed, self.job.result[0]):
            self.workspace.say(
                f"{'Right. ' if typed else ''}The model gives {value_text(self.job.result[0])}.",
                "up",
            )
            self.turn(1)
        else:
            is_named = isinstance(self.job.result[0], str)
            hint = (
                "write the name in full"
                if is_named
                else "a share can be written as 0.25, 1/4 or 25%"
            )
            self.workspace.say(f"Not quite. Look again; {hint}.", "warn")

    def lines(self, width: int, most: int) -> list[Line]:
        step, count = self.lesson.steps[self.position], len(self.lesson.steps)
        title = clean(f" {self.lesson.title}, {self.position + 1} of {count} ")
        hint = f" . {'answer' if step.question else 'next'}  , back  Q leave "
        rule = "─" * max(1, width - len(title) - len(hint) - 1)
        top: list[Line] = [[("─", "dim"), (title, "title"), (rule, "dim"), (hint, "accent")]]
        if len(title + hint) + 2 > width:
            top = [[(title, "title")], [(hint, "accent")], []]
        keys: list[Line] = [[(clean(key), "accent")] for key in step.keys.split()]
        task = flowed([[("Keys:", "dim")], *keys], width, 1) if keys else []
        task += wrap(step.question, width, "bold") if step.question else []
        return [
            *top,
            *clipped(wrap(step.text, width), max(1, most - len(top) - len(task)), width),
            *task,
        ]
