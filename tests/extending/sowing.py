from functools import cached_property

import numpy as np
from popterm.core.errors import InputError
from popterm.core.models.life_cycle import Parts
from popterm.core.models.life_cycle_model import LifeCycleModel
from popterm.core.models.parts.describing import describe_life_cycle
from popterm.core.models.parts.sampled import SampleSize
from popterm.core.models.study import Study


class Sowing(Study):
    """Each of some annual plants was sown in a plot of its own, and its seedlings counted."""

    kind, title, fields = "sowing", "Sowing", ("seedlings",)

    @cached_property
    def model(self):
        if not self.spec.get("seedlings"):
            raise InputError("give the count of each plot, as in seedlings = [2, 0, 1].")
        return SowingEstimate(self.spec, self)

    def describe(self):
        return describe_life_cycle(self.model)


class SowingEstimate(LifeCycleModel):
    kind, labels, numeric = "sowing", ("plant",), {"initial": 1}
    is_uncertain = True

    def parts(self, given):
        fertility = np.full((1, 1), np.mean(self.spec["seedlings"]))
        return Parts(0 * fertility, fertility, clonal=0 * fertility)

    def uncertainty(self):
        return SampleSize(self, np.array([len(self.spec["seedlings"])]))
