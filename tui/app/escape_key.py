"""Esc followed at once by another key, as a slow line delivers them.

Textual takes such a pair for an Alt chord and drops the Esc, so a cancelled edit is committed.
popterm has no Alt keys. Textual offers no setting for this, so its parser is wrapped.
"""

from collections.abc import Callable, Generator
from typing import Any

from textual import events
from textual._parser import ParseTimeout
from textual._xterm_parser import XTermParser
from textual.message import Message

_ESCAPE = "\x1b"
# What follows Esc in the code of an arrow, a function key or a paste.
_INTRODUCERS = "[O"
_textual_parse = XTermParser.parse


def keep_escape_apart() -> None:
    XTermParser.parse = _parse


def _parse(
    self: XTermParser, token_callback: Callable[[Message], None]
) -> Generator[Any, str, None]:
    parser = _textual_parse(self, token_callback)
    wanted, pending = next(parser), ""
    try:
        while True:
            try:
                character = yield wanted
            except ParseTimeout:
                if pending[1:]:  # the [ or O began no code, so it was a key of its own
                    token_callback(events.Key("escape", _ESCAPE))
                wanted, pending = parser.throw(ParseTimeout()), ""
                continue
            except Exception as ending:  # noqa: BLE001 - the parser's own signal, passed on
                wanted = parser.throw(ending)
                continue
            if pending == _ESCAPE and character not in _INTRODUCERS:
                parser.throw(ParseTimeout())
            wanted = parser.send(character)
            pending = _ESCAPE if character == _ESCAPE else pending + character
            pending = pending if wanted.timeout is not None else ""
    except StopIteration:
        return
