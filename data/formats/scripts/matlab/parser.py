"""MATLAB's statements, with Octave's other spellings of them."""

from collections.abc import Iterator
from dataclasses import replace
from typing import TypeGuard

from ..syntax import (
    SEVERAL,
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
    Unparsed,
    positional,
)
from ..tokens import Tokens
from .expressions import Expressions
from .tokens import KEYWORDS, tokens_of

_SEPARATORS = ("\n", ";", ",")
_ENDS = tuple(word for word in KEYWORDS if word.startswith("end"))
_WITH_A_CONDITION = ("if", "elseif", "while", "switch", "case")
_DIVIDERS = ("elseif", "else", "case", "otherwise", "catch", "unwind_protect_cleanup")


def parse(text: str) -> Iterator[Statement]:
    """Functions come first, since a script can call those that stand at its end. In a file of
    functions alone, the body of the first is the script, and its parameters have no values."""
    parser = _Parser(Tokens(tokens_of(text)))
    statements = list(parser.tokens.statements(parser.statement, *_SEPARATORS))
    functions = [one for one in statements if _is_function(one)]
    rest = [one for one in statements if not _is_function(one)]
    if functions and all(isinstance(one, Unparsed) for one in rest):
        main = functions[0].value
        assert isinstance(main, Function) and isinstance(main.body, Block)
        body = main.body.statements
        functions += [_nested(one) for one in body if _is_function(one)]
        unset = [Assign(main.line, Name(main.line, n), Name(main.line, n)) for n in main.parameters]
        rest = [*unset, *(one for one in body if not _is_function(one)), *rest]
    return iter([*functions, *rest])


def _is_function(statement: Statement) -> TypeGuard[Assign]:
    """Whether it is a `function` block, and no handle that is assigned to a variable."""
    value = statement.value if isinstance(statement, Assign) else None
    return isinstance(value, Function) and isinstance(value.body, Block)


def _nested(definition: Assign) -> Assign:
    """A function inside another shares all its variables."""
    assert isinstance(definition.value, Function)
    return replace(definition, value=replace(definition.value, shares_all=True))


class _Parser:
    def __init__(self, tokens: Tokens) -> None:
        self.tokens, self.expression = tokens, Expressions(tokens).expression
        self.shared: set[str] = set()
        words = [token.text for token in tokens.all if token.kind == "sign"]
        blocks = ("if", "for", "parfor", "while", "switch", "try", "unwind_protect")
        self.functions_end = sum(map(words.count, _ENDS)) > sum(map(words.count, blocks))

    def statement(self) -> Node:
        token = self.tokens.peek()
        if token.kind == "sign" and token.text in KEYWORDS:
            return self._construct(token.line, self.tokens.next().text)
        if token.kind == "command":
            name, *words = self.tokens.next().text.split()
            texts = (Literal(token.line, word.strip("'\"")) for word in words)
            return Call(token.line, name, positional(*texts), is_statement=True)
        node = self._assignment()
        if not self.tokens.sees(*_SEPARATORS, *_ENDS) and self.tokens.peek().kind != "end":
            raise self.tokens.fault("an operator or the end of the line")
        node = Call(node.line, node.name) if isinstance(node, Name) else node
        return replace(node, is_statement=True) if isinstance(node, Call) else node

    def _assignment(self) -> Node:
        node = self.expression()
        line, sign = node.line, self.tokens.peek().text
        if self.tokens.take("+=", "-=", "*=", "/=", "^=", "++", "--"):
            change = Literal(line, 1.0) if sign in ("++", "--") else self.expression()
            return Assign(line, _target(node), Call(line, sign[0], positional(node, change)))
        if not self.tokens.take("="):
            return node
        target, value = _target(node), self._assignment()
        is_size = isinstance(value, Call) and value.name == "size"
        if isinstance(target, Call) and not is_size:
            value = Call(line, "several results of one function", positional(value))
        return Assign(line, target, value)

    def _construct(self, line: int, keyword: str) -> Node:
        if keyword == "function":
            return self._function(line)
        if keyword in ("for", "parfor"):
            return self._loop(line)
        if keyword == "return":
            return Return(line, Block(line, ()))
        if keyword in ("break", "continue"):
            return Call(line, keyword)
        if keyword in ("global", "persistent"):
            names = []
            while self.tokens.peek().kind == "name":
                names.append(self.tokens.name())
            self.shared.update(names if keyword == "global" else ())
            texts = (Literal(line, name) for name in names)
            return Call(line, keyword, positional(*texts), is_statement=True)
        if keyword == "do":
            body = self._block("until")
            self.tokens.next()
            return Conditional(line, "a loop", (body, self.expression()))
        if keyword not in ("if", "while", "switch", "try", "unwind_protect"):
            self.tokens.at -= 1
            raise self.tokens.fault("a statement")
        what, parts = "a loop" if keyword == "while" else "a branch", []
        while keyword not in _ENDS:
            parts += [self.expression()] if keyword in _WITH_A_CONDITION else []
            parts.append(self._block(*_DIVIDERS, *_ENDS))
            keyword = self.tokens.next().text
        return Conditional(line, what, tuple(parts))

    def _block(self, *closers: str) -> Block:
        """The statements up to one of `closers`, which is not taken. "" is the end of the file."""
        line, statements = self.tokens.peek().line, []
        while True:
            self.tokens.skip(*_SEPARATORS)
            is_over = self.tokens.peek().kind == "end"
            if self.tokens.sees(*closers) or (is_over and "" in closers):
                return Block(line, tuple(statements))
            if is_over:
                raise self.tokens.fault("'end'")
            statements.append(self.statement())

    def _loop(self, line: int) -> Node:
        in_brackets = self.tokens.take("(")
        variable = Name(line, self.tokens.name())
        self.tokens.expect("=")
        over = self.expression()
        if in_brackets:
            self.tokens.expect(")")
        body = self._block(*_ENDS)
        self.tokens.next()
        return Loop(line, variable, over, body)

    def _function(self, line: int) -> Node:
        if self.tokens.take("["):
            while self.tokens.peek().kind != "end" and not self.tokens.take("]"):
                self.tokens.next()
            self.tokens.expect("=")
        name = self.tokens.name()
        name = self.tokens.name() if self.tokens.take("=") else name
        parameters = Expressions(self.tokens).parameters() if self.tokens.sees("(") else ()
        body = self._block(*_ENDS, "") if self.functions_end else self._block("function", "")
        self.tokens.take(*_ENDS)
        function = Function(line, parameters, body, frozenset(self.shared))
        return Assign(line, Name(line, name), function)


def _target(node: Node) -> Node:
    """On the left of `=`, round brackets are an index, and square ones hold several targets."""
    if isinstance(node, Index):
        return replace(node, whole=_target(node.whole))
    if isinstance(node, Call) and node.name == "[,]":
        targets = [_target(one) for _, one in node.arguments]
        return targets[0] if len(targets) == 1 else Call(node.line, SEVERAL, positional(*targets))
    if isinstance(node, Call):
        return Index(node.line, Name(node.line, node.name), "(", node.arguments)
    return node
