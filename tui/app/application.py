"""The Textual app: it routes keys to the workspace, and runs its dialogs, threads and timers."""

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

from ...core.errors import InputError
from .actions import opening
from .command import key_name
from .dialogs.base import Dialog
from .jobs import message_for
from .keys import commands_for
from .main_screen import MainScreen
from .panes.deck import Deck
from .state import Workspace
from .widgets.ascii_filter import AsciiFilter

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

    def __init__(self, begin: Callable[[Workspace], None] | None = None) -> None:
        super().__init__(ansi_color=True)
        # Textual renamed its theme of the terminal's own colours in 8.2.5.
        self.theme = "ansi-dark" if "ansi-dark" in self.available_themes else "textual-ansi"
        self.animation_level = "none"
        self.workspace = Workspace(self)
        self.deck = Deck(self.workspace)
        self.main_screen = MainScreen(self.deck)
        self._ascii_filter = AsciiFilter()
        self._asked: list[Dialog] = []
        self._early: list[Callable[[], None]] = []
        self._autosave_due = False
        self.fault: Exception | None = None
        if begin:
            begin(self.workspace)

    def get_default_screen(self) -> Screen[None]:
        return self.main_screen

    def get_line_filters(self) -> Sequence[LineFilter]:
        return [*super().get_line_filters(), self._ascii_filter]

    async def on_mount(self) -> None:
        if sys.platform != "win32" and not self.is_headless:
            for number in (signal.SIGHUP, signal.SIGTERM):
                asyncio.get_running_loop().add_signal_handler(number, self._cut_off, number)
        for work in self._early:
            self.in_background(work)
        await self._perform(lambda: opening.offer_leftovers(self.workspace))

    async def on_event(self, event: events.Event) -> None:
        """Each key is dealt with in full before the next, so keys typed ahead of a slow
        connection reach the dialog that they were meant for."""
        if not isinstance(event, events.Key | events.Paste) or event.is_forwarded:
            await super().on_event(event)
        elif isinstance(event, events.Key) and event.key == "ctrl+z":
            await self._perform(self.suspend_to_shell)
        elif isinstance(self.screen, Dialog):
            await self.screen.receive(event)
            if self.screen.finished or self._asked:
                await self._perform(lambda: None)
            else:
                self.screen.redraw()
        elif isinstance(event, events.Paste):
            await self._perform(lambda: opening.paste(self.workspace, event.text))
        else:
            key = event.character if event.is_printable else event.key
            await self._perform(lambda: self._press(key or "", is_printable=event.is_printable))

    def _press(self, key: str, *, is_printable: bool) -> None:
        self.workspace.say("")
        if self.deck.in_hand.takes(key):
            return
        if command := next((one for one in commands_for(self.deck) if key in one.keys), None):
            command.run()
        elif is_printable:
            self.workspace.say(f"{key_name(key)} does nothing here. ? lists the keys.")

    async def on_deferred(self, message: Deferred) -> None:
        if self.screen_stack:  # a thread may finish while the app is closing
            await self._perform(message.work)

    async def _perform(self, work: Callable[[], object]) -> None:
        try:
            work()
        except Exception as error:  # noqa: BLE001 - no fault may end the session
            self.workspace.say(message_for(error), "warn")
        while isinstance(self.screen, Dialog) and self.screen.finished:
            await self.pop_screen()
        self.main_screen.redraw()
        while self._asked:
            await self.push_screen(self._asked.pop(0))
        if isinstance(self.screen, Dialog):
            self.screen.redraw()
        if self.workspace.autosave.behind and not self._autosave_due:
            self._autosave_due = True
            self.later(_AUTOSAVE_AFTER, lambda: self.in_background(self._autosave))

    def _autosave(self) -> None:
        self._autosave_due = False
        try:
            self.workspace.autosave.flush()
        except InputError as error:
            warning = f"Autosave failed, so save with Ctrl+S: {error}"
            self.in_foreground(lambda: self.workspace.say(warning, "warn"))

    def _cut_off(self, number: int) -> None:
        """A hang-up or a kill: keep the work. After a hang-up there is no terminal to restore."""
        with suppress(InputError):
            self.workspace.autosave.flush()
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
            self.workspace.autosave.flush()
        self.exit(return_code=1)

    def on_unmount(self) -> None:
        self.deck.stop_work()
        self.workspace.stop_work()
        with suppress(InputError):
            self.workspace.autosave.flush()
        self.workspace.autosave.release()

    def ask(self, dialog: Dialog) -> None:
        dialog.worded = self.workspace.worded
        self._asked.append(dialog)

    def suspend_to_shell(self) -> None:
        """A stopped job is easily forgotten and killed, so the work is kept first."""
        if sys.platform == "win32":
            raise InputError("Windows cannot suspend a program. u undoes an edit.")
        with suppress(InputError):
            self.workspace.autosave.flush()
        if not self.is_headless:
            os.killpg(0, signal.SIGTSTP)  # the whole job, or the shell would wait on for make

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
