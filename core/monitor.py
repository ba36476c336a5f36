"""Progress and cancellation for long work."""

from collections.abc import Callable
from dataclasses import dataclass, field
from threading import Event

from .report.report import Report


class Cancelled(Exception):
    """The work was stopped before it had a result."""


@dataclass(frozen=True)
class Monitor:
    """Told how far the work has come; `stop` ends it at the next step.

    `on_progress` gets the fraction done and a few words. `on_preview` gets early estimates.
    """

    on_progress: Callable[[float, str], None] | None = None
    on_preview: Callable[[Report], None] | None = None
    stop: Event = field(default_factory=Event)

    def step(self, fraction: float, message: str = "") -> None:
        if self.stop.is_set():
            raise Cancelled
        if self.on_progress:
            self.on_progress(fraction, message)

    def part(self, index: int, count: int) -> "Monitor":
        """A monitor for the `index`th of `count` equal parts of the work."""

        def scaled(fraction: float, message: str) -> None:
            self.step((index + fraction) / count, message)

        return Monitor(scaled, None, self.stop)
