"""Rows as encounters: a column of histories, a column per occasion, or a row per detection."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import partial
from itertools import compress
from typing import Any

import numpy as np
import pandas as pd

from ... import limits
from ...arrays import Array
from ...errors import InputError, listed
from ...fields import Spec, text_field
from ...report.notes import Note, note, warning
from ...report.words import brief, counted
from ..cleaning import level_numbers, numbers, rows_named
from ..conditions import column_named, name_list, plain
from ..headers import NO_COLUMN, columns_for
from . import occasions, roles, symbols
from .columns import coded, filled, first_cells, states_in, texts_in
from .detections import from_detections
from .encounters import Encounters


def encounters_of(frame: pd.DataFrame, spec: Spec) -> Encounters:
    """The columns that `spec` does not name are found by their headers and their cells."""
    names, cells_of = list(frame.columns), partial(texts_in, frame)
    named = text_field(spec, "history_column")
    history = column_named(named, names) if named else roles.history_column(names, cells_of)
    unit = [column_named(name, names) for name in name_list(spec, "id")]
    unit = unit or list(filter(None, [roles.id_column(names)]))
    time = text_field(spec, "time_column")
    wide = [] if time else roles.occasion_columns(names, partial(first_cells, frame))
    times = [column_named(time, names)] if time else roles.time_columns(names, cells_of)
    if history:
        found = _from_histories(frame, history)
    elif unit and times and not wide:
        found = from_detections(frame, unit, times)
    elif wide := wide or roles.any_occasion_columns(names, cells_of):
        found = _from_occasion_columns(frame, wide)
    else:
        raise InputError(
            f"no encounter histories were found among the columns {listed(names)}. For a column of "
            "histories such as 01101, give --column history=NAME. For a row per detection, give "
            "--id and --time-column."
        )
    if history or wide:
        found = replace(found, notes=(*found.notes, *_on_repeated_ids(frame, unit)))
        found = _counted(found, text_field(spec, "count_column"), unit)
    found = _without_the_empty(found)
    if history and "intervals" not in spec:
        symbols.refuse_live_and_dead(found.seen)
    _require_recaptures(found)
    return found


def _numbered(count: int) -> tuple[str, ...]:
    limits.at_most(count, limits.OCCASIONS, "occasions", "Pool neighbouring ones.")
    return tuple(str(number) for number in range(1, count + 1))


def _from_histories(frame: pd.DataFrame, name: str) -> Encounters:
    codes, texts = filled(frame, name)
    labels = _numbered(max(len(symbols.bare(text)) for text in texts))
    lines = frame.index[np.unique(codes, return_index=True)[1]].tolist()
    seen, notes = symbols.detections(texts, lines)
    found = Encounters(
        np.ma.getdata(seen)[codes],
        np.ones(len(frame)),
        frame.drop(columns=name),
        labels,
        notes=tuple(notes),
    )
    return _without_unsurveyed(found, np.ma.getmaskarray(seen)[codes], "a dot")


def _from_occasion_columns(frame: pd.DataFrame, names: Sequence[str]) -> Encounters:
    labels, timed = _numbered(len(names)), occasions.of_headers(names)
    names = [names[int(k)] for k in np.argsort(timed.position)] if timed else names
    states = np.column_stack([states_in(frame, name) for name in names])
    found = Encounters(
        states == roles.SEEN, np.ones(len(frame)), frame.drop(columns=list(names)), labels
    )
    if timed:
        found = replace(found, labels=timed.labels, times=timed.times, unit=timed.unit)
    else:
        text = (
            f"The columns {listed(names, 6)} were taken as the occasions, in that order and one "
            "step apart. Say how long the gaps are with --intervals and --time-unit."
        )
        found = replace(found, notes=(warning("untimed-occasions", text),))
    cells_of = partial(texts_in, frame)
    numbered = (name for name in found.traits if re.search(r"\d\d", name))
    if others := [name for name in numbered if roles.is_binary(cells_of(name))]:
        text = (
            f"{listed(others, 4)} holds 0 and 1, but was not taken for an occasion. If it is one, "
            f"give it a header like that of {names[-1]}."
        )
        found = replace(found, notes=(*found.notes, warning("other-occasions", text)))
    # Where nothing else says "not seen", a blank does.
    is_blank = states == roles.BLANK
    return _without_unsurveyed(
        found,
        is_blank if (states == roles.UNSEEN).any() else is_blank & is_blank.all(axis=0),
        "a blank",
    )


def _without_unsurveyed(found: Encounters, is_blank: Array, sign: str) -> Encounters:
    """An occasion that is blank for all had no survey. Before marking, a blank does no harm."""
    is_kept: Any = ~is_blank.all(axis=0)
    is_marked = np.logical_or.accumulate(found.seen, axis=1)
    for row, occasion in np.argwhere(is_blank & is_marked & is_kept)[:1].tolist():
        raise InputError(
            f"row {found.traits.index[row]} has {sign} at occasion {found.labels[occasion]}, after "
            "the animal was marked. Write 0 if it was not seen. If it was not released again, "
            "write 0 too, and give it -1 in a column freq. An occasion can be without a survey "
            "only for all animals at once."
        )
    is_early = ~is_marked & is_kept & is_marked[:, -1:]
    if 0 < 2 * (is_blank & is_early).sum() < is_early.sum():
        rows = rows_named(found.traits.index[(is_blank & is_early).any(axis=1)].tolist())
        text = f"There is {sign} before the first sighting in {rows}. It was read as not seen."
        found = replace(found, notes=(*found.notes, warning("blank", text)))
    if is_kept.all():
        return found
    text = (
        f"These occasions have {sign} for every animal, and were taken to have had no survey: "
        f"{listed(compress(found.labels, ~is_kept))}. Survival runs on across them."
    )
    times = np.arange(found.occasions) + 0.0 if found.times is None else found.times
    return replace(
        found,
        seen=found.seen[:, is_kept],
        labels=tuple(compress(found.labels, is_kept)),
        times=times[is_kept],
        notes=(*found.notes, note("occasions", text)),
    )


def _on_repeated_ids(frame: pd.DataFrame, unit: Sequence[str]) -> Iterator[Note]:
    named = frame.filter(list(unit)).dropna()
    if unit and len(again := named.index[named.duplicated().to_numpy()]):
        text = (
            f"The {'/'.join(unit)} of an earlier row comes again in {rows_named(again.tolist())}. "
            "Each row counts as an animal of its own, so delete any that are copies."
        )
        yield warning("repeated-id", text)


def _counted(found: Encounters, named: str, unit: Sequence[str]) -> Encounters:
    """With the number of animals that each row stands for."""
    traits, names = found.traits, list(found.traits.columns)
    name = column_named(named, names) if named not in ("", NO_COLUMN) else ""
    name = name or next((n for n in names if not named and plain(n) in ("freq", "frequency")), "")
    notes = []
    if not (name or named or unit):
        name, notes = _guessed_frequency(found)
    if not name:
        return replace(found, notes=(*found.notes, *notes))
    counts = numbers(traits, name)
    for row in np.flatnonzero(~(counts % 1 == 0) | (np.abs(counts) > 1e9))[:1].tolist():
        raise InputError(
            f"{name} is {brief(counts.item(row)).replace('undefined', 'missing')} in row "
            f"{traits.index[row]}, but must be a whole number of animals. If {name} is no "
            "frequency, give --column count=none."
        )
    return replace(
        found, counts=counts, traits=traits.drop(columns=name), notes=(*found.notes, *notes)
    )


def _guessed_frequency(found: Encounters) -> tuple[str, list[Note]]:
    """Rows of single animals repeat their histories. Where none does, they are likely tallies."""
    traits, names = found.traits, list(found.traits.columns)
    whole = [name for name in names if (level_numbers(texts_in(traits, name)) % 1 == 0).all()]
    whole = [name for name in whole if (numbers(traits, name) > 1).any()]
    likely = [names[j] for j in columns_for("frequency", names) if names[j] in whole]
    likely = [n for n in likely if (numbers(traits, n) != found.seen.sum(axis=1)).any()]
    levels = [coded(traits, name)[0] for name in names if name not in whole]
    keys = pd.DataFrame(np.column_stack([np.packbits(found.seen, axis=1), *levels]))
    are_tallies = bool(whole) and not keys.duplicated().any()
    if likely and are_tallies:
        text = f"{likely[0]} was read as the number of animals with each history."
        return likely[0], [note("frequency", f"{text} If it is not, give --column count=none.")]
    if not (likely or are_tallies):
        return "", []
    text = (
        f"Each row was read as one animal. If {(likely or whole)[0]} says how many have that "
        f"history, give --column 'count={(likely or whole)[0]}'; if not, --column count=none."
    )
    return "", [warning("frequency", text)]


def _without_the_empty(found: Encounters) -> Encounters:
    is_seen: Any = found.seen.any(axis=1)
    is_kept, notes = is_seen & (found.counts != 0), found.notes
    if not is_seen.all():
        rows = rows_named(found.traits.index[~is_seen].tolist())
        notes = (*notes, note("left-out", f"Histories without a sighting were left out: {rows}."))
    return replace(
        found,
        seen=found.seen[is_kept],
        counts=found.counts[is_kept],
        traits=found.traits.iloc[np.flatnonzero(is_kept)],
        notes=(*notes, *_on_long_gaps(found)),
    )


def _on_long_gaps(found: Encounters) -> Iterator[Note]:
    gaps = np.diff(found.times) if found.times is not None else ()
    if len(gaps) > 1 and max(gaps) > max(10 * np.median(gaps), sum(gaps) / 2):
        at = int(np.argmax(gaps))
        text = (
            f"Most of the study is one gap, from {found.labels[at]} to {found.labels[at + 1]}. "
            "Check those two times."
        )
        yield warning("long-gap", text)


def _require_recaptures(found: Encounters) -> None:
    if found.occasions < occasions.FEWEST_OCCASIONS:
        raise InputError(
            f"the histories have {counted(found.occasions, 'occasion')}. It takes at least three "
            "to tell an animal that died from one that was missed."
        )
    if not (found.last > found.first).any():
        raise InputError(
            "no animal was seen at two occasions, so nothing can be said of survival. Check that "
            "the file holds the recaptures too."
        )
