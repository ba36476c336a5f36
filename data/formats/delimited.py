"""Delimited text to a grid of cells."""

import csv
import re
from collections import Counter
from dataclasses import replace
from itertools import pairwise

from ...core import limits
from ...core.errors import InputError, quoted
from ...core.tables.headers import columns_for
from ..source_options import Reading
from . import numerals
from .grid import Grid, grid_of
from .printouts import unwrapped
from .spreads import with_spreads_joined, without_spreads

_SEPARATORS = {"tab": "\t", "\\t": "\t", "space": " ", "comma": ",", "semicolon": ";"}
_SAMPLE = 60
_ENDS_IN_NUMBERS = re.compile(r"[\d.][,;\s]+[\d.eE-]+[,;\s]*$")
# Of the lines that Octave writes above a matrix, only its name is kept.
_COMMENT_MARK = re.compile(r'^# (type|rows|columns):.*|^[\s"#/%>]*(name:)?')


def split_text(text: str, reading: Reading) -> Grid:
    limits.at_most(text.count("\n"), limits.ROWS, "rows")
    cells = max(map(text.count, ",;\t"))
    limits.at_most(cells, limits.TABLE_CELLS, "cells")
    first = text[: max(0, text.find("\n"))] or text
    limits.at_most(max(map(first.count, ",;\t")) - 1, limits.COLUMNS, "columns")
    lines = text.split("\n")
    if all(line.startswith("##") for line in lines if line.strip()):  # as knitr prints results
        lines = [line[2:] for line in lines]
    declared = re.fullmatch(r'"?sep=(.)"?[,;\s]*', lines[0], re.I)
    if declared:
        lines[0] = ""
    separator = _SEPARATORS.get((reading.separator or "").lower(), reading.separator)
    if separator is not None and (len(separator) != 1 or separator in '"\n\r'):
        raise InputError(
            f"--separator must be one character, tab or space, not {quoted(separator)}."
        )
    kept = ["" if _is_comment(line) else line for line in lines]
    separator = separator or (declared[1] if declared else _detect_separator(kept))
    if separator == " ":
        kept = list(map(with_spreads_joined, unwrapped(kept)))
    rows = _split(kept, separator)
    if separator == " ":
        rows = _with_aligned_header(rows, kept)
    if separator == "|":
        rows = [(n, cells) for n, cells in rows if not re.fullmatch(r"[-:+ ]{3,}", "".join(cells))]
    if separator != " ":
        rows = _with_commented_header(rows, lines, separator)
    comments = {
        number: _COMMENT_MARK.sub("", line).strip(' ",;\t')
        for number, line in enumerate(lines, 1)
        if line and _is_comment(line)
    }
    written = {line: len(cells) for line, cells in rows}
    return replace(grid_of(rows, reading, separator), comments=comments, written=written)


def _is_comment(line: str) -> bool:
    if line[:1].isalnum():
        return False
    if prompt := re.match(r'\s*"?>+\s+', line):  # R's, unless it is a class such as "> 50 cm"
        is_label = re.match(r"[\d.=]", line[prompt.end() :]) or _ENDS_IN_NUMBERS.search(line[-80:])
        return "<-" in line or not is_label
    return bool(re.match(r'\s*"?(#(?![0-9]+\s*[,;\t"]|[,;\t]|N/A|[A-Z/0]+[!?])|//|%\s)', line))


def _with_commented_header(
    rows: list[tuple[int, list[str]]], lines: list[str], separator: str
) -> list[tuple[int, list[str]]]:
    """NumPy writes the header as a comment, just above rows that are all numbers."""
    line, cells = next(((line, cells) for line, cells in rows if any(cells)), (1, []))
    if line > 1 and lines[line - 2].startswith("#") and all(map(numerals.is_number, cells)):
        header = lines[line - 2].lstrip("# ").split(separator)
        if len(header) == len(cells) > 1 and not any(map(numerals.is_number, header)):
            return [(line - 1, header), *(row for row in rows if row[0] >= line)]
    return rows


