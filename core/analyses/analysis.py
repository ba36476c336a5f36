"""The declaration of an analysis, and the one way to run it."""

from collections.abc import Callable, Mapping
from dataclasses import asdict, dataclass, field, replace
from typing import TYPE_CHECKING, Any, cast

from ..arrays import Array
from ..errors import InputError, listed, located
from ..formulas.scope import NUMBERS, TIME
from ..models.model import Model
from ..models.needs import Need, drivers_of, is_managed, meets
from ..models.parts.entries import Given
from ..models.population import PopulationModel
from ..monitor import Monitor
from ..options import Option, as_text, declared, option_name, read_options
from ..report.notes import Note, note, warning
from ..report.report import Report
from ..report.words import value_in_words, with_article
from .stepwise import with_one_strength

if TYPE_CHECKING:  # kept out of start-up
    from ..models.uncertainty import Stack
    from .drawn import Drawn, EachDraw, Pooled, Swept


@dataclass(frozen=True)
class Analysis:
    """`needs` lists needs, of which a model must meet one; `lacking` puts them in words. The
    app offers a pane to those that also meet `pane_needs`.

    `explanation` holds paragraphs on the method, under the title of the view they concern or
    under "" for all. `batch` gives the values for many variants of the parameters at once.
    `headlines` names the values that the Sweep pane offers, `in_steps` those that count steps, and
    `within_steps` those that hold over the option `steps`. `when_undefined` says what it means that
    a draw has no such value.

    A `frozen` analysis is of one fixed matrix, so cannot follow rates that depend on numbers or
    time. `has_pane` may narrow the models that get a pane. `swept` is `batch` for an analysis that
    needs its options and draws a diagram of its own.

    Over draws of uncertain rates, `compute` runs on each. `stacked` is a quicker way, from the
    report at the estimates and a stack of drawn matrices, and gives None where those do not tell
    enough. `pooled` is for a simulation whose report is that of all draws together.

    One that `has_own_intervals` takes no draws.

    `check` refuses options that can never suit the model, such as a stage that it lacks, without
    running anything.
    """

    name: str
    title: str
    options: type
    compute: Callable[..., Report]
    explanation: Mapping[str, str]
    needs: tuple[Need, ...] = ("structure",)
    lacking: str = "a projection matrix"
    slow: bool = False
    batch: Callable[[PopulationModel, Given], Mapping[str, Array]] | None = None
    headlines: tuple[str, ...] = ()
    in_steps: tuple[str, ...] = ()
    within_steps: tuple[str, ...] = ()
    when_undefined: Mapping[str, str] = field(default_factory=dict)
    pane_needs: Need = "anything"
    stacked: "Callable[[Any, Any, Report, Stack], Drawn | None] | None" = None
    pooled: "Callable[[Any, Any, EachDraw, Monitor], Pooled] | None" = None
    frozen: bool = True
    has_pane: Callable[[Model], bool] = lambda _: True
    swept: "Callable[[Any, Any, Given, Monitor], Swept | None] | None" = None
    check: Callable[[Any, Any], None] | None = None
    has_own_intervals: bool = False

    @property
    def declared(self) -> dict[str, Option]:
        return declared(self.options)

    @property
    def has_a_baseline(self) -> bool:
        """Whether it takes density and other yardsticks from the model's baseline."""
        return "recalibrate" in self.declared

    def options_for(self, model: Model) -> dict[str, Option]:
        """The declared options that apply to this model."""
        declared = self.declared.items()
        return {
            name: one
            for name, one in declared
            if not one.needs or meets(model, cast(Need, one.needs))
        }

    def runs_on(self, model: Model) -> bool:
        return any(meets(model, need) for need in self.needs)

    def fits(self, model: Model) -> bool:
        """Whether the app offers a pane."""
        return self.runs_on(model) and meets(model, self.pane_needs) and self.has_pane(model)

    def require_fit(self, model: Model) -> None:
        if not self.runs_on(model):
            # How the source was read may be the very reason.
            read = [one for one in model.notes if one.is_warning and one.kind == "source"]
            reason = model.lacks(self.needs[0], self.lacking)
            raise InputError(" ".join((f"{self.name}: {reason}", *read[:1])))

    def title_for(self, model: Model) -> str:
        """An analysis without a title of its own shows the model, and takes its title."""
        return self.title or model.title

    def in_words(self, value: str, model: Model) -> str:
        """A value's name, with the length of a step where it counts those."""
        step = model.step_length
        unit = (
            f" (in steps of {step.span(1)})" if value in self.in_steps and step.years != 1 else ""
        )
        return value_in_words(value) + unit

    def _file_options(self, model: Model) -> dict[str, dict[str, Any]]:
        """For each option that a file sets, its value by the member that sets it, or under ""."""
        found: dict[str, dict[str, Any]] = {}
        for owner, table in model.option_tables(self.name).items():
            for name, value in table.items():
                found.setdefault(option_name(name), {})[owner] = value
        return {name: {"": by[""]} if "" in by else by for name, by in found.items()}

    def defaults(self, model: Model) -> dict[str, Any]:
        """The options that the model's own file sets, or that the files of a set agree on."""
        found = self._file_options(model).items()
        return {name: next(iter(by.values())) for name, by in found if _agree(by)}

    def _inherited_notes(self, model: Model, given: Mapping[str, Any]) -> list[Note]:
        """Warnings on options that only some files of a set have. Those that they differ on are
        refused, unless given."""
        notes, members = [], set(model.option_tables(self.name)) - {""}
        chosen = {name.replace("-", "_") for name, value in given.items() if value is not None}
        for name, by in self._file_options(model).items():
            if name in chosen or "" in by:
                continue
            flag = name.replace("_", "-")
            each = listed((f"{as_text(value)} in {owner}" for owner, value in by.items()), 4)
            if not _agree(by):
                raise InputError(
                    f"the files give different values of [{self.name}] {name}: {each}. Give "
                    f"--{flag} to use one value for the whole set."
                )
            if len(by) < len(members):
                text = (
                    f"Only some of the files set {name} ({each}), but that value is used for the "
                    f"whole set. Use --{flag} to change it."
                )
                notes.append(warning("joined-option", text))
        return notes

    def settled(self, model: Model, given: Mapping[str, Any]) -> dict[str, Any]:
        """The options as they are written: those given, else the model's."""
        chosen = {option_name(name): value for name, value in given.items() if value is not None}
        if self.has_a_baseline:
            return with_one_strength(self.defaults(model), chosen)
        return self.defaults(model) | chosen

    def resolve(self, model: Model, given: Mapping[str, Any]) -> Any:
        """The Options: those given, else the model's, else the defaults."""
        with located(f"[{self.name}]"):
            read_options(self.options, self.defaults(model), model.number)
        return read_options(self.options, self.settled(model, given), model.number)

    def seeded(self, model: Model, given: Mapping[str, Any]) -> dict[str, Any]:
        """The given options, with a seed drawn where the analysis needs one and has none."""
        if "seed" in self.declared and self.resolve(model, given).seed is None:
            return {**given, "seed": new_seed()}
        return dict(given)

    def frozen_notes(self, model: Model) -> list[Note]:
        if not (self.frozen and drivers_of(model)):
            return []
        text = (
            f"The rates depend on {drivers_in_words(model)}, but this analysis holds them at their "
            "starting values. To let them change, use project or equilibrium."
        )
        return [warning("frozen-rates", text)]

    def unmanaged_notes(self, model: Model) -> list[Note]:
        if not (self.frozen and is_managed(model)):
            return []
        parts = {"actions": "actions", "catastrophes": "catastrophes", "capacity": "capacities"}
        left_out = [words for key, words in parts.items() if key in model.spec]
        text = (
            f"This analysis leaves out the {' and the '.join(left_out)}. To include them, use "
            "project or pva."
        )
        return [note("actions-left-out", text, warn=left_out != ["capacities"])]

    def _on_an_overruled_strength(self, model: Model, options: Any) -> list[Note]:
        in_file = self.defaults(model).get("density_strength")
        if in_file is None or options.capacity is None or options.recalibrate:
            return []
        text = (
            f"The file's density_strength of {as_text(in_file)} is not used. The strength is "
            "calculated from the capacity instead, so that the population settles there with the "
            "file's own rates. To keep the file's strength, leave out --density and --capacity."
        )
        return [warning("overruled-strength", text)]

    def run(
        self, model: Model, given: Mapping[str, Any] | None = None, monitor: Monitor | None = None
    ) -> Report:
        self.require_fit(model)
        unfitting = self.declared.keys() - self.options_for(model).keys()
        for name, value in (given or {}).items():
            if name.replace("-", "_") in unfitting and value is not None:
                raise InputError(
                    f"--{name.replace('_', '-')} does not apply to {with_article(model.kind)} "
                    "model. Leave it "
                    "out."
                )
        inherited = self._inherited_notes(model, given or {})
        options = self.resolve(model, self.seeded(model, given or {}))
        if self.has_a_baseline:
            model = model.with_baseline(None) if options.recalibrate else model
            inherited += self._on_an_overruled_strength(model, options)
        report = self.compute(model, options, monitor or Monitor())
        if self.in_steps and model.step_length.spoken.count != 1:
            text = (
                f"In JSON, sweeps and exported values, {listed(self.in_steps)} are measured in "
                f"steps of {model.step_length}."
            )
            inherited.append(note("values-in-steps", text))
        frozen = self.frozen_notes(model)
        return replace(
            report,
            reading=("At the starting rates: " if frozen else "") + report.reading,
            analysis=report.analysis or self.name,
            model=model.name,
            options={**asdict(options), **report.options},
            notes=(*frozen, *self.unmanaged_notes(model), *report.notes, *inherited, *model.notes),
        )


def drivers_in_words(model: Model) -> str:
    words = {NUMBERS: "the numbers", TIME: "the time"}
    return " and ".join(text for driver, text in words.items() if driver in drivers_of(model))


def _agree(values: Mapping[str, Any]) -> bool:
    first = next(iter(values.values()))
    return all(value == first for value in values.values())


def new_seed() -> int:
    from random import SystemRandom

    return SystemRandom().randrange(1, 1_000_000)
