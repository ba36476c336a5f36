"""One evaluated projection matrix, with its split into survival and reproduction."""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import Literal, NamedTuple

import numpy as np

from ..arrays import Array, read_only
from ..errors import listed
from ..matrix.rounding import NO_SURVIVAL, SURVIVAL_SLACK, rounding_divisors, within_rounding
from ..matrix.spectrum import Spectrum
from ..report.notes import Note, note, warning
from ..report.words import brief
from .addresses import cell_patterns

DEFAULT_INITIAL = 10.0
_MOST_FLAGS = 8
Census = Literal["pre", "post"]
CENSUSES = ("pre", "post")
CENSUS_IN_WORDS = {"pre": "just before breeding", "post": "just after breeding"}


class Parts(NamedTuple):
    """A = U + F + C. Leading axes, if any, run over variants of the model."""

    survival: Array
    fertility: Array
    clonal: Array

    @property
    def matrix(self) -> Array:
        return self.survival + self.fertility + self.clonal

    @classmethod
    def split(cls, matrix: Array, reproduction: Array) -> "Parts":
        zero = np.zeros_like(matrix)
        return cls(np.where(reproduction, 0, matrix), np.where(reproduction, matrix, 0), zero)


def start_notes(initial: Array | None) -> list[Note]:
    text = "Each stage starts with 10, because no numbers were given (change with --initial)."
    return [warning("default-start", text)] if initial is None else []


def guess_reproduction(matrix: Array) -> Array:
    """The first row. Its first cell is survival, unless no other stage has stasis or the first
    column's survival would then pass 1."""
    mask = np.zeros(matrix.shape, dtype=bool)
    mask[0] = True
    mask[0, 0] = not matrix.diagonal()[1:].any() or not within_rounding(matrix[:, 0])
    return mask


def looks_transposed(matrix: Array) -> bool:
    """Whether the usual guess gives impossible survival, but would not with rows as "from"."""

    def possible(rates: Array) -> bool:
        return bool((rates * ~guess_reproduction(rates)).sum(axis=0).max() <= 1 + SURVIVAL_SLACK)

    return bool(matrix[1:, 0].max(initial=0) > 1) and possible(matrix.T) and not possible(matrix)


