"""What a projection says of lognormal growth, whose mean is above most runs."""

import numpy as np

from ..arrays import Array
from ..formulas.scope import NUMBERS
from ..models.population import PopulationModel
from ..report.notes import Note, note, warning
from ..report.words import brief


def median_run(model: PopulationModel, steps: int) -> Array | None:
    """N₀ exp(μt), for a model whose every step is alike. None where it is the mean too."""
    growth = model.log_growth
    if not (growth and growth.sigma2):
        return None
    with np.errstate(over="ignore", invalid="ignore"):
        return model.life_cycle.start()[0].sum() * np.exp(growth.mu * np.arange(steps + 1))


def typical_run_notes(model: PopulationModel, median: Array | None) -> list[Note]:
    """`median` is None where actions, limits or changing rates leave it to a simulation."""
    growth = model.log_growth
    if not (growth and growth.sigma2):
        return []
    if NUMBERS in model.drivers:
        text = (
            "This result leaves out the variation σ² from step to step. Real numbers swing, "
            "and can fall far below it. Use pva to see how far."
        )
        return [note("typical-run", text, warn=bool(model.management.actions))]
    if median is None:
        text = (
            "This result takes the mean growth factor, which a few good steps pull up. The "
            "median run does worse, and can fall while this grows. Use pva to see it."
        )
        return [warning("typical-run", text)]
    falls = growth.mu < 0 < growth.mu + growth.sigma2 / 2
    how = "grows, but most runs fall" if falls else "is above most runs"
    text = f"This is the mean, which {how}. The median run ends at {brief(median[-1], 3)}."
    return [note("typical-run", text, warn=falls)]
