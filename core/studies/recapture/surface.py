"""The log-likelihood of one design as a function of its coefficients, and where it is highest."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from ...arrays import Array
from .likelihood import Chances, Tallies, logistic, logit
from .predictors import Predictor

# A rate of 0 or 1 has an infinite logit, and some designs have a ridge of equally good fits. So
# each squared coefficient costs this much, which is too little to move any other estimate.
_PENALTY = 1e-6
_GRADIENT_TOLERANCE = 1e-5
_STEP = 1e-5
_CELLS_AT_ONCE = 500_000
# Eigenvalues of the scaled information under which it is none, and next to none.
_LEAST = 1e-8, 2e-3
_MOST_STEPS = 200
# The fit has converged if one more Newton step could gain no more log-likelihood than this.
_LAST_GAIN = 1e-3


class Peak(NamedTuple):
    coefficients: Array
    log_likelihood: float
    has_converged: bool


class Surface:
    """The coefficients are those of survival, then those of detection. `lengths` gives each
    interval in steps."""

    def __init__(
        self, survival: Predictor, detection: Predictor, tallies: Tallies, lengths: Array
    ) -> None:
        self.survival, self.detection = survival, detection
        self.tallies, self.lengths = tallies, lengths
        self.size = survival.size + detection.size

    def _evaluated(self, columns: Array, tallies: Tallies) -> tuple[Chances, Array]:
        """The chances and the gradient, for a column of coefficients per variant."""
        logits = self.survival.logits(columns[: self.survival.size])
        detection = self.detection.logits(columns[self.survival.size :])
        chances = Chances.of(logits, detection, self.lengths)
        by_log, by_detection = chances.slopes(tallies)
        by_survival = by_log * logistic(-logits) * self.lengths[:, None, None, None]
        gradient = self.survival.gradient(by_survival), self.detection.gradient(by_detection)
        return chances, np.vstack(gradient)

    def at(self, coefficients: Array) -> tuple[float, Array]:
        """The log-likelihood and its gradient."""
        chances, gradient = self._evaluated(coefficients[:, None], self.tallies)
        return chances.log_likelihood(self.tallies).item(), gradient[:, 0]

    def information(self, coefficients: Array, tallies: Tallies | None = None) -> Array:
        """Minus the Hessian, by central differences of the exact gradient."""
        moved = coefficients[:, None] + _STEP * np.hstack([-np.eye(self.size), np.eye(self.size)])
        batches = min(2 * self.size, 1 + 2 * self.size * self.tallies.seen.size // _CELLS_AT_ONCE)
        gradients = np.hstack(
            [
                self._evaluated(columns, tallies or self.tallies)[1]
                for columns in np.array_split(moved, batches, axis=1)
            ]
        )
        differences = (gradients[:, : self.size] - gradients[:, self.size :]) / (2 * _STEP)
        return (differences + differences.T) / 2

    def start(self) -> Array:
        """Coefficients that make survival over a usual interval 0.7, and detection 0.5."""
        per_step = max(0.7 ** (1 / float(np.median(self.lengths))), 1e-12)
        survival = self.survival.level_at(float(logit(min(per_step, 1 - 1e-12))))
        return np.concatenate([survival, np.zeros(self.detection.size)])

    def unknowable(self) -> tuple[Array, Array]:
        """The directions in which the coefficients can move without changing the chance of any
        history that the releases could have had, as orthonormal columns. They are the null space of
        the expected information at a point that is inside the range and otherwise arbitrary.
        Also gives those together with the directions that are all but unknowable."""
        point = self.start() + np.random.default_rng(0).uniform(-0.5, 0.5, self.size)
        chances = self._evaluated(point[:, None], self.tallies)[0]
        expected = chances.expected(1.0 * (self.tallies.released > 0))
        information = self.information(point, expected)
        scale = np.where(information.diagonal() > 0, information.diagonal(), 1) ** -0.5
        values, vectors = np.linalg.eigh(information * np.outer(scale, scale))
        none, little = (np.linalg.qr(scale[:, None] * vectors[:, values < v])[0] for v in _LEAST)
        return none, little

    def peak(self, start: Array, free: Array | None = None, tolerance: float = 0) -> Peak:
        """The highest point that is reached from `start` along the orthonormal columns of `free`,
        or in any direction. Quasi-Newton steps come near it, and Newton steps settle it."""
        from scipy.optimize import minimize  # kept out of start-up

        basis, origin = np.eye(self.size) if free is None else free, self.start()

        def cost(move: Array) -> tuple[float, Array]:
            point = start + basis @ move
            value, gradient = self.at(point)
            away = point - origin
            return _PENALTY * float(away @ away) / 2 - value, (_PENALTY * away - gradient) @ basis

        def curvature(move: Array) -> Array:
            information = self.information(start + basis @ move)
            return basis.T @ information @ basis + _PENALTY * np.eye(basis.shape[1])

        move, last = np.zeros(basis.shape[1]), _Last(curvature)
        if free is None:
            move = minimize(cost, move, jac=True, method="L-BFGS-B", options={"maxiter": 100}).x
        limits = {"gtol": tolerance or _GRADIENT_TOLERANCE, "maxiter": _MOST_STEPS}
        options = limits | {"max_trust_radius": 8.0}
        found = minimize(cost, move, jac=True, hess=last, method="trust-exact", options=options)
        values, vectors = np.linalg.eigh(last(found.x))
        gain = ((found.jac @ vectors) ** 2 / np.maximum(values, _LAST_GAIN)).sum() / 2
        point = start + basis @ found.x
        return Peak(point, self.at(point)[0], bool(gain < _LAST_GAIN and values[0] > -0.01))


class _Last:
    """A costly function that remembers its last result."""

    def __init__(self, function: Callable[[Array], Array]) -> None:
        self._function, self._key, self._result = function, b"", np.zeros(0)

    def __call__(self, point: Array) -> Array:
        if point.tobytes() != self._key:
            self._key, self._result = point.tobytes(), self._function(point)
        return self._result
