"""A matrix typed on one line or pasted: MATLAB's, NumPy's, R's or LaTeX's notation."""

import re
from typing import Any

from .. import limits
from ..errors import InputError, quoted
from ..fields import as_entry, split_commas

Rows = list[list[Any]]

_ASSIGNMENT = re.compile(r"^\s*(?:>+\s*)?[\w.]+\s*(?:<-|=)\s*")
_WRAPPER = re.compile(r"^(?:np\.|numpy\.)?(?:array|matrix)\(\s*(\[.*\])\s*(?:,[^\[\]]*)?\)$", re.S)
_LATEX = re.compile(r"\\begin\{[bpv]?matrix\}(.*?)\\end\{[bpv]?matrix\}", re.S)
_R_CALL = re.compile(r"^(matrix|rbind|cbind)\s*\((.*)\)$", re.S)
_EXAMPLE = "Type rows between semicolons, such as [0 2; 0.25 0.5]."


def _bare(text: str) -> str:
    text = re.sub(r"#[^\n]*", "", text) if "c(" in text else text
    text = _ASSIGNMENT.sub("", text.strip()).rstrip("; \n")
    wrapped = _WRAPPER.match(text)
    return wrapped[1] if wrapped else text


def is_typed(text: str) -> bool:
    text = _bare(text)
    printed_by_r = re.match(r"\[,\s*1\]|\[1,\]", text)
    bracketed = text.startswith("[") and text.endswith("]") and not printed_by_r
    return bool(bracketed or _R_CALL.match(text) or _LATEX.search(text))


def typed_matrix(text: str) -> Rows:
    """The rows of a typed matrix, each cell a number or a formula."""
    text = _bare(text)
    if "..." in text.replace("...\n", ""):
        raise InputError(
            "the matrix was printed with '...' in place of some cells. Print it whole."
        )
    if latex := _LATEX.search(text):
        lines = [line for line in latex[1].split("\\\\") if line.strip()]
        return [[as_entry(cell) for cell in line.split("&")] for line in lines]
    if call := _R_CALL.match(text):
        arguments = split_commas(call[2])
        if call[1] == "matrix":
            return _r_matrix(arguments)
        vectors = [_r_vector(argument) for argument in arguments]
        return vectors if call[1] == "rbind" else transposed(vectors)
    if not (text.startswith("[") and text.endswith("]")):
        raise InputError(f"{quoted(text)} is not a matrix in square brackets. {_EXAMPLE}")
    inner = text[1:-1].replace("...\n", " ").strip()
    if inner.startswith("["):
        if re.sub(r"\[[^\[\]]*\]|[\s,;]", "", inner):
            raise InputError(f"the brackets of the matrix do not pair up. {_EXAMPLE}")
        lines = re.findall(r"\[([^\[\]]*)\]", inner)
    else:
        lines = re.split(r"[;\n]", inner)
    return [_cells(line) for line in lines if line.strip()]


def transposed(rows: Rows) -> Rows:
    if len({len(row) for row in rows}) > 1:
        raise InputError("the matrix is not square: its rows differ in length.")
    return [list(column) for column in zip(*rows, strict=True)]


def _cells(line: str) -> list[Any]:
    """Cells part at commas, or else at the spaces that do not stand beside an operator."""
    cells = split_commas(line.strip().rstrip(","))
    if len(cells) == 1:
        tight = re.sub(r"\s*([*/^<>=]|[-+](?=\s))\s*", r"\1", line.strip())
        cells = [""]
        for word in tight.split():
            unfinished = cells[-1].count("(") > cells[-1].count(")") or cells[-1].count("`") % 2
            if unfinished or not cells[-1]:
                cells[-1] = f"{cells[-1]} {word}".strip()
            else:
                cells.append(word)
    return [as_entry(cell) for cell in cells]


def _r_vector(text: str) -> list[Any]:
    vector = re.fullmatch(r"c\s*\((.*)\)", text.strip(), re.S)
    return [as_entry(item) for item in (split_commas(vector[1]) if vector else [text])]


def _r_matrix(arguments: list[str]) -> Rows:
    order = ("data", "nrow", "ncol", "byrow", "dimnames")
    named, unnamed = {}, []
    for argument in arguments:
        pair = re.fullmatch(r"(\w+)\s*=\s*(.*)", argument, re.S)
        keys = [key for key in order if pair and key.startswith(pair[1])]
        if pair and len(keys) != 1:
            raise InputError(f"R's matrix() has no argument {quoted(pair[1])}.")
        if pair:
            named[keys[0]] = pair[2].strip()
        else:
            unnamed.append(argument)
    named |= dict(zip([key for key in order if key not in named], unnamed, strict=False))
    cells = _r_vector(named.get("data", ""))
    sizes = {as_entry(named[key].rstrip("L")) for key in ("nrow", "ncol") if key in named}
    size = sizes.pop() if len(sizes) == 1 else None
    if not isinstance(size, int) or size < 1 or size * size != len(cells):
        raise InputError(
            f"R's matrix() must be square, but it has {len(cells)} values, with "
            f"nrow={named.get('nrow', '?')} and ncol={named.get('ncol', '?')}."
        )
    limits.at_most(size, limits.STAGES, "stages")
    by_row = named.get("byrow", "F")
    if by_row not in ("T", "TRUE", "F", "FALSE"):
        raise InputError(f"byrow must be TRUE or FALSE, not {quoted(by_row)}.")
    chunks = [cells[start : start + size] for start in range(0, len(cells), size)]
    return chunks if by_row.startswith("T") else transposed(chunks)
