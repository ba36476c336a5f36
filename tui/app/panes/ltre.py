"""The LTRE of a set, or of one matrix against its pinned baseline or another open model."""

from dataclasses import replace
from functools import partial

from ....core.errors import InputError
from ....data.sessions.comparing import as_compared, rivals_of
from ....data.sessions.session import Entry, Plan
from ...render.blocks import answer_lines
from ...render.text import Line
from ..command import Command
from ..dialogs.menu import Item
from ..dialogs.simple import Pick
from .report.pane import ReportPane


class LtrePane(ReportPane):
    # The entries that were last compared, and the result or the reason why there is none.
    _compared: tuple[object, Entry | None, str] = (None, None, "")

    @property
    def entry(self) -> Entry:
        return self._comparison()[0] or self.workspace.entry

    def _comparison(self) -> tuple[Entry | None, str]:
        session = self.workspace.session
        if self._compared[0] != (key := (session.entries, session.active)):
            try:
                self._compared = key, as_compared(session, session.entry), ""
            except InputError as refusal:
                self._compared = key, None, str(refusal)
        return self._compared[1:]

    def follow(self) -> None:
        if self._comparison()[0]:
            super().follow()
        else:
            self.leave()
            self.job.result = None

    def lines(self, width: int, height: int) -> list[Line]:
        entry, advice = self._comparison()
        return super().lines(width, height) if entry else answer_lines(advice, width, height)

    def status(self) -> Line:
        return super().status() if self.busy or self.table else []

    def commands(self) -> list[Command]:
        return super().commands() if self._comparison()[0] else []

    def own_commands(self) -> list[Command]:
        workspace = self.workspace
        rivals = rivals_of(workspace.session, workspace.entry)

        def pin(rival: Entry) -> None:
            pinned = replace(workspace.entry, baseline=Plan("baseline", rival.model, rival.options))
            workspace.edit_entry(pinned, f"pinned {rival.model.name} as the baseline")

        def choose() -> None:
            items = [Item(one.model.name, "", partial(pin, one)) for one in rivals]
            workspace.host.ask(Pick("Compare with which model?", items))

        own = Command(("w",), "compare with another open model", choose, "Compare with")
        return [own] if len(rivals) > (workspace.entry.baseline is None) else []
