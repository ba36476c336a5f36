"""Field studies simulated from known rates, and written down as field workers do.

Nothing here is shared with popterm. A study is arrays by individual and census: `state` is a
stage's position or a size, and NaN where the individual is not alive.
"""

from dataclasses import dataclass, replace

import numpy as np
import pandas as pd
from scipy.special import expit
from scipy.stats import norm

STAGES = ("seedling", "juvenile", "adult")
COMPLICATIONS = ("unmeasured", "lost", "late", "plots", "blanks", "years", "fatal")
LAYOUTS = ("long", "wide", "transitions")
ESTABLISHMENT = 0.08
_PLOTS = 4
# A year's effect on the logit of survival, and on the logarithm of establishment, has this sd.
_YEAR_SD = 0.35
_YEAR_EFFECTS = _YEAR_SD * norm.ppf((np.arange(200) + 0.5) / 200)


class ByStage:
    """Seedlings grow to juveniles and to adults, which may breed."""

    options = {"stages": STAGES}
    newborn = "seedling"
    growth = np.array([[0.2, 0.8, 0], [0, 0.6, 0.4], [0, 0.1, 0.9]])

    def founders(self, rng, count):
        return rng.choice(3, count, p=[0.3, 0.3, 0.4]).astype(float)

    def adults(self, rng, count):
        return np.full(count, 2.0)

    def recruits(self, rng, count):
        return np.zeros(count)

    def survival(self, state, year):
        return expit(np.array([0.0, 1.0, 1.8])[state.astype(int)] + year)

    def breeding(self, state):
        return 0.5 * (state == 2)

    def brood(self, state):
        return np.full(len(state), 14.0)

    def grown(self, rng, state):
        return (rng.random((len(state), 1)) > self.growth.cumsum(axis=1)[state.astype(int)]).sum(1)

    def mesh(self):
        """The states, the chances of moving between them, and those of a recruit's being in
        each."""
        return np.arange(3.0), self.growth.T, np.array([1.0, 0, 0])


class BySize:
    """Size is on a scale of logarithms."""

    options = {"layout": "ipm"}
    newborn = ":1.75"

    def founders(self, rng, count):
        return rng.normal(1.7, 0.7, count)

    def adults(self, rng, count):
        return rng.uniform(2.6, 3.4, count)

    def recruits(self, rng, count):
        return rng.normal(0.7, 0.3, count)

    def survival(self, state, year):
        return expit(-0.5 + 0.9 * state + year)

    def breeding(self, state):
        return expit(-4 + 1.6 * state)

    def brood(self, state):
        return np.exp(1 + 0.6 * state)

    def grown(self, rng, state):
        return rng.normal(0.8 + 0.7 * state, 0.35)

    def mesh(self):
        sizes, width = np.linspace(-2, 6.5, 200, retstep=True)
        moves = norm.pdf(sizes[:, None], 0.8 + 0.7 * sizes, 0.35) * width
        return sizes, moves, norm.pdf(sizes, 0.7, 0.3) * width


LIVES = {"census": ByStage(), "kernel": BySize()}


def true_growth(life, complications=()):
    """λ of the mean matrix over all years."""
    states, moves, born = life.mesh()
    years = _YEAR_EFFECTS if "years" in complications else np.zeros(1)
    survival = np.mean([life.survival(states, year) for year in years], axis=0)
    survival = survival * (1 - life.breeding(states) * ("fatal" in complications))
    births = life.breeding(states) * life.brood(states) * ESTABLISHMENT * np.exp(years).mean()
    return np.linalg.eigvals(moves * survival + np.outer(born, births)).real.max()


@dataclass(frozen=True)
class Study:
    """`measured` is `state` with NaN where it was not written down, and `seeds` likewise. `lost`
    marks the census at which a tag was missed, and `visited` those that were made in each one's
    plot."""

    life: object
    complications: frozenset
    plot: np.ndarray
    state: np.ndarray
    measured: np.ndarray
    bred: np.ndarray
    seeds: np.ndarray
    lost: np.ndarray
    visited: np.ndarray

    @property
    def options(self):
        """What a user would say of the study, once a warning had asked."""
        told = {"late": {"newborn": self.life.newborn}, "plots": {"column": {"plot": "plot"}}}
        own = (told.get(name, {}) for name in self.complications)
        return self.life.options | {key: value for one in own for key, value in one.items()}


