"""What another person needs, beside the model's file, to repeat a viability analysis."""

import numpy as np

from ...models.actions import action_text
from ...models.catastrophes import catastrophe_text
from ...models.population import PopulationModel
from ...report.blocks import Prose, View
from ...report.words import counted
from ...simulation.viability.scenario import EVENTS, Scenario
from ...version import VERSION
from .options import Options


def record(model: PopulationModel, options: Options, scenario: Scenario) -> View:
    actions = (
        f"Action {k}: {action_text(one.fields)}"
        for k, one in enumerate(model.management.actions, 1)
    )
    catastrophes = (
        f"Catastrophe {k}: {catastrophe_text(one.fields)}"
        for k, one in enumerate(model.management.catastrophes, 1)
    )
    chance = "on" if scenario.demographic else "off"
    paragraphs = (
        f"Model '{model.name}', in popterm {VERSION} with NumPy {np.__version__}. Seed "
        f"{options.seed}, {counted(options.steps, 'step')}, demographic stochasticity {chance}.",
        f"Each step: {', '.join(EVENTS)}.",
        *actions,
        *catastrophes,
    )
    return View(
        "Record", (Prose("To repeat this", paragraphs),), printed=bool(model.management.actions)
    )
