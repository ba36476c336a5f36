"""The declaration of an analysis, and the one way to run it."""

from collections.abc import Callable, Mapping
from dataclasses import asdict, dataclass, replace
from typing import Any

from ..arrays import Array
from ..errors import InputError, listed, located
from ..models.base import Given, Model
from ..monitor import Monitor
from ..options import Option, as_text, declared, read_options
from ..report.notes import Note, warning
from ..report.report import Report


@dataclass(frozen=True)
class Analysis:
    """`needs` lists traits, of which a model must have one; `lacking` says so where it has none.

    `explanation` holds paragraphs on the method, under the title of the view they concern or
    under "" for all. `batch` gives the values for many variants of the parameters at once.
    `headlines` names the values that the Sweep pane offers. With a trait in `also`, the command
    runs, but no pane is offered.
    """

    name: str
    title: str
    options: type
    compute: Callable[[Any, Any, Monitor], Report]
    explanation: Mapping[str, str]
    needs: tuple[str, ...] = ("matrix",)
    lacking: str = "a projection matrix"
    slow: bool = False
    batch: Callable[[Model, Given], Mapping[str, Array]] | None = None
    headlines: tuple[str, ...] = ()
    also: tuple[str, ...] = ()

    @property
    def declared(self) -> dict[str, Option]:
        return declared(self.options)

    def fits(self, model: Model) -> bool:
        return not self.needs or any(trait in model.traits for trait in self.needs)

    def require_fit(self, model: Model) -> None:
        if not self.fits(model) and not model.traits & set(self.also):
            raise InputError(f"{self.name}: {model.lacks(self.lacking)}")

    def title_for(self, model: Model) -> str:
        return "Table" if self.name == "show" and model.kind == "table" else self.title

    def _file_options(self, model: Model) -> dict[str, dict[str, Any]]:
        """For each option that a file sets, its value by the member that sets it, or under ""."""
        found: dict[str, dict[str, Any]] = {}
        for owner, table in model.option_tables(self.name).items():
            for name, value in table.items():
                found.setdefault(name.replace("-", "_"), {})[owner] = value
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
                    f"the files differ on [{self.name}] {name}: {each}. Give --{flag} for the set."
                )
            if len(by) < len(members):
                text = (
                    f"{name} is {each} alone, and is used for the whole set. --{flag} changes it."
                )
                notes.append(warning("joined-option", text))
        return notes

    def resolve(self, model: Model, given: Mapping[str, Any]) -> Any:
        """The Options: those given, else the model's, else the defaults."""
        with located(f"[{self.name}]"):
            read_options(self.options, self.defaults(model), model.number)
        chosen = {name.replace("-", "_"): v for name, v in given.items() if v is not None}
        return read_options(self.options, self.defaults(model) | chosen, model.number)

    def seeded(self, model: Model, given: Mapping[str, Any]) -> dict[str, Any]:
        """The given options, with a seed drawn where the analysis needs one and has none."""
        if "seed" in self.declared and self.resolve(model, given).seed is None:
            return {**given, "seed": new_seed()}
        return dict(given)

    def run(
        self, model: Model, given: Mapping[str, Any] | None = None, monitor: Monitor | None = None
    ) -> Report:
        self.require_fit(model)
        for name, value in (given or {}).items():
            option = self.declared.get(name.replace("-", "_"))
            if option and value is not None and not option.applies_to(model.traits):
                raise InputError(
                    f"--{name.replace('_', '-')} does not apply to a {model.kind} model. Leave it "
                    "out."
                )
        inherited = self._inherited_notes(model, given or {})
        options = self.resolve(model, self.seeded(model, given or {}))
        report = self.compute(model, options, monitor or Monitor())
        return replace(
            report,
            analysis=report.analysis or self.name,
            model=model.name,
            options={**asdict(options), **report.options},
            notes=(*report.notes, *inherited, *model.notes),
        )


def _agree(values: Mapping[str, Any]) -> bool:
    first = next(iter(values.values()))
    return all(value == first for value in values.values())


def new_seed() -> int:
    from random import SystemRandom

    return SystemRandom().randrange(1, 1_000_000)
