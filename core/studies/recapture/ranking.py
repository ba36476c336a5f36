"""The designs that are fitted to one set of histories, each when it is first asked for."""

from collections.abc import Sequence
from functools import cached_property
from itertools import product

import numpy as np

from ...arrays import Array
from ...errors import InputError
from ...monitor import Monitor
from ...tables.conditions import matching, plain
from ...tables.encounters.encounters import Encounters
from .design import SINCE_MARKING, TIME, Covariate, Design, Factor, is_young, trait
from .fit import Fit
from .goodness import FitTest, transients_test, trap_test
from .likelihood import Tallies
from .predictors import Predictor, Profiles
from .surface import Surface

# A model this close to another in AICc fits about as well.
AS_GOOD = 2
_MOST_AGES = 4


class Fits:
    """`lengths` gives each interval in steps."""

    def __init__(self, encounters: Encounters, lengths: Array, c_hat: float) -> None:
        self.encounters, self.lengths, self.c_hat = encounters, lengths, c_hat
        self.columns = list(encounters.traits.columns)
        self._traits: dict[str, Factor | Covariate] = {}
        self._tallied: dict[tuple[frozenset[str], int], tuple[Profiles, Tallies]] = {}
        self._fits: dict[tuple[Design, Design], Fit] = {}
        self._tests: dict[frozenset[str], tuple[FitTest, FitTest]] = {}

    def trait(self, name: str) -> Factor | Covariate:
        if name not in self._traits:
            self._traits[name] = trait(self.encounters.traits, name, self.encounters.animals)
        return self._traits[name]

    def profiles(self, columns: Sequence[str]) -> Profiles:
        return Profiles({name: self.trait(name) for name in columns}, len(self.encounters.seen))

    def surface(self, survival: Design, detection: Design) -> Surface:
        """Refuses designs that the histories cannot have."""
        columns = list(dict.fromkeys((*survival.columns, *detection.columns)))
        ages = 1 + (SINCE_MARKING in (*survival.names, *detection.names))
        if (key := (frozenset(columns), ages)) not in self._tallied:
            profiles = self.profiles(columns)
            self._tallied[key] = profiles, Tallies.of(self.encounters, profiles.of_history, ages)
        (profiles, tallies), labels = self._tallied[key], self.encounters.labels
        return Surface(
            Predictor(survival, profiles, labels[:-1], ages),
            Predictor(detection, profiles, labels[1:], ages),
            tallies,
            self.lengths,
        )

    def fit(self, survival: Design, detection: Design) -> Fit:
        if (key := (survival, detection)) not in self._fits:
            self._fits[key] = Fit(self.surface(*key), self.encounters.release_count, self.c_hat)
        return self._fits[key]

    def tests(self, fit: Fit) -> tuple[FitTest, FitTest]:
        """For transients and for trap dependence, within `group` and the factors of the fit."""
        factors = frozenset(filter(None, (self.group, *fit.surface.survival.profiles.factors)))
        if factors not in self._tests:
            m_arrays = self.encounters.m_arrays(self.profiles(list(factors)).group_of_history)
            self._tests[factors] = transients_test(m_arrays), trap_test(m_arrays)
        return self._tests[factors]

    @cached_property
    def group(self) -> str:
        """The file's column `group`, if it parts the animals into groups."""
        if not (name := matching("group", self.columns)):
            return ""
        try:
            self.surface(Design(((name,),), name), Design())
        except InputError:  # Naming it in a design says why.
            return ""
        found = self.trait(name)
        return name if isinstance(found, Factor) and len(found.levels) > 1 else ""

    @cached_property
    def age_at_marking(self) -> str:
        """The column that tells those marked as young from the others, if there is one."""
        for name in self.columns:
            levels = self.encounters.traits[name].dropna().unique()
            if 1 < len(levels) <= _MOST_AGES and (
                plain(name).startswith("age") or any(is_young(str(one)) for one in levels)
            ):
                return name
        return ""

    @property
    def usual_designs(self) -> list[Design]:
        return [Design(), *(Design(((name,),), name) for name in (TIME, self.group) if name)]

    def ranked(
        self, survivals: Sequence[Design], detections: Sequence[Design], *, monitor: Monitor
    ) -> list[Fit]:
        """Every pairing, the best first. Those without an AICc come last, the simplest first."""
        pairs, fits = list(product(dict.fromkeys(survivals), dict.fromkeys(detections))), []
        for done, pair in enumerate(pairs):
            monitor.step(done / len(pairs), "fitting the models")
            fits.append(self.fit(*pair))
        return sorted(fits, key=_standing)


def _standing(fit: Fit) -> tuple[float, bool, int]:
    aicc = np.inf if np.isnan(fit.aicc) else round(fit.aicc, 3)
    return aicc, not fit.has_converged, fit.surface.size