@dataclass(frozen=True, eq=False)
class LifeCycle:
    """What the analyses of one matrix work on.

    `split` says where the parts came from; a model without stages in the biological sense has
    none. `remarks` say how the matrix was chosen, and `start_remarks` how the starting numbers
    were. `stated_census` is None where none was given. With `is_kernel`, the stages are the mesh
    of a kernel.
    """

    stages: tuple[str, ...]
    parts: Parts
    split: Literal["given", "assumed", "none"]
    initial: Array | None = None
    remarks: tuple[Note, ...] = ()
    stated_census: Census | None = None
    start_remarks: tuple[Note, ...] = ()
    is_kernel: bool = False

    def __post_init__(self) -> None:
        for part in self.parts:
            read_only(part)

    @cached_property
    def matrix(self) -> Array:
        return read_only(self.parts.matrix)

    @cached_property
    def reproduction(self) -> Array:
        return read_only(self.parts.fertility + self.parts.clonal)

    @cached_property
    def spectrum(self) -> Spectrum:
        if not self.is_kernel:
            return Spectrum(self.matrix)
        from ..matrix.kernel_spectrum import kernel_spectrum  # kept out of start-up

        return kernel_spectrum(self.matrix)

    @property
    def census(self) -> Census:
        return self.stated_census or "pre"

    @cached_property
    def rounding(self) -> Array:
        """Each stage's survival where it passes 1 by the rounding of its printed digits, else 1."""
        return rounding_divisors(self.parts.survival)[0]

    @cached_property
    def capped(self) -> "LifeCycle":
        """The life cycle that individuals live by: survival that rounding took past 1 is 1."""
        if self.split == "none" or (self.rounding == 1).all():
            return self
        return replace(
            self, parts=self.parts._replace(survival=self.parts.survival / self.rounding)
        )

    @cached_property
    def excess_survival(self) -> dict[int, float]:
        """The stages whose survival passes 1 by more than rounding, with its value."""
        totals = self.capped.parts.survival.sum(axis=0)
        over = np.flatnonzero(totals > 1 + SURVIVAL_SLACK) if self.split != "none" else ()
        return {int(j): float(totals[j]) for j in over}

    @cached_property
    def lives_to_breed(self) -> Array:
        """The chance that one who is counted in each stage is alive at the next breeding. After
        breeding that is the stage's survival, unless it has none."""
        survival = self.capped.parts.survival.sum(axis=0)
        return np.where((survival > NO_SURVIVAL) & (self.census == "post"), survival, 1.0)

    @property
    def split_known(self) -> bool:
        return self.split == "given" or (self.split == "assumed" and not self.excess_survival)

    @property
    def excess_in_words(self) -> str:
        over = self.excess_survival.items()
        return listed((f"{self.stages[j]} ({brief(total, 6)})" for j, total in over), 5)

    @property
    def notes(self) -> tuple[Note, ...]:
        """What every analysis of this matrix should say."""
        return (*self.remarks, *self.excess_notes())

    def excess_notes(self) -> list[Note]:
        if not self.excess_survival:
            return []
        mend = "Check the rates of that stage."
        if self.split == "assumed":
            flags = " ".join(f"--fertility '{cells}'" for cells in self._likely_reproduction())
            mend = (
                "Check those numbers. Only row 1 counts as reproduction now: if other cells are "
                "offspring, mark them all with f in the Model pane, or with "
                f"{flags or '--fertility'}."
            )
        return [
            warning(
                "excess-survival",
                f"Survival adds up to more than 1 in {self.excess_in_words}. {mend}",
            )
        ]

    def _likely_reproduction(self) -> tuple[str, ...]:
        """The cells that are reproduction if, in each stage with too much survival, all that lead
        to earlier stages or pass 1 are. Empty unless that is clear, and mends survival."""
        matrix, excess = self.matrix, list(self.excess_survival)
        mask = self.reproduction > 0
        mask[:, excess] |= (np.triu(matrix, 1) > 0)[:, excess] | (matrix > 1)[:, excess]
        survival = self.parts.survival
        is_clear = ((np.triu(survival, 1) > 1) | (survival >= 2))[:, excess].any(axis=0).all()
        is_sound = all(map(within_rounding, np.where(mask, 0, matrix).T))
        return cell_patterns(mask) if is_clear and is_sound and mask.sum() <= _MOST_FLAGS else ()

    def split_notes(self, *, decisive: bool = False) -> list[Note]:
        """What was assumed about reproduction. For a result that rests on the split, `decisive`
        makes it a warning where a cell of row 1 could as well be the other thing."""
        if self.split != "assumed" or self.excess_survival:
            return []
        but = " but a[1,1]" if self.parts.survival[0, 0] > 0 else ""
        text = f"Assumed: row 1{but} is reproduction (change with --fertility)."
        return [note("assumed-split", text, warn=decisive and self._split_in_doubt())]

    def _split_in_doubt(self) -> bool:
        """Among ages nobody returns to the first class. Among stages, a cell of row 1 could be
        survival if it fits beside the rest of its column."""
        if self.matrix[0, 0] > 0 and (len(self.stages) == 1 or self.parts.survival[0, 0] > 0):
            return True
        staged = np.triu(self.matrix)[1:, :-1].any() or np.triu(self.matrix, 1)[1:].any()
        fits = (self.matrix[0] > 0) & (self.matrix.sum(axis=0) <= 1 + SURVIVAL_SLACK)
        return bool(staged and fits.any())

    def individual_notes(self) -> list[Note]:
        """What was assumed in following individuals, as `life` and `pva` do."""
        notes = self.split_notes(decisive=True)
        if self.capped is not self:
            stages = listed(self.stages[j] for j in np.flatnonzero(self.rounding > 1))
            text = f"Survival in {stages} is just over 1 because of rounding, and is treated as 1."
            notes.append(note("rounded-survival", text))
        if self.stated_census is None:
            text = (
                "Assumed: a pre-breeding census, so individuals breed just after they are counted. "
                "If a fertility includes the parent's survival, use --census post."
            )
            notes.append(note("assumed-census", text))
        return notes

    def start(self) -> tuple[Array, list[Note]]:
        """The starting numbers, and a warning where they are only a default."""
        if self.initial is not None:
            return self.initial, list(self.start_remarks)
        return np.full(len(self.stages), DEFAULT_INITIAL), [*self.start_remarks] or start_notes(
            None
        )

    def structure(self, ages: bool = False) -> str:
        """Whether the classes are ages or stages, with the reason."""
        size = len(self.stages)
        if size == 1:
            return "Unstructured: all individuals are alike."
        if not self.matrix.any():
            return "Every cell of the matrix is still 0."
        moves = self.parts.survival > 0
        moves[np.arange(1, size), np.arange(size - 1)] = False
        staying = [self.stages[j] for j in np.flatnonzero(moves.diagonal())]
        open_ended = staying == [self.stages[-1]]
        moves[-1, -1] = False
        if staying and not open_ended:
            return f"Structured by stage: individuals can stay in {listed(staying, 4)}."
        if moves.any():
            return "Structured by stage: individuals can skip classes or go back."
        if self.reproduction[1:].any():
            return "Structured by stage: offspring enter more than the first class."
        if open_ended and not ages:
            return (
                f"Structured by stage: individuals can stay in {staying[0]}. (Age classes with an "
                "open-ended last one have this shape too.)"
            )
        if open_ended:
            return "Structured by age: survivors move up one class, and the last is open-ended."
        return "Structured by age (a Leslie matrix): survivors always move up one class."

    @property
    def births(self) -> Array:
        """The offspring that enter each stage from a stable population; where there is none, from
        one individual of each stage."""
        stable = self.spectrum.stable
        return self.reproduction.sum(axis=1) if stable is None else self.reproduction @ stable

    def short_transition(self, row: int, column: int) -> str:
        """A cell in few enough words for a chart: 'small → large', 'large staying'."""
        source, target = self.stages[column], self.stages[row]
        if self.split_known and self.reproduction[row, column] > 0:
            return f"{source} → {'new ' * (not self.parts.survival[row, column])}{target}"
        return f"{source} staying" if row == column else f"{source} → {target}"

    def transition(self, row: int, column: int) -> str:
        """A cell in words: 'adults staying'."""
        source, target = self.stages[column], self.stages[row]
        breeding = self.reproduction[row, column] > 0
        if self.split_known and breeding and self.parts.survival[row, column]:
            return f"{source} surviving as, and producing, {target}"
        if self.split_known and breeding:
            return f"{source} producing {target}"
        if row == column:
            return (
                f"{source} surviving in the same stage" if self.split_known else f"{source} itself"
            )
        # An empty cell in a row of offspring could come to hold either.
        is_open = not self.parts.survival[row, column] and self.reproduction[row].any()
        is_survival = self.split_known and not is_open
        return f"{source} becoming {target}" if is_survival else f"{source} → {target}"
