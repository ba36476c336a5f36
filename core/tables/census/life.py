"""A column that tells life from death. It decides, whatever sizes or stages are missing."""

from collections.abc import Sequence

import numpy as np
import pandas as pd

from ...arrays import Array
from ..cleaning import levels_of
from ..conditions import plain
from .events import DEAD, LOST, UNMEASURED, UNSEEN, Faulty, Roles, is_alive
from .states import DEATH_WORDS, LOST_WORDS, NO, YES, meaning_of_a_blank, translated

_OF_THE_NEXT_CENSUS = ("survival", "surv", "survived", "survive", "survives")
_OF_DEATH = ("dead", "died", "death", "mortality")
# Under these, only words say which value is which.
_NEUTRAL = ("status", "fate", "condition")
HEADERS = (*_OF_THE_NEXT_CENSUS, "alive", "living", *_OF_DEATH, *_NEUTRAL)
_LIFE_WORDS = ("alive", "live", "living", "survived", "a")
# A sign of life says nothing of a stage.
ALIVE = UNMEASURED


def _words(dead: Sequence[str], lost: Sequence[str]) -> dict[str, int]:
    deaths = dict.fromkeys((*DEATH_WORDS, *map(str.casefold, dead)), DEAD)
    losses = dict.fromkeys((*LOST_WORDS, *map(str.casefold, lost)), LOST)
    return dict.fromkeys(_LIFE_WORDS, ALIVE) | losses | deaths


def tells_life(frame: pd.DataFrame, column: str, dead: Sequence[str], lost: Sequence[str]) -> bool:
    """Whether a column with one of HEADERS mostly holds what such a column should."""
    codes, levels = levels_of(frame[column])  # pyright: ignore[reportArgumentType]
    known = {*_words(dead, lost), *(() if plain(column) in _NEUTRAL else YES | NO)}
    fits = np.array([level.casefold() in known for level in levels])[codes[codes >= 0]]
    return bool(len(fits) and fits.mean() > (0.9 if plain(column) in _NEUTRAL else 0.5))


def signs_of_life(frame: pd.DataFrame, roles: Roles) -> Array:
    """For each row ALIVE, DEAD, LOST, or UNSEEN for a blank. Under a header such as `dead`, or with
    --dead 1, a 1 is a death."""
    marks_death = plain(roles.life) in _OF_DEATH or bool(YES & {*map(str.casefold, roles.dead)})
    yes, no = (DEAD, ALIVE) if marks_death else (ALIVE, DEAD)
    meanings = _words(roles.dead, roles.lost) | dict.fromkeys(YES, yes) | dict.fromkeys(NO, no)
    return translated(frame, roles.life, meanings, UNSEEN)


def in_transitions(roles: Roles, signs: Array, stage: Array, fate: Array) -> Array | None:
    """The fate of each row by its `signs`; None where they speak of the row's own census, since
    nobody who has a stage is dead by them."""
    has_deaths = ((signs == DEAD) & (stage >= 0)).any()
    if not (has_deaths or roles.life_role == "survival" or _sounds_like_survival(roles)):
        return None
    fates = np.where((signs == UNSEEN) | ((signs == ALIVE) & (fate >= 0)), fate, signs)
    blank = meaning_of_a_blank(roles)
    # To keep the measured among the blanks would keep only survivors.
    is_unsure = (fate >= 0) & bool(roles.classes and blank == UNSEEN and (signs == ALIVE).any())
    return np.where((signs == UNSEEN) & (stage >= 0) & is_unsure, UNSEEN, fates)


def _sounds_like_survival(roles: Roles) -> bool:
    return not roles.life_role and plain(roles.life) not in ("alive", "living")


def in_histories(roles: Roles, signs: Array, state: Array) -> tuple[Array, Array]:
    """`state` as `signs` mend it, both by individual and census; and where a blank leaves the next
    fate unknown."""
    if not _speaks_of_the_next_census(roles, signs, state):
        is_decided = (signs != UNSEEN) & ((signs != ALIVE) | (state < 0))
        return np.where(is_decided, signs, state), np.zeros(state.shape, dtype=bool)
    state, unknown = state.copy(), np.zeros(state.shape, dtype=bool)
    begun = np.logical_or.accumulate(state >= 0, axis=1)
    comes_next = ~begun[:, :-1] & begun[:, 1:]
    # Some write a 1 before every newcomer. Else it marks one that was there, and was not measured.
    if comes_next.any() and (signs[:, :-1][comes_next] == ALIVE).mean() < 0.5:
        state[(signs == ALIVE) & (state == UNSEEN)] = UNMEASURED
    blank = meaning_of_a_blank(roles)
    for k in np.flatnonzero((signs[:, :-1] != UNSEEN).any(axis=0)).tolist():
        starts, sign, following = is_alive(state[:, k]), signs[:, k], state[:, k + 1]
        is_decided = starts & (following < 0) & (sign != UNSEEN)
        following[is_decided] = sign[is_decided]
        is_blank = starts & (sign == UNSEEN)
        following[is_blank & (following == UNSEEN)] = blank
        is_unsure = (following >= 0) & (blank == UNSEEN) & (signs == ALIVE).any()
        unknown[:, k] = is_blank & ((following == UNSEEN) | is_unsure)
    return state, unknown


def _speaks_of_the_next_census(roles: Roles, signs: Array, state: Array) -> bool:
    """A record that first reports a death has no stage if it speaks of its own census. If it speaks
    of the next, it has one, and the last census has nothing to report."""
    deaths = signs == DEAD
    first_death = deaths & (np.cumsum(deaths, axis=1) == 1)
    if first_death.any() and (state[first_death] >= 0).mean() < 0.5:
        return False
    if (state[:, -1] >= 0).any() and (signs[:, -1] == UNSEEN).all():
        return True
    if roles.life_role or not first_death.any():
        return roles.life_role == "survival"
    at_first_sight = first_death & (np.cumsum(state >= 0, axis=1) == 1)
    if at_first_sight.any() and plain(roles.life) in _OF_THE_NEXT_CENSUS:
        return True
    name = roles.life
    raise Faulty(
        f"it is not clear which census {name} refers to, since dead individuals have a stage or a "
        f"size too. If it is the next census, give --column survival={name}. If it is the row's "
        f"own, give --column alive={name}."
    )
