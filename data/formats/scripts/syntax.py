"""The tree that a script of any of the three languages is parsed into."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import NamedTuple

# An index that takes a whole axis: a blank in R, and a colon in MATLAB and Python.
WHOLE_AXIS = slice(None)


@dataclass(frozen=True)
class Literal:
    line: int
    value: float | str | slice | None


@dataclass(frozen=True)
class Name:
    line: int
    name: str


class Argument(NamedTuple):
    """`keyword` is empty for an argument that is given by its position."""

    keyword: str
    node: "Node"


@dataclass(frozen=True)
class Call:
    """A function, an operator or a pair of brackets. A method's name starts with a dot, and its
    object is the first argument. A call that `is_statement` is made for its effect alone."""

    line: int
    name: str
    arguments: tuple[Argument, ...] = ()
    is_statement: bool = False


@dataclass(frozen=True)
class Index:
    """A part of `whole`. The `bracket` of a named field is "."."""

    line: int
    whole: "Node"
    bracket: str
    arguments: tuple[Argument, ...]


@dataclass(frozen=True)
class Assign:
    """`is_update` marks Python's `+=` and the like, which change an array where it stands.
    `is_outer` marks R's `<<-`, which reaches out of a function."""

    line: int
    target: "Node"
    value: "Node"
    is_update: bool = False
    is_outer: bool = False


@dataclass(frozen=True)
class Block:
    line: int
    statements: tuple["Node", ...]


@dataclass(frozen=True)
class Loop:
    """A `for` loop."""

    line: int
    variable: "Node"
    over: "Node"
    body: "Node"


@dataclass(frozen=True)
class Conditional:
    """Parts that may run once, many times or never. `what` is "a branch" or "a loop"."""

    line: int
    what: str
    parts: tuple["Node", ...]


@dataclass(frozen=True)
class Function:
    """`outer` names the variables that it shares with the script, unless it `shares_all`. The
    parameters in `gathering` take any number of arguments."""

    line: int
    parameters: tuple[str, ...]
    body: "Node"
    outer: frozenset[str] = frozenset()
    shares_all: bool = False
    gathering: tuple[str, ...] = ()


@dataclass(frozen=True)
class Return:
    """It leaves a function. One that `is_exit` ends the whole program instead."""

    line: int
    value: "Node"
    is_exit: bool = False


@dataclass(frozen=True)
class Unparsed:
    """The rest of a script, from the first statement that breaks the rules of its language."""

    line: int
    reason: str


Node = Literal | Name | Call | Index | Assign | Block | Loop | Conditional | Function | Return
Statement = Node | Unparsed

# The name of the call that stands for several targets of one assignment.
SEVERAL = "(,)"
STARRED = "unpacking with *"


def positional(*nodes: Node) -> tuple[Argument, ...]:
    return tuple(Argument("", node) for node in nodes)


def field_of(whole: Node, name: str) -> Index:
    return Index(whole.line, whole, ".", positional(Literal(whole.line, name)))


def root_name(target: Node) -> str:
    """The variable that an assignment changes, as `A` in `diag(A[-1, ])`. Empty if it has none."""
    while isinstance(target, Index) or (isinstance(target, Call) and target.arguments):
        target = target.whole if isinstance(target, Index) else target.arguments[0].node
    return target.name if isinstance(target, Name) else ""


def names_in(node: Node) -> Iterator[str]:
    """The variables and functions that a plain expression mentions."""
    if isinstance(node, Name | Call):
        yield node.name
    if isinstance(node, Index):
        yield from names_in(node.whole)
    for _, inner in node.arguments if isinstance(node, Call | Index) else ():
        yield from names_in(inner)
    for inner in node.statements if isinstance(node, Block) else ():
        yield from names_in(inner)
