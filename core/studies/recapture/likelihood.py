"""The Cormack–Jolly–Seber likelihood and its exact gradient (Lebreton et al. 1992).

Every array has four axes: the interval between occasions; the age since marking, first or later;
the profile, which is a set of animals with the same traits; and any variants of the parameters.
Where age does not matter, its axis has one entry. An interval's detection is that at its end.
"""

from typing import NamedTuple

import numpy as np

from ...arrays import Array
from ...tables.encounters.encounters import Encounters

_TINY = 1e-300


class Tallies(NamedTuple):
    """All that the likelihood needs of the histories. Of the animals that are known to have lived
    through an interval, some were `seen` at its end and the others `missed`. `never` counts those
    that were released at its start and not seen again, and `released` all that were released."""

    seen: Array
    missed: Array
    never: Array
    released: Array

    @classmethod
    def of(cls, encounters: Encounters, profiles: Array, ages: int) -> "Tallies":
        """`profiles` numbers each history's profile from 0."""
        count, first, last = int(profiles.max()) + 1, encounters.first, encounters.last
        tallies = np.zeros((4, encounters.occasions - 1, ages * count))
        for t in range(encounters.occasions - 1):
            places = profiles + count * (ages - 1) * (t > first)
            lived, seen = (first <= t) & (t < last), encounters.seen[:, t + 1]
            released = encounters.released[:, t]
            for k, who in enumerate(
                (lived & seen, lived & ~seen, released & (t == last), released)
            ):
                tallies[k, t] = np.bincount(places, encounters.animals * who, ages * count)
        return cls(*tallies.reshape(4, -1, ages, count, 1))


class Chances(NamedTuple):
    """The rates of each interval, with `unseen`: the chance χ that an animal which is alive at the
    start of the interval is never seen again. `unseen_later` is χ at its end."""

    log_survival: Array
    survival: Array
    detection: Array
    missing: Array
    unseen: Array
    unseen_later: Array

    @classmethod
    def of(cls, survival_logits: Array, detection_logits: Array, lengths: Array) -> "Chances":
        """Survival over an interval of t steps is φ^t. With s for that and p for detection,
        χ(i) = 1 - s(i) + s(i) (1 - p(i)) χ(i + 1), and χ is 1 after the last occasion."""
        log_survival = -np.logaddexp(0, -survival_logits) * lengths[:, None, None, None]
        survival, missing = np.exp(log_survival), logistic(-detection_logits)
        unseen, slips = -np.expm1(log_survival), survival * missing
        later = np.ones((len(lengths), 1, *unseen.shape[2:]))
        for t in reversed(range(len(lengths))):
            unseen[t] += slips[t] * later[t]
            if t:
                later[t - 1] = unseen[t, -1]
        detection = logistic(detection_logits)
        return cls(log_survival, survival, detection, missing, unseen.clip(min=_TINY), later)

    def carried(self, entering: Array) -> Array:
        """Those in each interval who entered then, or entered earlier and lived on unseen."""
        total, slips = np.array(np.broadcast_to(entering, self.unseen.shape)), self.slips
        for t in range(1, len(total)):
            total[t, -1] += (total[t - 1] * slips[t - 1]).sum(axis=0)
        return total

    @property
    def slips(self) -> Array:
        return self.survival * self.missing

    def expected(self, released: Array) -> Tallies:
        """The tallies that these releases would give on average."""
        alive = self.carried(released) * self.survival
        missed = alive * self.missing * (1 - self.unseen_later)
        return Tallies(alive * self.detection, missed, released * self.unseen, released)

    def log_likelihood(self, tallies: Tallies) -> Array:
        """Σ (seen + missed) log s + seen log p + missed log(1 - p) + never log χ, for each variant.
        It has no multinomial constant."""
        seen, missed, never, _ = tallies
        terms = (seen + missed) * self.log_survival + never * np.log(self.unseen)
        terms += seen * np.log(self.detection + _TINY) + missed * np.log(self.missing + _TINY)
        return terms.sum(axis=(0, 1, 2))

    def slopes(self, tallies: Tallies) -> tuple[Array, Array]:
        """The derivatives of the log-likelihood by the logarithm of each interval's survival, and
        by the logit of each detection."""
        seen, missed, never, _ = tallies
        alive_unseen = self.carried(never / self.unseen) * self.survival
        missed_for_good = alive_unseen * self.missing * self.unseen_later
        by_survival = seen + missed + missed_for_good - alive_unseen
        return by_survival, seen * self.missing - (missed + missed_for_good) * self.detection


def logistic(logits: Array | float) -> Array:
    return 1 / (1 + np.exp(-np.maximum(logits, -700)))


def logit(chances: Array | float) -> Array:
    return np.log(chances) - np.log1p(-np.asarray(chances))
