"""One evaluated projection matrix, with its split into survival and reproduction."""

from dataclasses import dataclass
from functools import cached_property
from typing import Literal, NamedTuple

import numpy as np

from ..arrays import Array, read_only
from ..errors import listed
from ..matrix.spectrum import Spectrum
from ..words import brief

# A sum of rates can pass 1 by this much through floating-point rounding alone.
SURVIVAL_SLACK = 1e-9
DEFAULT_INITIAL = 10.0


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


def guess_reproduction(matrix: Array) -> Array:
    """The first row. Its first cell is survival, unless no other stage has stasis or the first
    column's survival would then pass 1."""
    mask = np.zeros(matrix.shape, dtype=bool)
    mask[0] = True
    mask[0, 0] = not matrix.diagonal()[1:].any() or matrix[:, 0].sum() > 1 + SURVIVAL_SLACK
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
    none. `notes` says how the matrix was chosen.
    """

    stages: tuple[str, ...]
    parts: Parts
    split: Literal["given", "assumed", "none"]
    initial: Array | None = None
    notes: tuple[str, ...] = ()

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
        return Spectrum(self.matrix)

    @cached_property
    def excess_survival(self) -> dict[int, float]:
        """The stages whose survival passes 1, with its value."""
        totals = self.parts.survival.sum(axis=0)
        over = np.flatnonzero(totals > 1 + SURVIVAL_SLACK) if self.split != "none" else ()
        return {int(j): float(totals[j]) for j in over}

    @property
    def split_known(self) -> bool:
        return self.split == "given" or (self.split == "assumed" and not self.excess_survival)

    @property
    def excess_in_words(self) -> str:
        over = self.excess_survival.items()
        return listed((f"{self.stages[j]} ({brief(total, 6)})" for j, total in over), 5)

    def split_notes(self) -> list[str]:
        """What was assumed about reproduction, and what is wrong with survival."""
        if self.split == "assumed" and self.excess_survival:
            return [
                f"Survival passes 1 in {self.excess_in_words}. Check those numbers. If some are "
                "offspring, mark them with f in the Model pane, or with --fertility, such as "
                f"--fertility '*,{max(self.excess_survival) + 1}'. Only row 1 counts as such now."
            ]
        if self.split == "assumed":
            but = " but a[1,1]" if self.parts.survival[0, 0] > 0 else ""
            return [f"Assumed: row 1{but} is reproduction (change with f, or --fertility)."]
        if self.excess_survival:
            return [f"Survival passes 1 in {self.excess_in_words}. Check the rates of that stage."]
        return []

    def start(self) -> tuple[Array, list[str]]:
        """The starting numbers, and a note where they are only a default."""
        if self.initial is not None:
            return self.initial, []
        note = "Each stage starts with 10: no numbers were given (I in the app, or --initial)."
        return np.full(len(self.stages), DEFAULT_INITIAL), [note]

    def structure(self, ages: bool = False) -> str:
        """Whether the classes are ages or stages, with the reason."""
        size = len(self.stages)
        if size == 1:
            return "Unstructured: all individuals are alike."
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

    def transition(self, row: int, column: int) -> str:
        """A cell in words: 'adults staying'."""
        source, target = self.stages[column], self.stages[row]
        breeding = self.reproduction[row, column] > self.parts.survival[row, column]
        if self.split_known and breeding:
            return f"{source} producing {target}"
        if row == column:
            return (
                f"{source} surviving in the same stage" if self.split_known else f"{source} itself"
            )
        return f"{source} becoming {target}" if self.split_known else f"{source} → {target}"
