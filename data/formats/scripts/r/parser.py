"""R's grammar, by precedence climbing. The precedences are those of R's manual page `Syntax`."""

import re
from collections.abc import Iterator
from dataclasses import replace

from ..syntax import (
    WHOLE_AXIS,
    Argument,
    Assign,
    Block,
    Call,
    Conditional,
    Function,
    Index,
    Literal,
    Loop,
    Name,
    Node,
    Return,
    Statement,
    field_of,
    positional,
)
from ..tokens import Token, Tokens

_TOKEN = re.compile(
    r"""(?P<space>[^\S\n]+|\#[^\n]*)
    |(?P<raw>[rR](?P<quote>["'])(?P<dashes>-*)[(\[{](?s:.*?)(?:[)\]}](?P=dashes)(?P=quote)|\Z))
    |(?P<number>(?:0[xX][0-9a-fA-F]+|(?:[0-9]+\.?[0-9]*|\.[0-9]+)(?:[eE][-+]?[0-9]+)?)L?)
    |(?P<name>(?:[^\W\d]|\.)[\w.]*|`[^`\n]+`)
    |(?P<text>"(?:[^"\\]|\\(?s:.))*+"|'(?:[^'\\]|\\(?s:.))*+')
    |(?P<sign><<-|->>|<-|->|:=|:::?|[<>=!]=|&&|\|\||\|>|\*\*|\[\[|%[^%\n]*%|(?s:.))""",
    re.X,
)
_KEYWORDS = {"if", "else", "for", "in", "while", "repeat", "function"}
_LEVELS = ("?", "=", "<- <<- :=", "-> ->>", "~", "| ||", "& &&", "!", "< > <= >= == !=", "+ -")
_LEVELS += ("* /", "%% |>", ":", "sign", "^ **")
_BINDING = {sign: level for level, signs in enumerate(_LEVELS, 1) for sign in signs.split()}
_GROUPS_TO_THE_RIGHT = ("=", "<-", "<<-", ":=", "^", "**")
_ESCAPE = re.compile(r"\\(?:u\{?([0-9a-cA-C][0-9a-fA-F]{3})\}?|(.))", re.S)


def parse(text: str) -> Iterator[Statement]:
    parser = _Parser(Tokens(_tokens(text)))
    return parser.tokens.statements(parser.statement, "\n", ";")


def _tokens(text: str) -> Iterator[Token]:
    """A line break inside round or square brackets is left out, since it ends nothing."""
    line, brackets = 1, []
    for match in _TOKEN.finditer(text):
        kind, word = match.lastgroup or "", match[0]
        if kind == "sign" and word in ("(", "[", "[[", "{"):
            brackets += word
        elif kind == "sign" and word in (")", "]", "}"):
            del brackets[-1:]
        if kind == "name":
            yield Token("sign" if word in _KEYWORDS else kind, word.strip("`"), line)
        elif kind == "raw":
            edge = 3 + len(match["dashes"])
            yield Token("text", word[edge : 1 - edge], line)
        elif kind == "text":
            inner = _ESCAPE.sub(lambda m: chr(int(m[1], 16)) if m[1] else m[2], word[1:-1])
            yield Token(kind, inner, line)
        elif kind != "space" and (word != "\n" or brackets[-1:] in ([], ["{"])):
            yield Token(kind, word, line)
        if kind == "sign" and word in "\"'":
            return  # A text that is never closed: the parser stops at this quotation mark.
        line += word.count("\n")


