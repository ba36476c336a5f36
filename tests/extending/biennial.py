from popterm.core.models.life_cycle import Parts
from popterm.core.models.life_cycle_model import LifeCycleModel


class BiennialModel(LifeCycleModel):
    """A rosette flowers in its second year, and dies."""

    kind = "biennial"
    labels = ("rosette", "flowering")
    numeric = {"survival": 0, "seedlings": 0, "initial": 1}  # 0: one number; 1: one per stage
    ranges = {"survival": (0, 1)}

    def parts(self, given):
        scope = self.entries.scope_with(given)
        survival = self.entries.evaluated("survival", scope)[..., None, None] * [[0, 0], [1, 0]]
        fertility = self.entries.evaluated("seedlings", scope)[..., None, None] * [[0, 1], [0, 0]]
        return Parts(survival, fertility, clonal=0 * fertility)
