"""The classroom's life table, and what follows from one without a matrix."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from ..arrays import Array, ratio
from .life_shape import FEW_LEFT, SHAPE, geometric_surprise, steps_to_few, surprise

COLUMNS = ("lx", "dx", "qx", "px", "Lx", "Tx", "ex", "mx", "lxmx")
_CLASSES_IN_A_TAIL = 20_000
_NEWTON_STEPS = 60


def life_columns(*, lx: Array, next_lx: Array, lived: Array, to_live: Array, mx: Array) -> Array:
    """COLUMNS along a new last axis. `lived` is Lx, and `to_live` is Tx."""
    deaths = lx - next_lx
    columns = lx, deaths, ratio(deaths, lx), ratio(next_lx, lx), lived, to_live
    return np.stack([*columns, ratio(to_live, lx), mx, lx * mx], axis=-1)


def time_lived(lx: Array, next_lx: Array, widths: Array, ax: Array | None) -> Array:
    """Lx = n·l(x+n) + ax·dx, where those who die in a class live for ax of it; by default half."""
    return widths * next_lx + (widths / 2 if ax is None else ax) * (lx - next_lx)


def lotka_rate(ages: Array, births: Array) -> Array:
    """The r at which Σ exp(-r x)·births = 1, over the last axis. NaN where there are no births, or
    those at age 0 alone replace their parents.

    The logarithm of that sum is convex and falls, so Newton's method closes in from any start.
    """
    breeds = np.real(births) > 0
    with np.errstate(all="ignore"):
        logs = np.where(breeds, np.log(np.where(breeds, births, 1)), -np.inf)
        rate = np.zeros_like(logs[..., :1])
        for _ in range(_NEWTON_STEPS):
            terms = logs - rate * ages
            top = np.real(terms).max(axis=-1, keepdims=True)
            weights = np.where(breeds, np.exp(terms - top), 0)
            total = weights.sum(axis=-1, keepdims=True)
            change = (np.log(total) + top) * total / (weights * ages).sum(axis=-1, keepdims=True)
            rate = rate + change
            if not (np.abs(change) > 1e-15 * (1 + np.abs(rate))).any():
                break
    is_bounded = (np.real(births) * (ages == 0)).sum(axis=-1) < 1
    return np.where(is_bounded, rate[..., 0], np.nan)


def earlier_share(rate: Array, fraction: float) -> Array:
    """Births that fall this `fraction` of a step after one census are shared between it and the
    next. With the share θ at the earlier, θ + (1 - θ)/λ = λ^-fraction, so neither R0 nor λ moves.
    """
    is_steady = ~(np.abs(rate) > 1e-9)
    safe = np.where(is_steady, 1, rate)
    steady = (1 - fraction) * (1 - fraction * np.nan_to_num(rate) / 2)
    return np.where(is_steady, steady, np.expm1(safe * (1 - fraction)) / np.expm1(safe))


@dataclass(frozen=True, eq=False)
class AgeTable:
    """A row for each class of age, from 0. `lx` starts at 1, and `step` is in the unit of `ages`.

    The last class is as wide as the one before, and `final_survival` of it live on at that rate.
    Or it `is_open`: it holds all later ages, and its `ax` is the life that is left.
    With `is_flow`, `mx` is births per unit of age. Otherwise it is the brood on reaching that age.
    """

    ages: Array
    lx: Array
    mx: Array | None
    step: float
    ax: Array | None = None
    final_survival: float = 0
    is_flow: bool = False
    is_open: bool = False

    @cached_property
    def widths(self) -> Array:
        return np.pad(np.diff(self.ages), (0, 1), mode="edge")

    @cached_property
    def _next_lx(self) -> Array:
        return np.append(self.lx[1:], self.lx[-1] * self.final_survival)

    @cached_property
    def lived(self) -> Array:
        return time_lived(self.lx, self._next_lx, self.widths, self.ax)

    @cached_property
    def _births(self) -> Array:
        """In each class, for each one born."""
        mx = np.full(len(self.lx), np.nan) if self.mx is None else self.mx
        return (self.lived if self.is_flow else self.lx) * mx

    @property
    def _tail_factor(self) -> float:
        """All the classes after the last, as a multiple of it: s / (1 - s)."""
        survival = self.final_survival
        return survival / (1 - survival) if survival < 1 else np.nan

    @cached_property
    def columns(self) -> Array:
        """COLUMNS for each row. Tx includes the tail of an open last class."""
        to_live = self.lived[::-1].cumsum()[::-1] + self.lived[-1] * self._tail_factor
        mx = np.full(len(self.lx), np.nan) if self.mx is None else self.mx
        rows = life_columns(
            lx=self.lx, next_lx=self._next_lx, lived=self.lived, to_live=to_live, mx=mx
        )
        rows[:, -1] = self._births
        return rows

    @cached_property
    def _by_step(self) -> tuple[Array, float]:
        """lx at every step to the end of the last class, on straight lines between the rows; and
        the survival of each step after that."""
        end, width = self.ages[-1] + self.widths[-1], self.widths[-1]
        if self.is_open and self.ax is not None and self.ax[-1] > 0:
            steps = np.arange(np.ceil(self.ages[-1] / self.step - 1e-9) + 1) * self.step
            later = np.exp(-(steps - self.ages[-1]).clip(min=0) / self.ax[-1])
            return np.interp(steps, self.ages, self.lx) * later, np.exp(-self.step / self.ax[-1])
        steps = np.arange(np.ceil(end / self.step - 1e-9) + 1) * self.step
        alive = np.interp(steps, np.append(self.ages, end), np.append(self.lx, self._next_lx[-1]))
        return alive, self.final_survival ** (self.step / width)

    @cached_property
    def shape(self) -> dict[str, float]:
        """The figures of `life_shape`, from the rows themselves."""
        alive, survival = self._by_step
        if survival == 1 and alive[-1]:
            return dict.fromkeys(SHAPE, np.nan)
        to_live = alive[::-1].cumsum()[::-1] + alive[-1] * ratio(survival, 1 - survival or 1)
        dying = np.nan_to_num(1 - ratio(alive[1:], alive[:-1]))
        is_few = alive <= FEW_LEFT
        longevity = (
            is_few.argmax() if is_few.any() else len(alive) - 1 + steps_to_few(alive[-1], survival)
        )
        tail = self._births[-1] * self._tail_factor if self._births[-1] else 0
        shares = ratio(np.append(self._births, tail), self._births.sum() + tail)
        later = geometric_surprise(shares[-1:] * (1 - self.final_survival), shares[-1:])
        return {
            "longevity": float(longevity),
            "entropy": float((dying @ to_live[:-1] + to_live[-1]) / to_live[0]),
            "iteroparity": float(surprise(shares[:-1]).sum() + later[0]) + 0.0,
        }

    @cached_property
    def lifetime(self) -> dict[str, float]:
        """The other figures of `life_history`, in steps. λ solves Σ λ⁻ˣ lx·mx = 1. Under `is_flow`
        the births of a class are Lx·mx, and x is its middle."""
        alive, survival = self._by_step
        later = np.arange(1.0, 1 + _CLASSES_IN_A_TAIL * bool(self.final_survival))
        ages = self.ages + self.is_flow * self.widths / 2
        ages = np.append(ages, ages[-1] + later * self.widths[-1]) / self.step
        births = np.append(self._births, self._births[-1] * self.final_survival**later)
        # The steps after the rows add geometric series to Σ lx and to Σ (2x + 1) lx.
        tail = alive[-1] * ratio(survival, 1 - survival) if alive[-1] else 0
        tail_squares = tail * (2 * len(alive) - 1 + ratio(2, 1 - survival)) if tail else 0
        mean = alive.sum() + tail
        breeds = births > 0
        rate, r0 = float(lotka_rate(ages, births)), births.sum() + 0 * mean
        parent_age = ages[breeds] @ np.exp(np.log(births[breeds]) - rate * ages[breeds]) + 0 * rate
        first = int((self._births > 0).argmax()) if r0 > 0 else None
        return {
            "lambda": float(np.exp(rate)) if r0 else 0.0,
            "R0": r0,
            "lifetime_offspring": r0,
            "generation_time": np.log(r0) / rate if abs(rate) > 1e-8 else float(parent_age),
            "parent_age": float(parent_age),
            "cohort_generation_time": float(ratio(ages @ births, r0)),
            "life_expectancy": mean,
            "life_expectancy_variance": (2 * np.arange(len(alive)) + 1) @ alive
            + tail_squares
            - mean**2,
            "maturity_probability": r0 * 0 if first is None else self.lx.item(first),
            "maturity_age": np.nan if first is None else self.ages.item(first) / self.step,
        }

    def figures(self, *, has_matrix: bool) -> dict[str, float]:
        """Those that the rows tell better than their matrix does. The shape of a life is counted
        from birth under either census. With births all through each class, the matrix follows no
        single life."""
        return {**({} if has_matrix and not self.is_flow else self.lifetime), **self.shape}
