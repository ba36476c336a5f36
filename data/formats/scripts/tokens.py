"""The words and signs of an R or MATLAB script, taken one at a time by its parser."""

from collections.abc import Callable, Iterable, Iterator
from typing import NamedTuple

from ....core.errors import quoted
from .syntax import Node, Statement, Unparsed


class Token(NamedTuple):
    """`kind` is number, name, text, sign, command or end. A line break is a sign."""

    kind: str
    text: str
    line: int
    follows_space: bool = False


class GrammarError(Exception):
    def __init__(self, line: int, reason: str) -> None:
        super().__init__(reason)
        self.line = line


class Tokens:
    def __init__(self, tokens: Iterable[Token]) -> None:
        self.all, self.at = list(tokens), 0
        self.all.append(Token("end", "", self.all[-1].line if self.all else 1))

    def peek(self, ahead: int = 0) -> Token:
        return self.all[min(self.at + ahead, len(self.all) - 1)]

    def next(self) -> Token:
        token = self.peek()
        self.at += token.kind != "end"
        return token

    def sees(self, *signs: str, ahead: int = 0) -> bool:
        token = self.peek(ahead)
        return token.kind == "sign" and token.text in signs

    def take(self, *signs: str) -> bool:
        is_there = self.sees(*signs)
        self.at += is_there
        return is_there

    def skip(self, *signs: str) -> None:
        while self.take(*signs):
            pass

    def expect(self, sign: str) -> None:
        if not self.take(sign):
            raise self.fault(quoted(sign))

    def name(self) -> str:
        if self.peek().kind != "name":
            raise self.fault("a name")
        return self.next().text

    def fault(self, wanted: str) -> GrammarError:
        token = self.peek()
        found = {"": "the end of the script", "\n": "the end of the line"}.get(token.text)
        return GrammarError(
            token.line, f"has {found or quoted(token.text, 20)} where {wanted} should be"
        )

    def statements(self, parse: Callable[[], Node], *separators: str) -> Iterator[Statement]:
        """Each statement up to the first fault, which stands for all that follows it."""
        while True:
            self.skip(*separators)
            if (first := self.peek()).kind == "end":
                return
            try:
                yield parse()
            except GrammarError as fault:
                start = f", in the statement from line {first.line}" * (first.line != fault.line)
                yield Unparsed(fault.line, f"{fault}{start}")
                return
            except RecursionError:
                yield Unparsed(first.line, "is nested too deeply")
                return
