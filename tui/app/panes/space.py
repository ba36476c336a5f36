"""The arena through time: play, pause, step and scrub."""

from dataclasses import replace

import numpy as np

from ....core.errors import InputError
from ....core.fields import as_entry
from ....core.report.blocks import View
from ....core.report.charts import LineChart
from ....core.report.reading_off import picking
from ....core.report.words import brief
from ...render.text import Line
from ..actions.editing import set_options
from ..command import Command
from ..dialogs.simple import Prompt
from ..typed_numbers import single_number
from .report.pane import ReportPane

_FRAMES = 100
_FRAME_SECONDS = 0.1
_TRACK = 30


class SpacePane(ReportPane):
    """`time` is the moment on the map; None follows the end of the run."""

    time: float | None = None
    playing = False
    _ticking = False

    def _moment(self) -> tuple[float, float]:
        end = self.report.timelapse.end if self.report and self.report.timelapse else 0
        return min(end, end if self.time is None else self.time), end

    def _on_map(self) -> bool:
        return bool(self.view and self.view.title == "Map")

    def with_cursor(self, view: View) -> View:
        report, chart = self.report, view.blocks[-1]
        if not (self._on_map() and report and report.timelapse and isinstance(chart, LineChart)):
            return super().with_cursor(view)
        now = self._moment()[0]
        frame = view.blocks[0] if self.time is None else report.timelapse.at(now)
        chart = replace(picking(chart, None), cursor=now + report.timelapse.start, picked="")
        return replace(view, blocks=(frame, chart))

    def move(self, down: int, right: int) -> None:
        """Left and right go one frame; up and down ten."""
        if not self._on_map():
            super().move(down, right)
            return
        self.playing = False
        self._step(right or (10 * down if abs(down) == 1 else 25 * int(np.sign(down))))

    def _step(self, frames: int) -> None:
        now, end = self._moment()
        frame = max(0, round(now / end * _FRAMES) + frames) if end else _FRAMES
        self.time = None if frame >= _FRAMES else end * frame / _FRAMES

    def toggle(self) -> None:
        self.playing, self.view_title = not self.playing, "Map"
        if self.playing and self.time is None:
            self.time = 0
        self._schedule()

    def _schedule(self) -> None:
        if self.playing and not self._ticking:
            self._ticking = True
            self.workspace.host.later(_FRAME_SECONDS, self._tick)

    def _tick(self) -> None:
        self._ticking = False
        if self.playing and not self.job.busy:
            self._step(1)
            self.playing = self.time is not None and self._on_map()
        self._schedule()

    def leave(self) -> None:
        self.playing = False
        super().leave()

    def ask_time(self) -> None:
        model = self.workspace.model
        start, now = model.start, self._moment()[0]
        end = self.analysis.resolve(model, self.options()).time

        def submit(text: str) -> None:
            time = model.number(as_entry(single_number(text)), "the time") - start
            if not 0 <= time <= end:
                raise InputError(f"give a time from {brief(start)} to {brief(start + end)}.")
            self.time, self.playing, self.view_title = time, False, "Map"

        self.workspace.host.ask(Prompt("Show the map at time", brief(start + now), submit))

    def go_on(self) -> None:
        """The same seed to a later time is the same run, continued."""
        time = self.analysis.resolve(self.workspace.model, self.options()).time
        set_options(
            self.workspace,
            self.analysis,
            {**self.workspace.entry.options.get(self.name, {}), "time": 2 * time},
        )
        self.workspace.say("")
        self.time = None

    def status(self) -> Line:
        if self.job.busy or not self._on_map():
            return super().status()
        now, end = self._moment()
        done = round(_TRACK * now / end) if end else _TRACK
        return [
            ("playing " if self.playing else "paused  ", "bold"),
            ("━" * done + "●", "accent"),
            ("─" * (_TRACK - done), "dim"),
            (f" {brief(now)} of {brief(end)}", ""),
            ("   arrows step, Home, End", "dim"),
        ]

    def own_commands(self) -> list[Command]:
        return [
            Command((" ",), "play or pause", self.toggle, "Pause" if self.playing else "Play"),
            Command(("enter",), "show the map at a time", self.ask_time, "Time"),
            Command(("C",), "continue for as long again", self.go_on, "Continue"),
        ]
