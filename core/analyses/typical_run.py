"""What a projection says of lognormal growth, whose mean is above most runs."""

import numpy as np

from ..arrays import Array
from ..errors import InputError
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
            "This result is too hopeful: it gives every step the mean growth factor, which a "
            "few good steps pull up. With limits or actions it is neither the mean nor the median "
            "of real runs. Use pva for those, and for any decision on a harvest."
        )
        return [warning("typical-run", text)]
    falls = growth.mu < 0 < growth.mu + growth.sigma2 / 2
    how = "grows, but most runs fall" if falls else "is above most runs"
    text = f"This is the mean, which {how}. The median run ends at {brief(median[-1], 3)}."
    return [note("typical-run", text, warn=falls)]


def require_a_typical_equilibrium(model: PopulationModel) -> None:
    """Mean growth above 1 promises a surplus, which a population that mostly falls cannot give."""
    growth = model.log_growth
    if growth and NUMBERS not in model.drivers and growth.mu <= 0 < growth.mu + growth.sigma2 / 2:
        raise InputError(
            f"a typical run of this model does not grow (μ is {brief(growth.mu, 2)}), though its "
            "mean does. It has no equilibrium, and no harvest from it is sustainable. Use pva to "
            "see its risk."
        )
