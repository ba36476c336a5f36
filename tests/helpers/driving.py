"""Drive the app by keys, through Textual's Pilot."""

import asyncio
import functools
import os
from contextlib import asynccontextmanager
from pathlib import Path

from popterm.tui.app.actions import opening
from popterm.tui.app.application import Popterm
from textual import events

SNAPSHOTS = Path(__file__).parents[1] / "snapshots"
_NAMED = {"enter", "escape", "tab", "up", "down", "left", "right", "home", "end", "backspace"}
_NAMED |= {"pageup", "pagedown", "delete"}


def asynchronous(test):
    @functools.wraps(test)
    def run(*args, **kwargs):
        asyncio.run(test(*args, **kwargs))

    return run


class User:
    def __init__(self, app, pilot):
        self.app, self.pilot, self.workspace = app, pilot, app.workspace

    async def press(self, *keys):
        """Each argument is a key's name or text to type. All are sent ahead, as a quick typist
        on a slow line sends them."""
        self._post(keys)
        await self.settle()

    async def send(self, key):
        """One key, with no wait for the work that it starts."""
        self._post([key])
        await self.pilot.pause(0)

    def _post(self, keys):
        for key in keys:
            named = key in _NAMED or key.startswith(("ctrl+", "shift+"))
            for one in [key] if named else key:
                name = "space" if one == " " else one
                self.app.post_message(events.Key(name, None if named else one))

    async def paste(self, text):
        self.app.post_message(events.Paste(text))
        await self.settle()

    async def settle(self):
        """Wait for the keys to be dealt with and for the workers, not for time."""
        while self.app.is_running and self.app.return_code is None:
            await self.pilot.pause(0)
            if not any(worker.is_running for worker in self.app.workers):
                await self.pilot.pause(0)
                if not self.app.message_queue_size and not self.busy:
                    return
            await self.app.workers.wait_for_complete()

    @property
    def pane(self):
        return self.app.deck.pane

    @property
    def busy(self):
        jobs = getattr(self.pane, "jobs", list)()
        owners = (self.app.screen, self.workspace.catalogue, self.workspace.course)
        others = (*(getattr(owner, "job", None) for owner in owners), *self.workspace.exports)
        return any(job and job.busy for job in (self.workspace.growth, *jobs, *others))

    async def go(self, pane, view=None):
        """Reach a pane with Tab, and one of its views with v."""
        if (
            getattr(self.app.deck.in_hand, "entering", None)
            and self.app.deck.in_hand.entering.is_on
        ):
            await self.press("escape")
        for _ in range(15):
            if self.pane.name != pane:
                await self.press("tab")
        for _ in range(15):
            if view and self.pane.view.title != view:
                await self.press("v")
        assert self.pane.name == pane
        assert view is None or view == self.pane.view.title

    @property
    def screen(self):
        with self.app._context():
            update = self.app.screen._compositor.render_update(
                full=True, screen_stack=self.app._background_screens
            )
        return "\n".join("".join(s.text for s in line).rstrip() for line in update.strips) + "\n"

    @property
    def report(self):
        return self.pane.report

    @property
    def matrix(self):
        return self.workspace.model.life_cycle.matrix


@asynccontextmanager
async def using(*sources, size=(80, 24), **options):
    app = Popterm(lambda workspace: sources and opening.open_sources(workspace, sources, options))
    async with app.run_test(size=size) as pilot:
        user = User(app, pilot)
        await user.settle()
        yield user


def assert_snapshot(name, screen):
    """UPDATE_SNAPSHOTS=1 rewrites the files. Read the difference before committing it."""
    path = SNAPSHOTS / f"{name}.txt"
    if os.environ.get("UPDATE_SNAPSHOTS"):
        path.write_text(screen, encoding="utf-8")
    assert screen == path.read_text(encoding="utf-8")
