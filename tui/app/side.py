"""The column on the left of a wide screen: the open models, the model itself, and a lesson."""

from ..render.text import Line, clean, side_by_side, sized
from .panes.deck import Deck
from .state import Workspace

# Of a screen of 120 columns, less its margins.
WIDE = 118
_LEAST_WIDTH = 40
_LEAST_RESULT = 65
_LIST_WIDTH = 22
_MOST_LISTED = 5
_RULE = " │ "


def with_side(deck: Deck, width: int, height: int) -> list[Line]:
    """The pane, with the column where there is anything to put in it."""
    workspace, model = deck.workspace, deck.beside
    several = len(workspace.session.entries) > 1 and not deck.model_hidden
    if not (model or several or workspace.course):
        return deck.pane.lines(width, height)
    own = _LEAST_WIDTH if model or workspace.course else _LIST_WIDTH
    if model:
        own = min(max(own, model.width_beside()), width - _LEAST_RESULT, (width - len(_RULE)) // 2)
    top = _model_list(workspace, _MOST_LISTED if model or workspace.course else height - 1)
    top = [*top, []] if several else []
    lesson = (
        workspace.course.lines(own, height // 2 if model else height) if workspace.course else []
    )
    result = deck.pane.lines(width - own - len(_RULE), height)
    if model:
        room = max(1, height - len(top) - len(lesson) - 1)
        shown = model.brief_lines(own, room)
        top += [_title(deck), *(shown if model.has_keys else _at_rest(shown))]
        result = _at_rest(result) if model.has_keys else result
    column = (top + lesson + [[]] * height)[:height]
    ruled = [[*sized(line, own), (_RULE, "dim")] for line in column]
    return side_by_side(ruled, result, own + len(_RULE))


def _title(deck: Deck) -> Line:
    title = clean(deck.workspace.model.title)
    if deck.in_hand is deck.beside:
        return [(f"[{title}]", "reverse"), ("  \\", "accent"), (" back to the result", "dim")]
    hints = [("  \\", "accent"), (" edit", "dim"), ("  |", "accent"), (" hide", "dim")]
    return [(title, "title"), *hints]


def _at_rest(lines: list[Line]) -> list[Line]:
    """Only the side that has the keys shows a solid cursor."""
    return [
        [(text, style.replace("reverse", "underline")) for text, style in line] for line in lines
    ]


def _model_list(workspace: Workspace, most: int) -> list[Line]:
    session = workspace.session
    first = max(0, session.active - most + 1)
    lines: list[Line] = [[("m ", "accent"), ("Models", "title")]]
    for k, entry in list(enumerate(session.entries))[first : first + most]:
        mark, style = ("▸ ", "") if k == session.active else ("  ", "")
        lines.append([(mark, "accent"), (clean(entry.model.name), style)])
    return lines
