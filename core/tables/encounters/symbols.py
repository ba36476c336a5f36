"""Histories that are written as text, such as 0110100."""

import re
from collections.abc import Collection, Sequence

import numpy as np

from ...arrays import Array
from ...errors import InputError, listed, quoted
from ...report.notes import Note, note, warning
from ...report.words import counted

# A spreadsheet keeps this many digits of a number, and writes zeros for the rest.
_SPREADSHEET_DIGITS = 15
_BINARY = re.compile("[01]+")
_SCIENTIFIC = re.compile(r"[01](?:[.,][01]*)?[eE]\+\d+")
_SYMBOLS = re.compile(r"[0-9A-Za-z.]+")
_AS_TEXT = "Format the column as text, and enter or import the histories again."


def bare(cell: str) -> str:
    """A history without the quotes, spaces or prefix that kept a spreadsheet from changing it."""
    return cell if cell.isalnum() else re.sub(r"""^[=_]|["'\s]""", "", cell)


def look_like_histories(cells: Sequence[str], *, is_named: bool) -> bool:
    """Whether a column holds histories of any kind of study. One that `is_named` as such by its
    header needs less to show it."""
    texts = [text for text in map(bare, cells) if text]
    binary = [text for text in texts if _BINARY.fullmatch(text) or _SCIENTIFIC.fullmatch(text)]
    kinds, lengths = set(binary), {len(text) for text in texts}
    if not texts or max(lengths) < (2 if is_named else 3):
        return False
    if is_named:
        coded = [text for text in texts if _SYMBOLS.fullmatch(text) and not _is_decimal(text)]
        has_states = len(lengths) == 1 and 2 * sum("0" in text for text in coded) > len(texts)
        return len(binary) > 0.7 * len(texts) or has_states
    # A few counts, or doses of 1, 10 and 100, can be written with the same digits.
    fewest = 4 if any(len(text) > 2 and text[0] == "0" for text in kinds) else 8
    is_varied = len(kinds) >= fewest and any("01" in text for text in kinds)
    return len(binary) > 0.95 * len(texts) and is_varied


def _is_decimal(text: str) -> bool:
    return bool(re.fullmatch(r"\d+\.\d*[2-9]\d*|\d*[2-9]\d*\.\d+", text))


def refuse_multistate(symbols: Collection[str], place: str) -> None:
    """`symbols` are those other than 0 and 1."""
    if symbols:
        raise InputError(
            f"the histories hold {listed(map(quoted, sorted(symbols)), 4)} beside 0 and 1, first "
            f"in {place}. If that is a slip, correct it. If it is a multistate study, popterm "
            "does not fit those: for survival alone, write 1 for every sighting alive."
        )


def refuse_live_and_dead(seen: Array) -> None:
    """Such a history has a pair of digits for each occasion: seen alive, and found dead."""
    length, deaths = seen.shape[1], seen[:, 1::2]
    is_seen_later = np.logical_or.accumulate(seen[:, ::-1], axis=1)[:, ::-1][:, 2::2]
    is_paired = length % 2 == 0 and length > 2 and not (seen.argmax(axis=1) % 2).any()
    if is_paired and not (deaths[:, :-1] & is_seen_later).any():
        raise InputError(
            f"the histories look like {length // 2} pairs of digits, for seen alive and found "
            "dead, as in a known-fate or a dead-recovery study. popterm fits only live recaptures. "
            f"If these are {length} occasions of live captures, say so by giving their "
            f"{length - 1} intervals with --intervals."
        )


def detections(texts: Sequence[str], lines: Sequence[int]) -> tuple[Array, list[Note]]:
    """A row of True and False for each of the distinct `texts`, which first stand on `lines`. A
    dot, MARK's sign for no survey, is masked."""
    texts = list(map(bare, texts))
    for text, line in zip(texts, lines, strict=True):
        if _SCIENTIFIC.fullmatch(text):
            raise InputError(
                f"row {line} has {quoted(text)}: a spreadsheet took the history for a number and "
                f"rounded it, so its last occasions are lost. {_AS_TEXT}"
            )
        if not _SYMBOLS.fullmatch(text):
            raise InputError(
                f"row {line} has {quoted(text)}, which is not a history. Write a 1 or a 0 for each "
                "occasion, with nothing between them."
            )
    if symbols := set("".join(texts)) - set("01."):
        line = next(line for text, line in zip(texts, lines, strict=True) if symbols & set(text))
        refuse_multistate(symbols, f"row {line}")
    notes = _on_lost_zeros(texts, lines)
    length = max(map(len, texts))
    padded = "".join(text.zfill(length) for text in texts).encode()
    signs = np.frombuffer(padded, dtype="S1").reshape(len(texts), length)
    return np.ma.masked_array(signs == b"1", signs == b"."), notes


def _on_lost_zeros(texts: Sequence[str], lines: Sequence[int]) -> list[Note]:
    """Refuses histories of unequal length, unless a spreadsheet can have made them so."""
    lengths = np.array([len(text) for text in texts])
    is_empty = np.array([text == "0" for text in texts])
    longest, has_zeros = int(lengths.max()), any(t[0] != "1" and t != "0" for t in texts)
    if has_zeros:
        usual = int(np.bincount(lengths[~is_empty]).argmax())
        for k in np.flatnonzero((lengths != usual) & ~is_empty).tolist():
            raise InputError(
                f"row {lines[k]} has {counted(len(texts[k]), 'occasion')} ({quoted(texts[k])}), "
                f"but most histories have {usual}. Correct it."
            )
        return []
    short = np.flatnonzero((lengths < longest) & ~is_empty)
    if longest > _SPREADSHEET_DIGITS and not any("1" in t[_SPREADSHEET_DIGITS:] for t in texts):
        text = (
            f"history has a 1 after its first {_SPREADSHEET_DIGITS} digits, as in row "
            f"{lines[int(lengths.argmax())]}. A spreadsheet does that to long numbers"
        )
        if len(short):
            raise InputError(f"no {text}, so the last occasions are lost. {_AS_TEXT}")
        return [warning("lost-digits", f"No {text}. Check that the last occasions were not lost.")]
    if not len(short):
        return []
    text = (
        f"The histories differ in length and none starts with 0, so a spreadsheet seems to have "
        f"dropped their leading zeros. They were put back, to make {longest} occasions."
    )
    # Lost zeros leave many lengths, and one slip of the hand leaves a single odd one.
    odd = min(short, np.flatnonzero(lengths == longest), key=len)
    if len(odd) == 1 and len(texts) > 5:
        slip = f" But check row {lines[odd[0]]}, whose history is the only one of its length."
        return [warning("lost-zeros", text + slip)]
    return [note("lost-zeros", text)]