def simulated(life, rng, complications=(), founders=400, censuses=5):
    """One whose tag is lost, or that is tagged late, bears no seed in a plot while it is
    unrecorded."""
    has = frozenset(complications).__contains__
    plot, state = rng.integers(_PLOTS, size=founders), np.full((founders, censuses), np.nan)
    state[:, 0] = life.founders(rng, founders)
    bred, seeds, lost = np.zeros((3, founders, censuses))
    for t in range(censuses):
        alive = np.flatnonzero(~np.isnan(state[:, t]))
        now, year = state[alive, t], rng.normal(0, _YEAR_SD) * has("years")
        bred[alive, t] = breeds = rng.random(len(now)) < life.breeding(now)
        seeds[alive, t] = breeds * rng.poisson(life.brood(now))
        if t == censuses - 1:
            break
        lives = (rng.random(len(now)) < life.survival(now, year)) & ~(breeds & has("fatal"))
        lost[alive, t + 1] = is_lost = rng.random(len(now)) < 0.12 * has("lost")
        state[alive, t + 1] = np.where(lives & ~is_lost, life.grown(rng, now), np.nan)
        crop = np.bincount(plot[alive], seeds[alive, t], _PLOTS)
        born = np.repeat(np.arange(_PLOTS), rng.poisson(ESTABLISHMENT * np.exp(year) * crop))
        late = rng.integers(_PLOTS, size=has("late") * founders // 16)
        new = np.full((len(born) + len(late), censuses), np.nan)
        new[:, t + 1] = np.append(life.recruits(rng, len(born)), life.adults(rng, len(late)))
        plot, state = np.concatenate([plot, born, late]), np.vstack([state, new])
        bred, seeds, lost = (np.vstack([one, np.zeros(new.shape)]) for one in (bred, seeds, lost))
    visits = np.ones((_PLOTS, censuses), dtype=bool)
    if has("plots"):  # one plot is begun late, one skips a census, and one is given up
        visits[1, 0] = visits[2, 2] = visits[3, -2:] = False
    was_there = np.pad(~np.isnan(state[:, :-1]), ((0, 0), (1, 0)))
    is_skipped = was_there & (rng.random(state.shape) < 0.15 * has("unmeasured"))
    is_uncounted = np.isnan(state) | (rng.random(state.shape) < 0.2 * has("blanks"))
    study = Study(
        life,
        frozenset(complications),
        plot,
        state.round(4),
        np.where(is_skipped, np.nan, state).round(4),
        np.where(np.isnan(state), np.nan, bred),
        np.where(is_uncounted, np.nan, seeds),
        lost > 0,
        visits[plot],
    )
    return replace(study, lost=study.lost & np.pad(study.visited[:, :-1], ((0, 0), (1, 0))))


def _columns(study):
    """What is written of each individual at each census. Who is not found is left blank, and only a
    study that skips measurements has a column that says who is alive."""
    is_alive, by_stage = ~np.isnan(study.state), isinstance(study.life, ByStage)
    was_alive = np.pad(is_alive[:, :-1], ((0, 0), (1, 0)))
    state = study.measured.astype(object)
    if by_stage:
        state = np.array([*STAGES, None])[np.nan_to_num(study.measured, nan=3).astype(int)]
    state[study.lost] = "lost"
    columns = {"stage" if by_stage else "size": state, "flowered": study.bred, "seeds": study.seeds}
    if "unmeasured" in study.complications:
        columns["alive"] = np.where(is_alive, 1, np.where(was_alive & ~study.lost, 0, np.nan))
    return {name: np.where(study.visited, cells, None) for name, cells in columns.items()}


def _tags(study):
    """Tags start again in each plot, where plots come and go."""
    plots = pd.Series(np.array(list("ABCD"))[study.plot])
    tags = plots.groupby(plots).cumcount() if "plots" in study.complications else plots.index
    return pd.DataFrame({"plot": plots, "id": tags + 1})


def wide(study):
    blocks = {
        f"{name}_{2015 + t}": cells[:, t]
        for t in range(study.state.shape[1])
        for name, cells in _columns(study).items()
    }
    frame = _tags(study).assign(**blocks)
    return frame[frame[list(blocks)].notna().any(axis=1)]


def long(study):
    columns = _columns(study)
    years = (
        _tags(study).assign(year=2015 + t, **{name: one[:, t] for name, one in columns.items()})
        for t in range(study.state.shape[1])
    )
    frame = pd.concat(years, ignore_index=True)
    return frame[frame[list(columns)].notna().any(axis=1)]


def transitions(study):
    """The last census is left in. Stages are written as sizes here, since only then has a newcomer
    a row of its own."""
    by_size = replace(study, life=BySize())
    columns, years = _columns(by_size), []
    is_alive, visited = (
        np.pad(one, ((0, 0), (0, 1))) for one in (~np.isnan(study.state), study.visited)
    )
    later = np.pad(columns["size"][:, 1:], ((0, 0), (0, 1)), constant_values=None)
    is_lost = np.pad(study.lost[:, 1:], ((0, 0), (0, 1)))
    for t in range(study.state.shape[1]):
        starts, is_followed = is_alive[:, t] & visited[:, t], visited[:, t + 1]
        own = {name: columns[name][:, t] for name in ("size", "flowered", "seeds")}
        own = {name: np.where(starts, cells, None) for name, cells in own.items()}
        if "unmeasured" in study.complications:
            is_known = starts & is_followed & ~is_lost[:, t]
            own["survival"] = np.where(is_known, 1 * is_alive[:, t + 1], None)
        frame = _tags(study).assign(year=2015 + t, size_next=later[:, t], **own)
        years.append(frame[starts | (visited[:, t] & is_followed & is_alive[:, t + 1])])
    return pd.concat(years, ignore_index=True)


def written(study, layout, *, told=True):
    """The rows, and the options to read them with: all that the study needs, if it is `told`."""
    options = study.options if told else dict(study.life.options)
    if "plots" in study.complications and not told and layout != "transitions":
        options["id"] = "plot,id"
    if layout == "transitions" and isinstance(study.life, ByStage):
        options |= {"classes": "size:seedling=0,juvenile=1,adult=2"}
    return {"long": long, "wide": wide, "transitions": transitions}[layout](study), options
