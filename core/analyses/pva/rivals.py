"""The same viability analysis under the other fits that a model's records support."""

from collections.abc import Iterator

from ...errors import InputError
from ...models.needs import required_of
from ...models.population import PopulationModel
from ...monitor import Monitor
from ...report.notes import Note, warning
from ...report.words import percent
from ...simulation.viability import engine
from ..judging import ANOTHER_STORY
from .options import Options
from .setup import set_up

_RUNS = 2000


def rival_notes(
    model: PopulationModel, options: Options, monitor: Monitor, *, is_pooled: bool
) -> Iterator[Note]:
    """Both risks come from a short simulation with one seed, at the estimates."""

    def risk_of(one: PopulationModel) -> float:
        setup = set_up(one, options)
        tally = engine.simulate(
            setup.scenario,
            setup.threshold,
            runs=_RUNS,
            seed=options.seed or 0,
            threads=1,
            monitor=Monitor(stop=monitor.stop),
        )
        return tally.extinct[-1] / _RUNS

    own = None
    for support, flag, rival in model.rivals():
        own = risk_of(model) if own is None else own
        try:
            risk = risk_of(required_of(rival, PopulationModel, "a step"))
        except InputError:  # The options do not suit it, as a density does not suit a decline.
            continue
        if abs(risk - own) > ANOTHER_STORY:
            text = f"{support}, and gives a risk of {_about(risk)}"
            if is_pooled:
                text += f" at its estimates, where this one gives {_about(own)}"
            yield warning("rival-model", f"{text}. To see it, use {flag}.")


def _about(risk: float) -> str:
    return "under 1%" if risk < 0.01 else f"about {percent(round(risk, 2))}"
