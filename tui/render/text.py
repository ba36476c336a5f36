"""Lines of styled text. Users' text passes through `clean`, and is never read as markup."""

import re
from collections.abc import Iterable, Sequence

from .glyphs import spelled_out

Span = tuple[str, str]
Line = list[Span]

_CONTROL = re.compile("[\x00-\x1f\x7f-\x9f\u2028\u2029\u202a-\u202e\u2066-\u2069\ud800-\udfff]")
_NARROW = re.compile(
    "[\x20-\x7e\xae-\u02ff\u0391-\u03c9\u2010-\u2026\u2190-\u22ff\u2500-\u25fc\u2800-\u28ff]*"
)


def clean(text: object) -> str:
    """Text that is safe to send to a terminal."""
    return spelled_out(_CONTROL.sub(lambda m: " " if m[0] in "\t\n" else "?", str(text)))


def cells(text: str) -> int:
    """How many columns the text takes."""
    if text.isascii() or _NARROW.fullmatch(text):
        return len(text)
    from rich.cells import cell_len

    return cell_len(text)


def head(text: str, width: int) -> str:
    """As much of the start of the text as fits."""
    text = text[: max(0, width) * 2] if cells(text) != len(text) else text[: max(0, width)]
    while cells(text) > width and text:
        text = text[:-1]
    return text


def fit(text: str, width: int, right: bool = False) -> str:
    """The text padded, or cut with an ellipsis, to just this width."""
    if cells(text) > width:
        text = head(text, width - 1) + "…" if width > 0 else ""
    padding = " " * (width - cells(text))
    return padding + text if right else text + padding


def line_width(line: Line) -> int:
    return sum(cells(text) for text, _ in line)


def sized(line: Line, width: int) -> Line:
    """The line cropped or padded to just this width."""
    result, room = [], width
    for text, style in line:
        if cells(text) > room:
            result.append((fit(text, room), style))
            return result
        result.append((text, style))
        room -= cells(text)
    return [*result, (" " * room, "")]


def wrap(text: object, width: int, style: str = "", indent: str = "") -> list[Line]:
    """A paragraph broken at spaces; `indent` goes before every line but the first."""
    width = max(width, len(indent) + 2)
    lines, current = [], ""
    for word in clean(text).split(" "):
        if current.strip() and cells(current) + 1 + cells(word) > width:
            lines.append(current)
            current = indent + word
        else:
            current = f"{current} {word}" if current else word
        while cells(current) > width:
            lines.append(head(current, width))
            current = indent + current[len(lines[-1]) :]
    return [[(line, style)] for line in (*lines, current)]


def clipped(lines: list[Line], most: int, width: int, ending: str = "…") -> list[Line]:
    """At most `most` lines, the last ending in `ending` where some were left off."""
    if len(lines) <= most:
        return lines
    if most <= 0:
        return []
    last = plain_text(lines[most - 1])
    style = lines[most - 1][-1][1] if lines[most - 1] else ""
    ending = clean(ending)
    return [*lines[: most - 1], [(head(last, width - cells(ending)) + ending, style)]]


def flowed(items: Iterable[Line], width: int, gap: int = 2) -> list[Line]:
    """Short items side by side, on as many lines as they need."""
    lines: list[Line] = []
    for item in items:
        if lines and line_width(lines[-1]) + gap + line_width(item) <= width:
            lines[-1] += [(" " * gap, ""), *item]
        else:
            lines.append(list(item))
    return lines


def side_by_side(left: Sequence[Line], right: Sequence[Line], left_width: int) -> list[Line]:
    rows = range(max(len(left), len(right)))
    return [
        sized(left[k] if k < len(left) else [], left_width) + (right[k] if k < len(right) else [])
        for k in rows
    ]


def merged(characters: Iterable[Span]) -> Line:
    """Neighbouring spans of one style as one."""
    line: Line = []
    for text, style in characters:
        if line and line[-1][1] == style:
            line[-1] = (line[-1][0] + text, style)
        else:
            line.append((text, style))
    return line


def heading(title: str) -> list[Line]:
    return [[(clean(title), "title")]] if title else []


def plain_text(line: Line) -> str:
    return "".join(text for text, _ in line)


def window(position: int, first: int, size: int, total: int) -> int:
    """The first of `size` visible items, moved as little as possible to show `position`."""
    return max(0, min(max(first, position - size + 1), position, total - size))
