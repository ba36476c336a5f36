"""Matrices as R, pandas and MATLAB print them, brought to one row a line."""

import re

from ...core.errors import InputError
from .numerals import is_number

_MATLAB_BLOCK = re.compile(r"\s*Columns? \d+( (through|and) \d+)?:?\s*")
_MATLAB_SCALE = re.compile(r"\s*(1\.0+e[-+]\d+)\s*\*\s*|\s*Common scale factor is (\S+)\s*")
_NO_DATA = re.compile(r"\s*([\w.]+\s*=|\$\S+|\[\[\d+\]\]|\[\d+ rows x \d+ columns\])\s*")


def unwrapped(lines: list[str]) -> list[str]:
    """The lines with wrapped columns joined and MATLAB's scale applied; their count is kept."""
    for number, line in enumerate(lines[:5000], 1):
        if (
            "..." in line
            and re.search(r"\s\.\.\.\s+\S", line)
            and any(map(is_number, line.split()))
        ):
            raise InputError(f"line {number} has '...' in place of some cells. Print them all.")
    lines = [_as_title(line) if _NO_DATA.fullmatch(line) else line for line in lines]
    return _joined_by_label(_joined_by_matlab(lines))


def _as_title(line: str) -> str:
    return "" if " rows x " in line else line.strip().strip("$`[]= ").join('""')


def _joined_by_matlab(lines: list[str]) -> list[str]:
    if not any(_MATLAB_SCALE.fullmatch(line) or _MATLAB_BLOCK.fullmatch(line) for line in lines):
        return lines
    lines = list(lines)
    scale, first_block, position = None, [], None
    for k, line in enumerate(lines):
        words = line.split()
        if match := _MATLAB_SCALE.fullmatch(line):
            scale, lines[k] = float(match[1] or match[2]), ""
        elif _MATLAB_BLOCK.fullmatch(line):
            fresh = words[1].rstrip(":") == "1"
            first_block, position, lines[k] = [] if fresh else first_block, None if fresh else 0, ""
        elif words and not all(map(is_number, words)):
            scale, first_block, position = None, [], None
        elif words:
            if scale:
                lines[k] = " ".join(f"{float(word) * scale:.12g}" for word in words)
            if position is None or position >= len(first_block):
                first_block.append(k)
            else:
                lines[first_block[position]] += " " + lines[k]
                lines[k], position = "", position + 1
    return lines


def _joined_by_label(lines: list[str]) -> list[str]:
    """R and pandas repeat the row labels under an indented header for each block of columns."""
    lines = [line.removesuffix("\\") for line in lines]
    used = [k for k, line in enumerate(lines) if line.strip()]
    heads = [n for n, k in enumerate(used) if lines[k].startswith("  ") and "[1,]" not in lines[k]]
    heads = [n for n in heads if not re.match(r"\s*\[\d+,\]", lines[used[n]])]
    if len(heads) < 2 or heads[1] - heads[0] < 3:
        return lines
    height = heads[1] - heads[0]
    blocks = [[lines[k].split() for k in used[head : head + height]] for head in heads]
    columns = [tuple(block[0]) for block in blocks]
    if len(set(columns)) < len(blocks) or any(len(block) != height for block in blocks):
        return lines
    labels = [[row[:1] for row in block[1:]] for block in blocks]
    if any(other != labels[0] for other in labels):
        return lines
    for head, block in zip(heads[1:], blocks[1:], strict=True):
        first = blocks[0][1]
        count = len(block[1]) - max(1, _label_length(first, block[1]))
        for offset, words in enumerate(block):
            lines[used[heads[0] + offset]] += " " + " ".join(words[-count:] if offset else words)
            lines[used[head + offset]] = ""
    return lines


def _label_length(first: list[str], again: list[str]) -> int:
    """How many leading words two printings of a row share that are its label, not its cells."""
    shared = 0
    for one, other in zip(first, again[:-1], strict=False):
        if one != other or (is_number(one) and (shared > 1 or "." in one or one == "0")):
            break
        shared += 1
    return shared