def _with_aligned_header(
    rows: list[tuple[int, list[str]]], lines: list[str]
) -> list[tuple[int, list[str]]]:
    """In aligned columns, wider gaps part the headers, which may have several words each."""
    filled = [(k, line, cells) for k, (line, cells) in enumerate(rows[:_SAMPLE]) if cells]
    for (k, line, cells), (_, _, below) in pairwise(filled):
        if numerals.is_number(below[-1]) and len(below) > 1:
            headers = re.split(r"\s{2,}", lines[line - 1].strip())
            is_header = len(headers) == len(below) and not any(map(numerals.is_number, headers))
            if is_header and len(cells) > len(headers) and '"' not in lines[line - 1]:
                return [*rows[:k], (line, headers), *rows[k + 1 :]]
    return rows


def _split(lines: list[str], separator: str, strict: bool = True) -> list[tuple[int, list[str]]]:
    if separator == " ":
        lines = [line.replace("\t", " ").replace("\xa0", " ").strip() for line in lines]
    if not any('"' in line for line in lines):
        mark = None if separator == " " else separator
        return [(number, line.split(mark) if line else []) for number, line in enumerate(lines, 1)]
    reader = csv.reader((f"{line}\n" for line in lines), delimiter=separator, skipinitialspace=True)
    rows, start = [], 1
    try:
        for cells in reader:
            if reader.line_num > start:
                if strict and reader.line_num == len(lines) and cells[-1].endswith("\n"):
                    raise csv.Error
                cells = [" ".join(cell.split()) for cell in cells]
            rows.append((len(rows) + 1, cells))  # as a spreadsheet counts them
            start = reader.line_num + 1
    except csv.Error:
        if strict:
            raise InputError(
                f"line {start} opens a quote that is not closed, or holds an overlong cell."
            ) from None
    return rows


def _detect_separator(lines: list[str]) -> str:
    """The separator that yields the most numbers, and then the most even rows."""
    sample = [line[:2000] for line in lines[: 50 * _SAMPLE] if line.strip()][:_SAMPLE]
    sample = list(map(without_spreads, sample))
    grouped = [re.fullmatch(r"[1-9]\d{0,2}([, ]\d{3})*", line.strip()) for line in sample]
    has_one_header = (
        bool(sample) and bool(columns_for("count", sample[:1])) and "," not in sample[0]
    )
    # Two columns of whole numbers would not repeat their first, and always have three digits.
    firsts = [line.partition(",")[0] for line in sample]
    repeats = len(sample) > 3 and all(grouped) and 2 * len(set(firsts)) <= len(firsts)
    is_mixed = len({bool(one[1]) for one in grouped if one}) > 1
    if all(grouped[1:]) and (has_one_header or is_mixed or repeats):
        return "\t"  # one column, whose commas or spaces part the thousands
    candidates = [mark for mark in "\t;,|" if any(mark in line for line in sample)]
    if sum("\t" in line.strip() for line in sample) <= len(sample) / 2:
        candidates.append(" ")

    def score(separator: str) -> tuple[int, int]:
        rows = [cells for _, cells in _split(sample, separator, strict=False) if len(cells) > 1]
        widths = Counter(map(len, rows))
        # Spaces also part the words of a title or a name, whose numbers are no evidence.
        if separator == " ":
            rows = [r for r in rows if not any(_is_joined(cell) for cell in r)]
            rows = [r for r in rows if numerals.is_number(r[-1]) or numerals.is_missing(r[-1])]
        numbers = sum(numerals.is_number(cell.strip()) for row in rows for cell in row)
        return numbers, max(widths.values(), default=0)

    return max(candidates, key=score)


def _is_joined(cell: str) -> bool:
    """Whether a cell holds another separator that is no decimal comma or R's row label."""
    return bool(re.search(r"[;|,]", cell)) and not re.fullmatch(
        r"[-+]?[\d.]+,\d+\S*|\[\d+,\]", cell
    )
