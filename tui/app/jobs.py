"""Computations that follow the session: the latest request wins."""

import os
import re
import time
from collections.abc import Callable
from dataclasses import dataclass, field
from threading import Event
from typing import Any, Generic, Protocol, TypeVar

from ...core.errors import InputError
from ...core.monitor import Cancelled, Monitor
from ...core.report.report import Report

T = TypeVar("T")
# Repainting a bar would only slow a job that is over before the first of these.
_BEFORE_UPDATES, _BETWEEN_UPDATES = 0.35, 0.1


class Threads(Protocol):
    def in_background(self, work: Callable[[], None]) -> None: ...

    def in_foreground(self, work: Callable[[], None]) -> None:
        """Run on the interface's thread, then repaint."""
        ...


def message_for(error: Exception) -> str:
    """What to tell the user about any error."""
    if isinstance(error, InputError):
        return re.sub(r"^[a-z](?=[a-z]+ )", lambda first: first[0].upper(), str(error))
    if os.environ.get("POPTERM_DEBUG"):
        raise error
    return f"Something went wrong here ({error!r}). Your work is safe; u undoes the last edit."


@dataclass
class _Request(Generic[T]):
    key: Any
    work: Callable[[Monitor], T]
    stop: Event = field(default_factory=Event)


class Job(Generic[T]):
    """Holds the result for the latest key. One thread runs at a time, and the answer to a request
    that was replaced is dropped. While `busy`, `result` is an earlier one or an estimate."""

    def __init__(self, threads: Threads, on_result: Callable[[], None] = lambda: None) -> None:
        self._threads, self._on_result = threads, on_result
        self._wanted: _Request[T] | None = None
        self._running: _Request[T] | None = None
        self.result: T | None = None
        self.preview: Report | None = None
        self.error = ""
        self.busy = False
        self.cancelled = False
        self.progress = (0.0, "")

    def request(self, key: Any, work: Callable[[Monitor], T], slow: bool) -> None:
        if self._wanted and self._wanted.key == key:
            return
        if self._wanted:
            self._wanted.stop.set()
        request = self._wanted = _Request(key, work)
        self.busy, self.cancelled, self.progress, self.preview = True, False, (0.0, ""), None
        if not slow:
            self._settle(*_attempt(work, Monitor()))
        elif self._running is None:
            self._start(request)

    def cancel(self) -> None:
        """Stop, and stay stopped until the key changes or `forget` is called."""
        if self.busy and self._wanted:
            self._wanted.stop.set()
            self.busy, self.cancelled, self.result = False, True, None

    def forget(self) -> None:
        """Drop unfinished work, so that the next request starts it afresh."""
        if self.busy or self.cancelled:
            self.cancel()
            self._wanted, self.cancelled, self.preview = None, False, None

    def _start(self, request: _Request[T]) -> None:
        self._running = request
        due = time.monotonic() + _BEFORE_UPDATES

        def publish(**state: Any) -> None:
            def apply() -> None:
                if request is self._wanted and self.busy:
                    vars(self).update(state)

            self._threads.in_foreground(apply)

        def on_progress(fraction: float, message: str) -> None:
            nonlocal due
            if time.monotonic() >= due or message != self.progress[1]:
                due = time.monotonic() + _BETWEEN_UPDATES
                publish(progress=(fraction, message))

        def run() -> None:
            monitor = Monitor(on_progress, lambda report: publish(preview=report), request.stop)
            outcome = _attempt(request.work, monitor)
            self._threads.in_foreground(lambda: self._finish(request, *outcome))

        self._threads.in_background(run)

    def _finish(self, request: _Request[T], result: T | None, error: str) -> None:
        self._running = None
        if request is self._wanted and self.busy:
            self._settle(result, error)
        elif self._wanted and self.busy:
            self._start(self._wanted)

    def _settle(self, result: T | None, error: str) -> None:
        self.result, self.error, self.busy, self.preview = result, error, False, None
        self._on_result()


def _attempt(work: Callable[[Monitor], T], monitor: Monitor) -> tuple[T | None, str]:
    try:
        return work(monitor), ""
    except Cancelled:
        return None, ""
    except Exception as error:  # noqa: BLE001 - a fault in one pane must not end the session
        return None, message_for(error)
