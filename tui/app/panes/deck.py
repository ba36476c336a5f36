"""The panes of a workspace: which is in view, and keeping it up to date."""

from importlib import import_module

from ..state import Workspace
from .base import Pane

# Each is imported when first used, to keep start-up quick. Other analyses get a ReportPane.
_SPECIAL = {
    "start": ("start", "StartPane"),
    "show": ("model.pane", "ModelPane"),
    "perturb": ("perturb", "PerturbPane"),
    "sweep": ("sweep.pane", "SweepPane"),
    "screen": ("screen", "ScreenPane"),
    "pva": ("pva", "PvaPane"),
    "simulate": ("space", "SpacePane"),
}


class Deck:
    def __init__(self, workspace: Workspace) -> None:
        self.workspace = workspace
        self._panes: dict[str, Pane] = {}
        self._openings = workspace.openings

    @property
    def pane(self) -> Pane:
        workspace = self.workspace
        if self._openings != workspace.openings:
            self.stop_work()
            self._panes, self._openings = {}, workspace.openings
        names = [analysis.name for analysis in workspace.offered()] or ["start"]
        name = workspace.session.pane if workspace.session.pane in names else names[0]
        if name != "start":
            self._panes.pop("start", None)  # its list of recent files would go stale
        if name not in self._panes:
            module, kind = _SPECIAL.get(name, ("report.pane", "ReportPane"))
            self._panes[name] = getattr(import_module(f".{module}", __package__), kind)(
                name, workspace
            )
        return self._panes[name]

    def follow(self) -> None:
        """Bring the results in view up to date with the session, and stop the others."""
        current = self.pane
        for pane in self._panes.values():
            if pane is not current:
                pane.leave()
        current.follow()
        self.workspace.follow(current.name)

    def stop_work(self) -> None:
        for pane in self._panes.values():
            pane.leave()
