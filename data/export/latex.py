"""Tables for LaTeX. They need no package, and are cut into parts that each fit a page."""

import re
import unicodedata
from collections.abc import Sequence

from ...core.report.blocks import Table
from ...core.report.printing import printable
from .tables import cell_texts, readable

# What the article class's page holds, in rows and in characters at 10 points.
_PAGE_ROWS, _PAGE_WIDTH = 36, 64
_COLUMN_GAP, _WIDEST_CELL = 2, 26
_TEXT = {
    **{sign: "\\" + sign for sign in "#$%&_{}"},
    **{sign: f"{{{sign}}}" for sign in "[]*"},
    "\\": r"\textbackslash{}",
    "^": r"\textasciicircum{}",
    "~": r"\textasciitilde{}",
    "<": r"\textless{}",
    ">": r"\textgreater{}",
    "|": r"\textbar{}",
    "`": r"\textasciigrave{}",
    '"': r'\texttt{"}',
    "\n": " ",
    "\xa0": "~",
}
# LaTeX sets these from UTF-8 by itself.
_BUILT_IN = "ßæÆøØłŁœŒı°§‰–—‘’“”…€£"
_GREEK = (
    "alpha beta gamma delta varepsilon zeta eta theta iota kappa lambda mu nu xi mathord{o} pi rho "
    "varsigma sigma tau upsilon varphi chi psi omega"
)
_MATHS = {
    **{chr(ord("α") + k): "\\" + name for k, name in enumerate(_GREEK.split())},
    "Γ": r"\Gamma", "Δ": r"\Delta", "Θ": r"\Theta", "Λ": r"\Lambda", "Ξ": r"\Xi", "Π": r"\Pi",
    "Σ": r"\Sigma", "Φ": r"\Phi", "Ψ": r"\Psi", "Ω": r"\Omega", "µ": r"\mu",
    "≥": r"\geq", "≤": r"\leq", "≠": r"\neq", "≈": r"\approx", "±": r"\pm", "×": r"\times",
    "÷": r"\div", "−": "-", "·": r"\cdot", "∞": r"\infty", "√": r"\surd", "∂": r"\partial",
    "→": r"\to", "←": r"\leftarrow", "↑": r"\uparrow", "↓": r"\downarrow", "½": "1/2",
    "♀": r"\stackrel{\textstyle\circ}{\scriptscriptstyle+}", "♂": r"\circ^{\!\!\nearrow}",
    **{sign: f"^{digit}" for sign, digit in zip("⁰¹²³⁴⁵⁶⁷⁸⁹⁺⁻", "0123456789+-", strict=True)},
    **{sign: f"_{digit}" for digit, sign in enumerate("₀₁₂₃₄₅₆₇₈₉")},
}  # fmt: skip
# Combining marks. The default font has no ogonek, so a cedilla stands for it.
_ACCENTS = dict(
    zip(
        "\u0300\u0301\u0302\u0303\u0304\u0306\u0307\u0308\u030a\u030b\u030c\u0323\u0326\u0327\u0328",
        "`'^~=u.\"rHvdccc",
        strict=True,
    )
)
_ANY_CHARACTER = (
    "% pdflatex prints a code for a character that it cannot set; xelatex and lualatex take it.\n"
    r"\ifdefined\anychar\else\DeclareRobustCommand{\anychar}[2]"
    r"{\ifdefined\Umathcode#1\else[U+#2]\fi}\fi"
    "\n"
)


def latex_document(paragraphs: Sequence[str], tables: Sequence[Table]) -> str:
    parts = [part for table in tables for part in _parts(table)]
    if len(parts) > 8:  # LaTeX holds only so many floats back
        parts = [part + ("\\clearpage\n" if k % 8 == 7 else "") for k, part in enumerate(parts)]
    text = "\n".join((*(_escaped(paragraph) + "\n" for paragraph in paragraphs), *parts))
    return _ANY_CHARACTER + text if r"\anychar" in text else text


def _escaped(text: str) -> str:
    composed = unicodedata.normalize("NFC", printable(text))
    return re.sub(r"-(?=-)", "-{}", "".join(map(_character, composed)))


def _character(character: str) -> str:
    if character in _MATHS:
        return f"${_MATHS[character]}$"
    if character in _TEXT or character.isascii() or character in _BUILT_IN:
        return _TEXT.get(character, character)
    letter, *marks = unicodedata.normalize("NFD", character)
    if letter.isascii() and len(marks) == 1 and marks[0] in _ACCENTS:
        return f"\\{_ACCENTS[marks[0]]}{{{letter}}}"
    return rf"\anychar{{{character}}}{{{ord(character):04X}}}"


def _width(text: str) -> int:
    """Capitals are wide, and a code in place of a character is wider."""
    return round(sum(9 if "anychar" in _character(c) else 1.4 if c.isupper() else 1 for c in text))


def _parts(table: Table) -> list[str]:
    cells = cell_texts(table, _escaped, readable, "--")
    sizes = [list(map(_width, row)) for row in cell_texts(table, str, readable, "--")]
    widths = [max(column) for column in zip(*sizes, strict=True)]
    room = _PAGE_WIDTH - min(widths[0], _WIDEST_CELL)
    bands = _runs([min(width, _WIDEST_CELL) + _COLUMN_GAP for width in widths[1:]], room)
    lines = [1 + max(row) // (_WIDEST_CELL + 1) for row in sizes]
    parts = []
    for band in bands:
        columns = [0, *(j + 1 for j in band)]
        for rows in _runs(lines[1:], _PAGE_ROWS - lines[0]):
            chosen = [
                [
                    _boxed(cells[i][j]) if sizes[i][j] > _WIDEST_CELL else cells[i][j]
                    for j in columns
                ]
                for i in (0, *(i + 1 for i in rows))
            ]
            parts.append(_float(_escaped(table.title), chosen, continued=bool(parts)))
    return parts


def _boxed(cell: str) -> str:
    """On several lines, which may also break after the signs that join names."""
    breakable = re.sub(r"(?<!\\)[:=/,]|\\_", r"\g<0>\\allowbreak{}", cell)
    return rf"\parbox[t]{{12em}}{{\raggedright {breakable}\strut}}"


def _runs(sizes: Sequence[int], room: int) -> list[list[int]]:
    """The positions, in runs that each fit the room."""
    runs: list[list[int]] = [[]]
    used = 0
    for k, size in enumerate(sizes):
        if runs[-1] and used + size > room:
            runs.append([])
            used = 0
        runs[-1].append(k)
        used += size
    return runs


def _float(title: str, rows: list[list[str]], continued: bool) -> str:
    head, *body = (" & ".join(row) + r" \\" for row in rows)
    kinds, caption = "l" + "r" * (len(rows[0]) - 1), rf"\caption{{{title}}}"
    if continued:
        caption = rf"\addtocounter{{table}}{{-1}}\caption[]{{{title} (continued)}}"
    lines = [r"\begin{table}[htp]", r"\centering", caption, rf"\begin{{tabular}}{{{kinds}}}"]
    lines += [r"\hline", head, r"\hline", *body, r"\hline", r"\end{tabular}", "\\end{table}\n"]
    return "\n".join(lines)
