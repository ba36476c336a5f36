from popterm.core.models.bases.life_cycles import LifeCycleModel
from popterm.core.models.life_cycle import Parts


class BiennialModel(LifeCycleModel):
    """A rosette flowers in its second year, and dies."""

    kind = "biennial"
    labels = ("rosette", "flowering")
    numeric = {"survival": 0, "seedlings": 0, "initial": 1}  # 0: one number; 1: one per stage
    ranges = {"survival": (0, 1)}

    def parts(self, given):
        scope = self.scope_with(given)
        survival = self.evaluated("survival", scope)[..., None, None] * [[0, 0], [1, 0]]
        fertility = self.evaluated("seedlings", scope)[..., None, None] * [[0, 1], [0, 0]]
        return Parts(survival, fertility, clonal=0 * fertility)
