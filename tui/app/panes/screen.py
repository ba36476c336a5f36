"""A row per member, to sort and to open."""

from dataclasses import replace

from ....core.models.needs import member_of
from ....data.sessions.session import Entry, Origin
from ..actions.editing import set_options
from ..command import Command
from .report.pane import ReportPane


class ScreenPane(ReportPane):
    def sort(self) -> None:
        """By the cursor's column: rising, then falling, then as at first."""
        if self.table:
            name, now = str(self.table.columns[self.cursor.column]), self.options().get("sort")
            cycle = {name: {"sort": f"{name}:down"}, f"{name}:down": {}}
            given = cycle.get(str(now), {"sort": name})
            set_options(self.workspace, self.analysis, given)
            self.workspace.say(f"Sorted by {given['sort']}." if given else "No longer sorted.")
            self.cursor.row = 0

    def open(self, name: str) -> None:
        workspace, entry = self.workspace, self.workspace.entry
        model = member_of(entry.model, name)
        same = entry.origin and entry.origin.model == entry.model
        origin = (
            Origin((*entry.origin.words, "--pick", name), model) if entry.origin and same else None
        )
        session = workspace.session.opening(Entry(model, origin=origin))
        workspace.edit(replace(session, pane="eigen"), f"opened {model.name}")
        workspace.say(f"Opened {name} as a model of its own. m goes back.")
        workspace.target = ""

    def own_commands(self) -> list[Command]:
        if not self.table or self.job.busy:
            return []
        name = str(self.table.index[self.cursor.row])
        return [
            Command(("enter",), "open this row as a model", lambda: self.open(name), "Open row"),
            Command(("O",), "sort by this column", self.sort, "Sort"),
            Command(("M",), "open the mean as a model", lambda: self.open("mean"), "Mean"),
        ]
