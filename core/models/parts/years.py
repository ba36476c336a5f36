"""How the matrices of a set follow one another, from the text of the options."""

import numpy as np

from ...arrays import Array
from ...errors import InputError, listed, located
from ...fields import freeze, typed_entry
from ...formulas.scope import Scope
from ...formulas.typed_matrix import typed_matrix
from ...matrix.spectrum import Spectrum
from ...report.notes import Note, note, warning
from ...report.words import brief
from ...simulation.viability.years import Years
from ..members import Members


def years_of(
    members: Members, scope: Scope, weights: str | None, markov: str | None
) -> tuple[Years, list[Note]]:
    years, notes = _among_single(members, scope, weights, markov)
    if (weights or markov) and members.level_order != sorted(members.level_order):
        text = (
            f"The {'Markov chain follows' if markov else 'weights follow'} the order of the "
            "matrices in the file, not the order of their levels. That order is "
            f"{listed(members.names)}."
        )
        notes.append(warning("years-order", text))
    return years, notes


def _among_single(
    members: Members, scope: Scope, weights: str | None, markov: str | None
) -> tuple[Years, list[Note]]:
    """Pooled members never come, unless the weights or the chain have a place for each."""
    count, single = len(members.names), members.single
    with located("markov" if markov else "weights"):
        given = typed_matrix(markov) if markov else typed_entry(weights or "1")
    if not members.pooled or (isinstance(given, list | tuple) and len(given) == count):
        return _years_of(members.names, scope, weights, markov)
    years, notes = _years_of(members.without_pooled().names, scope, weights, markov)
    shares, chain = np.zeros(count), None
    shares[single] = years.weights
    if years.chain is not None:
        chain = np.tile(shares[:, None], count)
        chain[np.ix_(single, single)] = years.chain
    return Years(shares, chain), [*notes, *members.pooled_notes()]


def _years_of(
    names: tuple[str, ...], scope: Scope, weights: str | None, markov: str | None
) -> tuple[Years, list[Note]]:
    notes = []
    if markov:
        with located("markov"):
            chain = scope.matrix(freeze(typed_matrix(markov)), len(names), "the chain")
            _require_chain(chain, names)
        if weights:
            notes.append(
                warning("no-effect", "The weights are not used: the Markov chain sets them.")
            )
        stationary = Spectrum(chain).stable
        if stationary is None:
            text = (
                "The first year decides the result, because the Markov chain has groups of years "
                "that never lead to each other."
            )
            notes.append(warning("years", text))
            stationary = np.full(len(names), 1 / len(names))
        return Years(stationary, chain), notes
    with located("weights"):
        shares = scope.vector(typed_entry(weights or "1"), len(names), "the list")
        if not (np.isfinite(shares.sum()) and shares.min() >= 0 and shares.sum() > 0):
            raise InputError(f"give a share of 0 or more for each of {listed(names)}, not all 0.")
    if not weights and len(names) > 1:
        text = (
            "Each matrix is taken as one kind of year. Each step draws one at random, all equally "
            "likely (change with --weights or --markov)."
        )
        notes.append(note("years", text))
    return Years(shares / shares.sum()), notes


def _require_chain(chain: Array, names: tuple[str, ...]) -> None:
    if not (np.isfinite(chain) & (chain >= 0)).all():
        raise InputError("its cells are chances, and must be from 0 to 1.")
    for j in np.flatnonzero(np.abs(chain.sum(axis=0) - 1) > 1e-6).tolist():
        flipped = (
            " Its rows do sum to 1, so transpose it." if np.allclose(chain.sum(axis=1), 1) else ""
        )
        raise InputError(
            f"the column for {names[j]} sums to {brief(chain[:, j].sum())}. A column holds the "
            f"chances of each next year, and must sum to 1.{flipped}"
        )
