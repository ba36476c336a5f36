"""MATLAB's tokens. What a quotation mark or a space means depends on what stands around it."""

import re
from collections.abc import Iterator

from ..tokens import Token

KEYWORDS = frozenset(
    [
        "if",
        "elseif",
        "else",
        "for",
        "parfor",
        "while",
        "switch",
        "case",
        "otherwise",
        "try",
        "catch",
        "function",
        "return",
        "break",
        "continue",
        "global",
        "persistent",
        "do",
        "until",
        "unwind_protect",
        "unwind_protect_cleanup",
        "end",
        "endif",
        "endfor",
        "endparfor",
        "endwhile",
        "endswitch",
        "endfunction",
        "end_try_catch",
        "end_unwind_protect",
    ]
)
_BLOCK_COMMENT = re.compile(r"^[^\S\n]*[%#]([{}])[^\S\n]*$")
_TOKEN = re.compile(
    r"""(?P<space>[^\S\n]+|[%\#][^\n]*|\.\.\.[^\n]*\n?)
    |(?P<number>(?:[0-9]+(?:\.(?![*/\\^']|\.\.)[0-9]*)?|\.[0-9]+)(?:[eEdD][-+]?[0-9]+)?(?!\w))
    |(?P<name>[A-Za-z_]\w*)
    |(?P<text>"(?:[^"\\\n]|\\.|"")*+")
    |(?P<sign>\.[*/\\^']|[-+*/^<>=~!]=|&&|\|\||\+\+|--|\*\*|(?s:.))""",
    re.X,
)
_QUOTED = re.compile(r"'(?:[^'\n]|'')*+'")
_COMMAND = re.compile(
    r"""([A-Za-z]\w*)[^\S\n]+(?=[\w"']|-[A-Za-z]|\./|\.\./)(?:'[^'\n]*'|[^\n;,%\#])*+"""
)


def tokens_of(text: str) -> Iterator[Token]:
    """Inside square or curly brackets, line breaks stay, since they part the rows."""
    text = _without_block_comments(text)
    at, line, brackets, is_spaced = 0, 1, [], False
    last = Token("sign", "\n", 1)
    while at < len(text):
        in_row = brackets[-1:] in (["["], ["{"])
        starts_statement = not brackets and last[:2] in _BEFORE_A_STATEMENT
        may_transpose = _ends_a_value(last) and not (is_spaced and in_row)
        kind, word = _next(text, at, starts_statement=starts_statement, may_transpose=may_transpose)
        at += len(word)
        if kind == "space" or (word == "\n" and brackets[-1:] == ["("]):
            is_spaced = True
        else:
            is_keyword = word in KEYWORDS and not brackets and last[:2] != ("sign", ".")
            spelt = word[1:-1].replace(word[0] * 2, word[0]) if kind == "text" else word
            last, is_spaced = Token("sign" if is_keyword else kind, spelt, line, is_spaced), False
            yield last
            if kind == "sign" and word in "([{":
                brackets.append(word)
            elif kind == "sign" and word in ")]}":
                del brackets[-1:]
        line += word.count("\n")


_BEFORE_A_STATEMENT = {("sign", sign) for sign in ("\n", ";", ",", "else", "try")}


def _next(text: str, at: int, *, starts_statement: bool, may_transpose: bool) -> tuple[str, str]:
    """A command is a call without brackets, such as `hold on`."""
    if starts_statement and (command := _COMMAND.match(text, at)) and command[1] not in KEYWORDS:
        return "command", command[0]
    if text[at] == "'" and not may_transpose and (quoted := _QUOTED.match(text, at)):
        return "text", quoted[0]
    if text[at] == "'" and not may_transpose:
        return "unclosed text", "'"
    match = _TOKEN.match(text, at)
    assert match and match.lastgroup
    return match.lastgroup, match[0]


def _ends_a_value(token: Token) -> bool:
    return token.kind != "sign" or token.text in (")", "]", "}", "'", ".'")


def _without_block_comments(text: str) -> str:
    """Their lines stay as line comments, so that the others keep their numbers."""
    lines, depth = [], 0
    for line in text.split("\n"):
        edge = _BLOCK_COMMENT.match(line)
        depth += bool(edge) and edge[1] == "{"
        lines.append("%" if depth else line)
        depth -= bool(depth and edge) and line.strip().endswith("}")
    return "\n".join(lines)