class _Parser:
    def __init__(self, tokens: Tokens) -> None:
        self.tokens = tokens

    def statement(self) -> Node:
        node = self.expression()
        if not self.tokens.sees("\n", ";", "}") and self.tokens.peek().kind != "end":
            raise self.tokens.fault("an operator or the end of the line")
        return node

    def expression(self, floor: int = 0) -> Node:
        left = self._operand()
        while (token := self.tokens.peek()).kind == "sign":
            is_special = len(token.text) > 1 and token.text.startswith("%")
            binding = _BINDING.get("%%" if is_special else token.text, 0)
            if binding <= floor or token.text == "!":
                break
            self.tokens.next()
            right = self.expression(binding - (token.text in _GROUPS_TO_THE_RIGHT))
            left = _joined(token, left, right)
        return left

    def _operand(self) -> Node:
        self.tokens.skip("\n")
        token = self.tokens.peek()
        if self.tokens.take("-", "+", "!", "~", "?"):
            binding = _BINDING["sign" if token.text in "-+" else token.text]
            return Call(token.line, token.text, positional(self.expression(binding)))
        if self.tokens.take("if", "for", "while", "repeat", "function", "\\"):
            return self._construct(token)
        return self._with_suffixes(self._atom())

    def _atom(self) -> Node:
        token = self.tokens.peek()
        if self.tokens.take("("):
            inner = self.expression()
            self.tokens.expect(")")
            return Block(token.line, (inner,))
        if self.tokens.take("{"):
            statements = []
            self.tokens.skip("\n", ";")
            while not self.tokens.take("}"):
                statements.append(self.statement())
                self.tokens.skip("\n", ";")
            return Block(token.line, tuple(statements))
        if token.kind not in ("number", "text", "name"):
            raise self.tokens.fault("a value")
        self.tokens.next()
        if token.kind == "number":
            digits = token.text.rstrip("L")
            is_hexadecimal = digits[:2].lower() == "0x"
            return Literal(token.line, float.fromhex(digits) if is_hexadecimal else float(digits))
        if token.kind == "text" or token.text == "NULL":
            return Literal(token.line, token.text if token.kind == "text" else None)
        return Name(token.line, self.tokens.name() if self.tokens.take("::", ":::") else token.text)

    def _with_suffixes(self, node: Node) -> Node:
        while self.tokens.sees("(", "[", "[[", "$", "@"):
            bracket = self.tokens.next().text
            if bracket == "(":
                node = _called(node, self._arguments(")"))
            elif bracket in "$@":
                self.tokens.skip("\n")
                is_text = self.tokens.peek().kind == "text"
                node = field_of(node, self.tokens.next().text if is_text else self.tokens.name())
            else:
                node = Index(node.line, node, bracket, self._arguments("]"))
                if bracket == "[[":
                    self.tokens.expect("]")
        return node

    def _arguments(self, closing: str) -> tuple[Argument, ...]:
        """An argument that is left blank stands for a whole axis."""
        if closing == ")" and self.tokens.take(closing):
            return ()
        arguments = []
        while True:
            token, keyword = self.tokens.peek(), ""
            if token.kind in ("name", "text") and self.tokens.sees("=", ahead=1):
                keyword = self.tokens.next().text
                self.tokens.next()
            is_blank = self.tokens.sees(",", closing)
            node = Literal(token.line, WHOLE_AXIS) if is_blank else self.expression(_BINDING["="])
            arguments.append(Argument(keyword, node))
            if self.tokens.take(closing):
                return tuple(arguments)
            if not self.tokens.take(","):
                raise self.tokens.fault(f"a comma or '{closing}'")

    def _construct(self, keyword: Token) -> Node:
        line = keyword.line
        if keyword.text == "repeat":
            return Conditional(line, "a loop", (self.expression(),))
        self.tokens.skip("\n")
        self.tokens.expect("(")
        if keyword.text in ("function", "\\"):
            names = (
                one.keyword or (one.node.name if isinstance(one.node, Name) else "")
                for one in self._arguments(")")
            )
            return Function(line, tuple(names), self.expression(), gathering=("...",))
        if keyword.text == "for":
            variable = Name(line, self.tokens.name())
            self.tokens.expect("in")
            over = self.expression()
            self.tokens.expect(")")
            return Loop(line, variable, over, self.expression())
        parts = [self.expression()]
        self.tokens.expect(")")
        parts.append(self.expression())
        if keyword.text == "if" and self._takes_else():
            parts.append(self.expression())
        return Conditional(line, "a branch" if keyword.text == "if" else "a loop", tuple(parts))

    def _takes_else(self) -> bool:
        ahead = 0
        while self.tokens.sees("\n", ahead=ahead):
            ahead += 1
        if self.tokens.sees("else", ahead=ahead):
            self.tokens.skip("\n")
        return self.tokens.take("else")


def _called(function: Node, arguments: tuple[Argument, ...]) -> Node:
    line = function.line
    if not isinstance(function, Name):
        return Call(line, "a computed function", (Argument("", function), *arguments))
    if function.name in ("return", "stop", "quit", "q"):
        values = Block(line, tuple(one.node for one in arguments))
        return Return(line, values, is_exit=function.name != "return")
    if function.name == "data.frame":  # A column that is given by a name alone takes that name.
        arguments = tuple(
            Argument(keyword or (node.name if isinstance(node, Name) else ""), node)
            for keyword, node in arguments
        )
    return Call(line, function.name, arguments)


def _joined(sign: Token, left: Node, right: Node) -> Node:
    if sign.text in ("=", "<-", "<<-", "->", "->>"):
        target, value = (right, left) if sign.text.startswith("->") else (left, right)
        if isinstance(target, Literal) and isinstance(target.value, str):
            target = Name(target.line, target.value)
        return Assign(left.line, target, value, is_outer=len(sign.text) == 3)
    if sign.text in ("|>", "%>%", "%<>%") and isinstance(right, Call | Name):
        call = right if isinstance(right, Call) else Call(right.line, right.name)
        piped = replace(call, arguments=(Argument("", left), *call.arguments))
        return Assign(left.line, left, piped) if sign.text == "%<>%" else piped
    return Call(sign.line, "^" if sign.text == "**" else sign.text, positional(left, right))
