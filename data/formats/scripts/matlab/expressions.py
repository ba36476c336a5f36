"""MATLAB's expressions, by precedence climbing."""

from ..syntax import (
    WHOLE_AXIS,
    Argument,
    Call,
    Function,
    Index,
    Literal,
    Name,
    Node,
    field_of,
    positional,
)
from ..tokens import Tokens

_LEVELS = ("||", "&&", "|", "&", "< > <= >= == ~= !=", ":", "+ -", "* / \\ .* ./ .\\", "sign")
_BINDING = {sign: level for level, signs in enumerate(_LEVELS, 1) for sign in signs.split()}
_SPELT = {"~=": "!=", "**": "^", ".'": "'"}


class Expressions:
    """`name(...)` is parsed as a call. Only following can tell whether the name is a variable."""

    def __init__(self, tokens: Tokens) -> None:
        self.tokens = tokens

    def expression(self, floor: int = 0, *, in_row: bool = False) -> Node:
        """In a row of a matrix, `a -b` is two cells, while `a - b` and `a-b` are one."""
        left = self._signed(in_row)
        while (token := self.tokens.peek()).kind == "sign":
            binding = _BINDING.get(token.text, 0)
            is_a_sign = token.follows_space and not self.tokens.peek(1).follows_space
            if binding <= floor or (in_row and token.text in "+-" and is_a_sign):
                break
            self.tokens.next()
            operands = [left, self.expression(binding, in_row=in_row)]
            if token.text == ":" and self.tokens.take(":"):
                operands.append(self.expression(binding, in_row=in_row))
            left = Call(token.line, _SPELT.get(token.text, token.text), positional(*operands))
        return left

    def _signed(self, in_row: bool) -> Node:
        token = self.tokens.peek()
        if self.tokens.take("-", "+", "~", "!"):
            return Call(token.line, token.text, positional(self._signed(in_row)))
        node = self._with_suffixes(self._atom(in_row), in_row)
        while self.tokens.sees("^", ".^", "**", "'", ".'"):
            token = self.tokens.next()
            operands = [node] if token.text.endswith("'") else [node, self._exponent(in_row)]
            node = Call(token.line, _SPELT.get(token.text, token.text), positional(*operands))
        return node

    def _exponent(self, in_row: bool) -> Node:
        token = self.tokens.peek()
        if self.tokens.take("-", "+"):
            return Call(token.line, token.text, positional(self._exponent(in_row)))
        return self._with_suffixes(self._atom(in_row), in_row)

    def _atom(self, in_row: bool) -> Node:
        token = self.tokens.peek()
        if self.tokens.take("("):
            inner = self.expression()
            self.tokens.expect(")")
            return inner
        if self.tokens.take("[", "{"):
            return self._rows(token.line, token.text)
        if self.tokens.take("@"):
            if not self.tokens.sees("("):
                return Call(token.line, "@", positional(Call(token.line, self.tokens.name())))
            return Function(token.line, self.parameters(), self.expression(in_row=in_row))
        if token.kind not in ("number", "text", "name"):
            raise self.tokens.fault("a value")
        self.tokens.next()
        if token.kind == "number":
            return Literal(token.line, float(token.text.lower().replace("d", "e")))
        if token.kind == "text":
            return Literal(token.line, token.text)
        return Name(token.line, token.text)

    def parameters(self) -> tuple[str, ...]:
        names = []
        self.tokens.expect("(")
        while not self.tokens.take(")"):
            names.append("~" if self.tokens.take("~") else self.tokens.name())
            if self.tokens.take("="):
                self.expression()
            self.tokens.take(",")
        return tuple(names)

    def _with_suffixes(self, node: Node, in_row: bool) -> Node:
        while self.tokens.sees("(", "{", ".") and not (in_row and self.tokens.peek().follows_space):
            bracket = self.tokens.next().text
            if bracket == "." and self.tokens.take("("):
                node = Index(node.line, node, ".", self._arguments(node, ")"))
            elif bracket == ".":
                node = field_of(node, self.tokens.name())
            elif bracket == "(" and isinstance(node, Name):
                node = Call(node.line, node.name, self._arguments(node, ")"))
            else:
                closing = ")" if bracket == "(" else "}"
                node = Index(node.line, node, bracket, self._arguments(node, closing))
        return node

    def _arguments(self, whole: Node, closing: str) -> tuple[Argument, ...]:
        arguments: list[Argument] = []
        while not self.tokens.take(closing):
            if arguments and not self.tokens.take(","):
                raise self.tokens.fault(f"a comma or '{closing}'")
            token, keyword = self.tokens.peek(), ""
            if token.kind == "name" and self.tokens.sees("=", ahead=1):
                keyword = self.tokens.next().text
                self.tokens.next()
            if self.tokens.sees(":") and self.tokens.sees(",", closing, ahead=1):
                node = Literal(self.tokens.next().line, WHOLE_AXIS)
            else:
                node = self.expression()
            arguments.append(Argument(keyword, node))
        ends = (
            Call(whole.line, "size", positional(whole, Literal(whole.line, place + 1.0)))
            for place in range(len(arguments))
        )
        if len(arguments) == 1:
            ends = [Call(whole.line, "numel", positional(whole))]
        pairs = zip(arguments, ends, strict=True)
        return tuple(Argument(keyword, _with_end(node, end)) for (keyword, node), end in pairs)

    def _rows(self, line: int, opening: str) -> Node:
        """Square brackets join their rows. Curly ones only gather their items."""
        closing = "]" if opening == "[" else "}"
        rows: list[list[Node]] = [[]]
        while not self.tokens.take(closing):
            token = self.tokens.peek()
            if self.tokens.take(";", "\n"):
                rows.append([])
            elif self.tokens.sees("~") and self.tokens.sees(",", closing, ahead=1):
                rows[-1].append(Name(self.tokens.next().line, "~"))
            elif not self.tokens.take(","):
                is_parted = token.follows_space or self.tokens.sees(",", ahead=-1)
                if rows[-1] and not is_parted:
                    raise self.tokens.fault(f"a space, a comma or '{closing}'")
                rows[-1].append(self.expression(in_row=True))
        joined = [
            Call(row[0].line, f"{opening},{closing}", positional(*row)) for row in rows if row
        ]
        if len(joined) == 1:
            return joined[0]
        return Call(line, f"{opening};{closing}", positional(*joined))


def _with_end(node: Node, length: Node) -> Node:
    """An index with the length of its axis in place of the word `end`."""
    if isinstance(node, Call) and not node.name.isidentifier():
        operands = (_with_end(operand, length) for _, operand in node.arguments)
        return Call(node.line, node.name, positional(*operands))
    return length if isinstance(node, Name) and node.name == "end" else node
