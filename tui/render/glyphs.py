"""Plain ASCII for terminals that cannot show more."""

import os
import re
import sys
import unicodedata
from dataclasses import dataclass

_WORDS = str.maketrans(
    {
        "λ": "lambda", "μ": "mu", "σ": "sigma", "θ": "theta", "δ": "delta", "Δ": "Delta",
        "π": "pi", "Σ": "sum ", "∂": "d", "→": "->", "←": "<-", "…": "...", "±": "+/-",
        "≤": "<=", "≥": ">=", "½": "1/2", "²": "^2", "ᵗ": "^t", "⁻": "^-", "¹": "1",
        "ᵢ": "i", "ⱼ": "j", "₂": "2", "₀": "0", "√": "sqrt", "∞": "inf",
    }
)  # fmt: skip
_SINGLE = {
    "-": "─━╌┄–—−", "|": "│┃╎┆▏▎▍", "#": "█▉▊▋▌▐▇▆", "%": "▓", ":": "▒", ".": "░·▁▂…",
    "=": "▃▄▅▀", "^": "▲↑", "v": "▼↓", ">": "▶▸›", "<": "◀‹", "o": "●", "O": "○", "@": "↺",
    "x": "×✓", "'": "‘’", '"': "“”", "*": "◆",
}  # fmt: skip
_CELLS = {ord(glyph): plain for plain, glyphs in _SINGLE.items() for glyph in glyphs}
_OTHER = re.compile(r"[^\x00-\x7f]")


@dataclass
class _Mode:
    ascii: bool = False


# One terminal per process, so one setting.
mode = _Mode()


def terminal_is_utf8() -> bool:
    """In the C locale, or one that is not installed, Python switches itself to UTF-8 and sets
    LC_CTYPE. So the environment is asked too."""
    coerced = sys.flags.utf8_mode and os.environ.get("LC_CTYPE") in ("C.UTF-8", "C.utf8", "UTF-8")
    variables = ("LC_ALL", "LANG") if coerced else ("LC_ALL", "LC_CTYPE", "LANG")
    name = next(filter(None, map(os.environ.get, variables)), "C" if coerced else "")
    if name and "utf" not in name.lower():
        return False
    return "utf" in (getattr(sys.stdout, "encoding", None) or "utf-8").lower()


def spelled_out(text: str) -> str:
    """Symbols as words. This changes the length, so it comes before layout."""
    return text.translate(_WORDS) if mode.ascii else text


def cell_for_cell(text: str) -> str:
    """Drawing characters as ASCII of the same width, after layout."""
    if not mode.ascii or text.isascii():
        return text
    return _OTHER.sub(lambda match: _stand_in(match[0]), text.translate(_CELLS))


def _stand_in(character: str) -> str:
    if "\u2500" <= character <= "\u257f":
        return "+"
    if "\u2580" <= character <= "\u25ff":
        return "#"
    if terminal_is_utf8() and unicodedata.category(character)[0] in "LM":
        return character  # a letter in the user's own text
    if unicodedata.combining(character):
        return ""
    base = unicodedata.normalize("NFKD", character)[0]
    wide = unicodedata.east_asian_width(character) in "WF"
    return (base if base.isascii() else "?") * (1 + wide)
