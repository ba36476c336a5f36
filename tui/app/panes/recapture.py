"""The fit of encounter histories, with keys for its design and for the way on to a matrix."""

from functools import partial
from typing import Any

from ....core.models.model import Model
from ...render.text import Line
from ..actions import recaptures
from ..command import Command
from .report.pane import ReportPane


class RecapturePane(ReportPane):
    def is_slow(self, model: Model, options: dict[str, Any]) -> bool:
        return True

    def _target_status(self) -> Line:
        """The estimates come from the histories alone, so no number is in hand."""
        return []

    def own_commands(self) -> list[Command]:
        workspace, table = self.workspace, self.table
        own = recaptures.commands(workspace)
        if table and not self.job.busy and self.view and self.view.title == "Models":
            survival, detection = table.data[self.cursor.row, :2]
            fields = {"survival_by": survival, "detection_by": detection}
            pick = partial(
                recaptures.refit, workspace, fields, f"chose {table.index[self.cursor.row]}"
            )
            own.insert(0, Command(("enter",), "use this model", pick, "Use"))
        return own
