"""What a loop that projects does to the numbers, read from its statements alone."""

from collections.abc import Iterator
from typing import NamedTuple

from .history import Version
from .scopes import Scopes
from .syntax import (
    Assign,
    Block,
    Call,
    Conditional,
    Index,
    Literal,
    Loop,
    Name,
    Node,
    names_in,
    root_name,
)
from .uses import bare
from .values import Cells, Unknown, matrices_in

# Dividing by one of these rescales the numbers, as the power method does.
_TOTALS = ("sum", "max", "norm", ".sum", ".max", "numpy.sum", "numpy.max", "numpy.linalg.norm")
_KEEPS = (
    "cbind",
    "rbind",
    "[,]",
    "[;]",
    "numpy.vstack",
    "numpy.column_stack",
    ".reshape",
    "matrix",
)


class Projecting(NamedTuple):
    """`in_turn` holds the matrices that each turn applies, in order. `adjusted_on` is the first
    line that changes the numbers in another way, as a harvest does, or else 0."""

    line: int
    in_turn: list[Version]
    adjusted_on: int


def projecting(body: Node, scopes: Scopes) -> Projecting | None:
    """None unless this loop itself multiplies its numbers by a matrix."""
    return _Turn(body, scopes).projecting()


class _Turn:
    def __init__(self, body: Node, scopes: Scopes) -> None:
        self.scopes, self.language = scopes, scopes.language
        self.statements = list(_assignments(body, is_sure=True))
        targets = {root_name(one.target) for one, _ in self.statements}
        self.changing = {name for name in targets if not self._is_matrix(name)}
        # The names under which the numbers go: what is multiplied, and what that is made from.
        steps = [step for one, _ in self.statements for step in self._steps(one.value)]
        self.numbers = {name for _, vector in steps for name in self._changing_in(vector)}
        stepped = {
            root_name(one.target) for one, _ in self.statements if any(self._steps(one.value))
        }
        for one, _ in reversed(self.statements):
            if root_name(one.target) in self.numbers:
                self.numbers |= self._changing_in(one.value) & stepped

    def projecting(self) -> Projecting | None:
        own = [
            (one, sure) for one, sure in self.statements if root_name(one.target) in self.numbers
        ]
        steps = [(one, sure) for one, sure in own if any(self._steps(one.value))]
        if not steps:
            return None
        matrices = [m for one, _ in steps for m, _ in reversed(list(self._steps(one.value)))]
        named = [bare(one, self.language) for one in matrices]
        found = [self.scopes.find(one.name) if isinstance(one, Name) else None for one in named]
        in_turn = [one.variables[0].version for one in found if one and one.variables]
        is_a_year = len(in_turn) == len(found) and all(sure for _, sure in steps)
        adjusting = (one.line for one, _ in own if self._adjusts(one))
        return Projecting(steps[0][0].line, in_turn if is_a_year else [], next(adjusting, 0))

    def _is_matrix(self, name: str) -> bool:
        value = found.value if (found := self.scopes.find(name)) else None
        return value.is_matrix if isinstance(value, Unknown) else bool(matrices_in(value))

    def _changing_in(self, node: Node) -> set[str]:
        return self.changing.intersection(names_in(node))

    def _as_step(self, node: Node) -> tuple[Node, Node] | None:
        """The matrix and the vector of a product."""
        if not isinstance(node, Call) or len(node.arguments) != 2:
            return None
        left, right = (one.node for one in node.arguments)
        value = found.value if (found := self.scopes.find(root_name(left))) else None
        is_numpy_matrix = isinstance(value, Cells) and value.is_numpy_matrix
        if node.name not in self.language.multiplies and not (node.name == "*" and is_numpy_matrix):
            return None
        for matrix, vector in ((left, right), (right, left)):
            if self._changing_in(vector) and any(map(self._is_matrix, names_in(matrix))):
                return matrix, vector
        return None

    def _steps(self, node: Node) -> Iterator[tuple[Node, Node]]:
        """From the outermost in."""
        if step := self._as_step(node):
            yield step
        parts = node.statements if isinstance(node, Block) else ()
        parts = [one.node for one in node.arguments] if isinstance(node, Call) else parts
        for part in step[1:] if step else parts:
            yield from self._steps(part)

    def _is_plain(self, node: Node) -> bool:
        """Whether it only projects the numbers, rescales them, or stores them in another shape."""
        node = bare(node, self.language, or_transposed=True)
        if step := self._as_step(node):
            return not self.numbers & {*names_in(step[0])} and self._is_plain(step[1])
        if not isinstance(node, Call) or not node.arguments or node.name in self.changing:
            return isinstance(node, Name | Index | Call)
        first, *rest = (one.node for one in node.arguments)
        if node.name in ("/", "./"):
            return self._is_a_total(rest[0]) and self._is_plain(first)
        if node.name in _KEEPS:
            return all(self._is_plain(one) for one in (first, *rest) if self._changing_in(one))
        return not rest and self._is_plain(first)

    def _is_a_total(self, node: Node) -> bool:
        """Also under a name that this loop gives it."""
        if isinstance(node, Name | Index):
            own = (one for one, _ in self.statements if root_name(one.target) == root_name(node))
            return any(bool(set(_TOTALS) & {*names_in(one.value)}) for one in own)
        return isinstance(node, Call) and node.name in _TOTALS

    def _adjusts(self, statement: Assign) -> bool:
        """A whole new start is no adjustment, but a number put into one stage is."""
        if not self.numbers & {*names_in(statement.value)}:
            return not isinstance(statement.target, Name) and isinstance(statement.value, Literal)
        return not self._is_plain(statement.value)


def _assignments(node: Node, *, is_sure: bool) -> Iterator[tuple[Assign, bool]]:
    """Each with whether it runs once in every turn."""
    if isinstance(node, Assign):
        yield node, is_sure
    elif isinstance(node, Block):
        for part in node.statements:
            yield from _assignments(part, is_sure=is_sure)
    elif isinstance(node, Conditional):
        for part in node.parts:
            yield from _assignments(part, is_sure=False)
    elif isinstance(node, Loop):
        yield from _assignments(node.body, is_sure=False)
