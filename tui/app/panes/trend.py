"""A series of counts, with a key for the model that is fitted to it."""

from functools import partial
from typing import Any

from ....core.errors import InputError
from ....core.models.model import Model
from ....core.models.series_fits import SERIES_MODELS
from ...render.text import Line
from ..command import Command
from ..dialogs.menu import Item
from ..dialogs.simple import Pick
from .report.pane import ReportPane

_ZEROS = {"missed": "the population was there, but was not seen", "extinct": "it has died out"}


class TrendPane(ReportPane):
    def is_slow(self, model: Model, options: dict[str, Any]) -> bool:
        """The estimates are shown at once, and their intervals follow."""
        return True

    def _target_status(self) -> Line:
        """A trend comes from the counts alone, so no number is in hand."""
        return []

    def next_model(self) -> None:
        """One that cannot be fitted is passed over. Rates that were set by hand belong to the fit
        that they changed, and go with it."""
        model = self.workspace.model
        zeros = self.options().get("zeros")
        study = (model.updated(zeros=zeros) if zeros else model).study
        assert study
        names, series = list(SERIES_MODELS), study.series
        at = names.index(study.series_model)
        others = [*names[at + 1 :], *names[:at]]
        name = next((one for one in others if not series.fault(one)), None)
        if name is None:
            raise InputError(series.fault(others[0]))
        unset = dict.fromkeys(key for key in model.numeric if key != "initial")
        refitted = model.revised(lambda one: one.updated(model=name, **unset))
        self.workspace.edit_model(refitted, f"fitted the {name} model")
        passed = f" (i says why {others[0]} cannot be fitted.)" * (name != others[0])
        self.workspace.say(f"Now {SERIES_MODELS[name]}.{passed}")

    def ask_zeros(self) -> None:
        def store(meaning: str) -> None:
            entry = self.entry
            options = {k: v for k, v in entry.options.get(self.name, {}).items() if k != "zeros"}
            model = entry.model.revised(lambda one: one.updated(zeros=meaning))
            changed = entry.with_model(model).with_options(self.name, options)
            self.workspace.edit_entry(changed, f"took counts of 0 as {meaning}")

        items = [Item(name, words, partial(store, name)) for name, words in _ZEROS.items()]
        self.workspace.host.ask(Pick("What does a count of 0 mean?", items))

    def own_commands(self) -> list[Command]:
        return [
            Command(("f",), "fit the next model of the counts", self.next_model, "Fit another"),
            Command(("z",), "what a count of 0 means", self.ask_zeros),
        ]
