"""Which loops are followed turn by turn: those that do nothing but fill cells."""

from collections.abc import Iterator

from .scopes import Scopes
from .syntax import Assign, Block, Function, Index, Loop, Node, names_in, root_name
from .unknowns import Read
from .values import Unknown, vector_in

MOST_TURNS = 2_000


def filled_by(loop: Loop) -> list[Assign] | None:
    """Its assignments, if each is to some cells and it has no other statement."""
    statements = list(_statements(loop))
    fills = [one for one in statements if isinstance(one, Assign) and isinstance(one.target, Index)]
    return fills if len(fills) == len(statements) else None


def can_be_followed(fills: list[Assign], over: Read, scopes: Scopes) -> bool:
    """A matrix must not be used while it is filled, since each turn would then be a what-if."""
    for name in {root_name(fill.target) for fill in fills}:
        found = scopes.find(name)
        if found and (
            isinstance(found.value, Unknown | Function) or {*found.variables} & {*over.variables}
        ):
            return False
        others = (one for one in fills if root_name(one.target) != name)
        is_read = any(name in (*names_in(one.value), *names_in(one.target)) for one in others)
        if is_read and not (found and vector_in(found.value)):
            return False
    return True


def _statements(node: Node) -> Iterator[Node]:
    if isinstance(node, Loop):
        yield from _statements(node.body)
    elif isinstance(node, Block):
        for statement in node.statements:
            yield from _statements(statement)
    else:
        yield node
