"""The Textual app: it routes keys to the bench, and runs its dialogs, threads and timers."""

import asyncio
import os
import signal
import sys
from collections.abc import Callable, Sequence
from contextlib import suppress

from textual import events
from textual.app import App
from textual.filter import LineFilter
from textual.message import Message
from textual.screen import Screen

from ..core.errors import InputError
from .actions import opening
from .bench import Bench
from .command import key_name
from .dialogs.base import Dialog
from .jobs import message_for
from .keys import commands_for
from .widgets.ascii_filter import AsciiFilter
from .widgets.workbench import Workbench

_AUTOSAVE_AFTER = 0.2


class Deferred(Message):
    """Work for the app's own task, sent from a thread or a timer."""

    def __init__(self, work: Callable[[], None]) -> None:
        super().__init__()
        self.work = work


class Popterm(App[None]):
    CSS_PATH = "popterm.tcss"
    TITLE = "popterm"
    ENABLE_COMMAND_PALETTE = False

    def __init__(self, begin: Callable[[Bench], None] | None = None) -> None:
        super().__init__(ansi_color=True)
        self.theme = "ansi-dark"
        self.animation_level = "none"
        self.bench = Bench(self)
        self.workbench = Workbench(self.bench)
        self._ascii_filter = AsciiFilter()
        self._asked: list[Dialog] = []
        self._early: list[Callable[[], None]] = []
        self._autosave_due = False
        self.fault: Exception | None = None
        if begin:
            begin(self.bench)

    def get_default_screen(self) -> Screen[None]:
        return self.workbench

    def get_line_filters(self) -> Sequence[LineFilter]:
        return [*super().get_line_filters(), self._ascii_filter]

    async def on_mount(self) -> None:
        if sys.platform != "win32" and not self.is_headless:
            for number in (signal.SIGHUP, signal.SIGTERM):
                asyncio.get_running_loop().add_signal_handler(number, self._cut_off, number)
        for work in self._early:
            self.in_background(work)
        await self._perform(lambda: opening.offer_leftovers(self.bench))

    async def on_event(self, event: events.Event) -> None:
        """Each key is dealt with in full before the next, so keys typed ahead of a slow
        connection reach the dialog that they were meant for."""
        if not isinstance(event, events.Key | events.Paste) or event.is_forwarded:
            await super().on_event(event)
        elif isinstance(self.screen, Dialog):
            await self.screen.receive(event)
            if self.screen.finished or self._asked:
                await self._perform(lambda: None)
            else:
                self.screen.redraw()
        elif isinstance(event, events.Paste):
            await self._perform(lambda: opening.paste(self.bench, event.text))
        else:
            key = event.character if event.is_printable else event.key
            command = next((c for c in commands_for(self.bench) if key in c.keys), None)
            idle = event.is_printable and not command
            self.bench.say(f"{key_name(key or '')} does nothing here. ? lists the keys." * idle)
            await self._perform(command.run if command else lambda: None)

    async def on_deferred(self, message: Deferred) -> None:
        if self.screen_stack:  # a thread may finish while the app is closing
            await self._perform(message.work)

    async def _perform(self, work: Callable[[], object]) -> None:
        try:
            work()
        except Exception as error:  # noqa: BLE001 - no fault may end the session
            self.bench.say(message_for(error), "bold warn")
        while isinstance(self.screen, Dialog) and self.screen.finished:
            await self.pop_screen()
        self.workbench.redraw()
        while self._asked:
            await self.push_screen(self._asked.pop(0))
        if isinstance(self.screen, Dialog):
            self.screen.redraw()
        if self.bench.autosave.behind and not self._autosave_due:
            self._autosave_due = True
            self.later(_AUTOSAVE_AFTER, lambda: self.in_background(self._autosave))

    def _autosave(self) -> None:
        self._autosave_due = False
        try:
            self.bench.autosave.flush()
        except InputError as error:
            warning = f"Autosave failed, so save with Ctrl+S: {error}"
            self.in_foreground(lambda: self.bench.say(warning, "bold warn"))

    def _cut_off(self, number: int) -> None:
        """A hang-up or a kill: keep the work. After a hang-up there is no terminal to restore."""
        with suppress(InputError):
            self.bench.autosave.flush()
        if number != signal.SIGTERM:
            os._exit(128 + number)
        self.exit(return_code=128 + number)

    def _handle_exception(self, error: Exception) -> None:
        """Textual would print a traceback. Keep the work, and leave the fault to the command."""
        if os.environ.get("POPTERM_DEBUG"):
            super()._handle_exception(error)
            return
        self.fault = error
        with suppress(InputError):
            self.bench.autosave.flush()
        self.exit(return_code=1)

    def on_unmount(self) -> None:
        self.bench.stop_work()
        with suppress(InputError):
            self.bench.autosave.flush()
        self.bench.autosave.release()

    def ask(self, dialog: Dialog) -> None:
        self._asked.append(dialog)

    def leave(self) -> None:
        self.exit()

    def in_background(self, work: Callable[[], None]) -> None:
        if self.is_running:
            self.run_worker(work, thread=True)
        else:
            self._early.append(work)

    def in_foreground(self, work: Callable[[], None]) -> None:
        self.post_message(Deferred(work))

    def later(self, seconds: float, work: Callable[[], None]) -> None:
        self.set_timer(seconds, lambda: self.in_foreground(work))
