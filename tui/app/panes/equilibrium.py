"""An equilibrium, from which a harvested model goes on to its yield curve."""

from ..actions.seeking import yield_items
from ..command import Command
from ..dialogs.simple import Pick
from .report.pane import ReportPane


class EquilibriumPane(ReportPane):
    def own_commands(self) -> list[Command]:
        if not (items := yield_items(self.workspace)):
            return []

        def choose() -> None:
            self.workspace.host.ask(Pick("Find what?", items))

        return [Command(("M",), "find the maximum sustainable yield", choose, "Max yield")]
