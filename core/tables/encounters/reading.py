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
from ...errors import InputError, listed, located, quoted
from ...fields import Spec, text_field
from ...report.notes import Note, note, warning
from ...report.words import brief, counted
from ..cleaning import level_numbers, levels_of, numbers, rows_named
from ..conditions import column_named, name_list, plain
from ..headers import NO_COLUMN, columns_for
from . import occasions, roles, symbols
from .encounters import Encounters

_DEATH = re.compile(r"(found[ _])?dead|died|death|recover(ed|y)|shot|killed|muerto|mort|tot", re.I)


def encounters_of(frame: pd.DataFrame, spec: Spec) -> Encounters:
    """The columns that `spec` does not name are found by their headers and their cells."""
    names, cells_of = list(frame.columns), partial(_texts, frame)
    named = text_field(spec, "history_column")
    history = column_named(named, names) if named else roles.history_column(names, cells_of)
    unit = [column_named(name, names) for name in name_list(spec, "id")]
    unit = unit or list(filter(None, [roles.id_column(names)]))
    time = text_field(spec, "time_column")
    wide = [] if time else roles.occasion_columns(names, partial(_first_cells, frame))
    time = column_named(time, names) if time else roles.time_column(names, cells_of)
    if history:
        found = _from_histories(frame, history)
    elif unit and time and not wide:
        found = _from_detections(frame, unit, time)
    elif wide := wide or roles.any_occasion_columns(names, cells_of):
        found = _from_occasion_columns(frame, wide)
    else:
        raise InputError(
            f"no encounter histories were found among the columns {listed(names)}. For a column of "
            "histories such as 01101, give --column history=NAME. For a row per detection, give "
            "--id and --time-column."
        )
    if history or wide:
        found = _counted(found, text_field(spec, "count_column"), unit)
    found = _without_the_empty(found)
    if history and "intervals" not in spec:
        symbols.refuse_live_and_dead(found.seen)
    _require_recaptures(found)
    return found


def _coded(frame: pd.DataFrame, name: str) -> tuple[Array, list[str]]:
    """Each row's code, or -1 for a blank, and the texts that these rows have."""
    column: Any = frame[name]
    return levels_of(column.cat.remove_unused_categories() if hasattr(column, "cat") else column)


def _texts(frame: pd.DataFrame, name: str) -> list[str]:
    return _coded(frame, name)[1]


def _first_cells(frame: pd.DataFrame, name: str) -> list[str]:
    codes, texts = _coded(frame.iloc[: roles.SAMPLE], name)
    return [texts[code] if code >= 0 else "" for code in codes.tolist()]


def _filled(frame: pd.DataFrame, name: str) -> tuple[Array, list[str]]:
    codes, texts = _coded(frame, name)
    if (codes < 0).any():
        raise InputError(
            f"{name} is missing in {rows_named(frame.index[codes < 0].tolist())}. Fill it in, or "
            "delete those rows."
        )
    return codes, texts


def _numbered(count: int) -> tuple[str, ...]:
    limits.at_most(count, limits.OCCASIONS, "occasions", "Pool neighbouring ones.")
    return tuple(str(number) for number in range(1, count + 1))


def _from_histories(frame: pd.DataFrame, name: str) -> Encounters:
    codes, texts = _filled(frame, name)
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
    states = np.column_stack([_states(frame, name) for name in names])
    found = Encounters(
        states == roles.SEEN, np.ones(len(frame)), frame.drop(columns=list(names)), labels
    )
    if timed:
        found = replace(found, labels=timed.labels, times=timed.times, unit=timed.unit)
    else:
        text = f"The occasions are the columns {listed(names, 30)}, in that order."
        found = replace(found, notes=(warning("occasions", f"{text} Check that each is one."),))
    # Where nothing else says "not seen", a blank does.
    is_blank = states == roles.BLANK
    return _without_unsurveyed(
        found,
        is_blank if (states == roles.UNSEEN).any() else is_blank & is_blank.all(axis=0),
        "a blank",
    )


def _states(frame: pd.DataFrame, name: str) -> Array:
    codes, texts = _coded(frame, name)
    states = list(map(roles.state_of, texts))
    if others := [k for k, state in enumerate(states) if state is None]:
        line = frame.index[np.isin(codes, others)][0]
        symbols.refuse_multistate({texts[k] for k in others}, f"row {line}, column {name}")
    return np.array([*states, roles.BLANK], dtype=np.int8)[codes]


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


def _from_detections(frame: pd.DataFrame, unit: Sequence[str], time: str) -> Encounters:
    """An animal's traits are the first that were recorded for it."""
    for name in unit:
        _filled(frame, name)
    codes, texts = _filled(frame, time)
    with located(f"column {time}"):
        timed = occasions.of_column(time, texts)
    others = [name for name in frame.columns if name not in (*unit, time)]
    _refuse_recoveries(frame, others)
    says_seen = roles.detected_column(others, partial(_texts, frame))
    is_seen = (
        _states(frame, says_seen) == roles.SEEN if says_seen else np.ones(len(frame), dtype=bool)
    )
    animal = frame.groupby(list(unit), observed=True, sort=False).ngroup().to_numpy()
    occasion = timed.position[codes]
    seen = np.zeros((animal.max() + 1, len(timed.labels)), dtype=bool)
    seen[animal[is_seen], occasion[is_seen]] = True
    order = np.lexsort((occasion, ~is_seen, animal))
    by_animal = (
        frame.iloc[order].filter([n for n in others if n != says_seen]).groupby(animal[order])
    )
    starts = frame.index[order][np.unique(animal[order], return_index=True)[1]]
    traits = by_animal.first().set_axis(starts)
    changing = tuple(name for name in traits if (by_animal[name].nunique() > 1).any())
    which = f"Each row in which {says_seen} is 1" if says_seen else "Each row"
    text = (
        f"{which} was read as a detection of one {'/'.join(unit)}, at the occasion in {time} "
        "(change with --id and --time-column)."
    )
    if repeats := int(is_seen.sum() - seen.sum()):
        text += f" Detections at one occasion count once, so {repeats:,} rows add nothing."
    notes = (note("detections", text), *timed.notes)
    return Encounters(
        seen, np.ones(len(seen)), traits, timed.labels, timed.times, timed.unit, changing, notes
    )


def _refuse_recoveries(frame: pd.DataFrame, names: Sequence[str]) -> None:
    for name in names:
        codes, texts = _coded(frame, name)
        is_a_flag = plain(name) in ("dead", "died", "alive") and roles.is_binary(texts)
        death = roles.UNSEEN if plain(name) == "alive" else roles.SEEN
        for code, text in enumerate(texts):
            if roles.state_of(text) == death if is_a_flag else _DEATH.fullmatch(text):
                raise InputError(
                    f"{name} is {quoted(text)} in {rows_named(frame.index[codes == code].tolist())}"
                    ". popterm fits only live recaptures, and no dead recoveries. Leave those rows "
                    f"out with --where '{name}!={text}'."
                )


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
    whole = [name for name in names if (level_numbers(_texts(traits, name)) % 1 == 0).all()]
    whole = [name for name in whole if (numbers(traits, name) > 1).any()]
    likely = [names[j] for j in columns_for("frequency", names) if names[j] in whole]
    likely = [n for n in likely if (numbers(traits, n) != found.seen.sum(axis=1)).any()]
    levels = [_coded(traits, name)[0] for name in names if name not in whole]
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
