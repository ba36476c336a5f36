"""The panes of a workspace: which are in view, and keeping them up to date."""

from importlib import import_module

from ..state import Workspace
from .base import Pane

# Each is imported when first used, to keep start-up quick. Other analyses get a ReportPane.
_SPECIAL = {
    "start": ("start", "StartPane"),
    "show": ("model.pane", "ModelPane"),
    "trend": ("trend", "TrendPane"),
    "recapture": ("recapture", "RecapturePane"),
    "ltre": ("ltre", "LtrePane"),
    "perturb": ("perturb", "PerturbPane"),
    "sweep": ("sweep.pane", "SweepPane"),
    "screen": ("screen", "ScreenPane"),
    "pva": ("pva", "PvaPane"),
    "simulate": ("space", "SpacePane"),
}
_MODEL = "show"


class Deck:
    """`wide` is whether the screen has room for the model beside the pane."""

    def __init__(self, workspace: Workspace) -> None:
        self.workspace = workspace
        self.wide = self.model_hidden = self._on_the_model = False
        self._last_result = ""
        self._panes: dict[str, Pane] = {}
        self._openings = workspace.openings

    @property
    def pane(self) -> Pane:
        """The one that the tabs name."""
        workspace = self.workspace
        if self._openings != workspace.openings:
            self.stop_work()
            self._panes, self._openings = {}, workspace.openings
        names = [analysis.name for analysis in workspace.offered()] or ["start"]
        name = workspace.session.pane if workspace.session.pane in names else names[0]
        if name != "start":
            self._panes.pop("start", None)  # its list of recent files would go stale
        return self._named(name)

    def _named(self, name: str) -> Pane:
        if name not in self._panes:
            module, kind = _SPECIAL.get(name, ("report.pane", "ReportPane"))
            self._panes[name] = getattr(import_module(f".{module}", __package__), kind)(
                name, self.workspace
            )
        return self._panes[name]

    @property
    def beside(self) -> Pane | None:
        """The model, where it stands beside a result."""
        shown = self.wide and not self.model_hidden and self.pane.name not in (_MODEL, "start")
        return self._named(_MODEL) if shown else None

    @property
    def in_hand(self) -> Pane:
        """The one that has the keys."""
        return (self._on_the_model and self.beside) or self.pane

    def show(self, name: str) -> None:
        self._on_the_model = False
        self.workspace.look(pane=name)

    def switch_sides(self) -> None:
        """With one pane on screen, go between the model and the last result."""
        if self.beside:
            self._on_the_model = not self._on_the_model
        elif self.pane.name != _MODEL:
            self.show(_MODEL)
        elif results := [one.name for one in self.workspace.offered()[1:]]:
            self.show(self._last_result if self._last_result in results else results[0])

    def toggle_model(self) -> None:
        self.model_hidden, self._on_the_model = not self.model_hidden, False
        if self.model_hidden:
            self.workspace.say("The model is hidden beside results. | shows it again.")

    def follow(self) -> None:
        """Bring the results in view up to date with the session, and stop the others."""
        current, beside, in_hand = self.pane, self.beside, self.in_hand
        self._on_the_model = in_hand is beside
        if current.name != _MODEL:
            self._last_result = current.name
        for pane in self._panes.values():
            pane.has_keys = pane is in_hand
            if pane not in (current, beside):
                pane.leave()
        # The pane with the keys goes first, since it may change the number in hand.
        for pane in filter(None, dict.fromkeys((in_hand, current, beside))):
            pane.follow()
        self.workspace.follow(current.name)

    def stop_work(self) -> None:
        for pane in self._panes.values():
            pane.leave()
