"""What a call makes of its arguments: a look, a calculation, or the analysis of a matrix."""

from collections.abc import Sequence
from typing import NamedTuple

from .history import Projection, Use, Variable, Version
from .language import Language
from .scopes import AN_ARGUMENT, Scopes
from .syntax import Assign, Block, Call, Index, Literal, Name, Node
from .unknowns import Read
from .values import Cells, Unknown, Value, copied, is_a_matrix, matrices_in, vector_in

# The name of a matrix that is analysed where it is calculated, as in `eigen(U + F)`.
UNNAMED = "unnamed"


class Operand(NamedTuple):
    keyword: str
    node: Node
    value: Value
    variables: tuple[Variable, ...]


def note_uses(scopes: Scopes, call: Call, operands: Sequence[Operand]) -> bool:
    """Settles the variables that a call uses, and says whether it gives a result of an analysis."""
    language, name = scopes.language, call.name
    if any(name in one for one in (language.looks, language.copies, language.transposes)):
        return False
    if name in language.gathers and all(
        is_as_stored(scopes, o.node, Read(o.value, o.variables)) or not o.variables
        for o in operands
    ):
        return False
    if name in language.functions and language.changed_by(call):
        operands = operands[1:]  # Filling its diagonal is no use of a matrix.
    analysed = _analysed(scopes, call, operands)
    for operand in analysed:
        for version in _analyse(scopes, operand, call.line):
            version.projected = version.projected or _projection(scopes, call, operands, operand)
    for operand in operands:
        scopes.use(operand.variables, Use.CALCULATED_FROM, call.line)
        # `n <- A %*% n` projects the starting numbers, and is no part of their definition.
        for variable in scopes.targets & {*operand.variables} if analysed else ():
            if vector_in(variable.value):
                scopes.history.use(variable, Use.CALCULATED_FROM, call.line)
    return bool(analysed) or name in language.inverts


def _projection(
    scopes: Scopes, call: Call, operands: Sequence[Operand], matrix: Operand
) -> Projection | None:
    language = scopes.language
    others = [one for one in operands if one is not matrix]
    is_a_step = call.name in language.multiplies or call.name in ("*", "pop.projection", "project")
    if not (is_a_step and others) or is_a_matrix(others[0].value):
        return None
    node = bare(others[0].node, language, or_transposed=True)
    own = [one for one in others[0].variables if one in scopes.targets and vector_in(one.value)]
    if own and isinstance(node, Call) and node.name in ("+", "-", "*", ".*"):
        # In `n <- A %*% (n - harvest)`, the start is n itself.
        return Projection(call.line, own[0].version.name, copied(own[0].value))
    return Projection(
        call.line, node.name if isinstance(node, Name) else "", copied(others[0].value)
    )


def _analysed(scopes: Scopes, call: Call, operands: Sequence[Operand]) -> list[Operand]:
    """The arguments that a call takes for projection matrices."""
    language, name = scopes.language, call.name
    if name in language.analyses:
        return [one for k, one in enumerate(operands) if not k or matrices_in(one.value)]
    if len(operands) != 2:
        return []
    left, right = operands
    is_numpy_matrix = any(isinstance(o.value, Cells) and o.value.is_numpy_matrix for o in operands)
    if name in language.raises or (name == "^" and is_numpy_matrix):
        return [left] if is_a_matrix(left.value) else []
    if name not in language.multiplies and not (name == "*" and is_numpy_matrix):
        return []
    if is_a_matrix(left.value) and is_a_matrix(right.value):
        shared = {*left.variables} & {*right.variables}
        is_power = isinstance(right.node, Name) and any(is_a_matrix(one.value) for one in shared)
        return [left] if is_power else []
    if (row := vector_in(left.value)) and is_a_matrix(right.value):
        is_a_sum = (row.values() == 1).all()
        for version in () if is_a_sum else (one.version for one in right.variables):
            version.follows_a_row_vector |= version.use is not Use.ANALYSED
        return [] if is_a_sum else [right]
    # MATLAB's * also multiplies by one number, so there it takes more to tell.
    is_sure = name != "*"
    may_be_matrix = is_a_matrix(left.value) or (
        isinstance(left.value, Unknown)
        and not left.value.is_result
        and (is_sure or any(one.version.sources for one in left.variables))
    )
    is_projected = is_sure or bool(scopes.targets & {*right.variables})
    is_vector = _is_vector(right) or (is_projected and isinstance(right.value, Unknown))
    return [left] if may_be_matrix and is_vector and not is_a_matrix(right.value) else []


def _is_vector(operand: Operand) -> bool:
    value, node = operand.value, operand.node
    if not isinstance(value, Unknown):
        return vector_in(value) is not None
    indexes = node.arguments if isinstance(node, Call | Index) else ()
    is_a_column = any(isinstance(one, Literal) and one.value == slice(None) for _, one in indexes)
    return value.is_result or is_a_column or any(map(vector_in, value.holds))


def _analyse(scopes: Scopes, operand: Operand, line: int) -> list[Version]:
    """The versions that are analysed. A matrix that is calculated on the spot is one of its own,
    and in a loop it is a what-if unless it is known, and so the same in every turn."""
    value, history = operand.value, scopes.history
    if isinstance(value, Unknown) and value.is_result and not isinstance(operand.node, Name):
        return []
    analysed = []
    is_stored = is_as_stored(scopes, operand.node, Read(value, operand.variables))
    if scopes.frames or scopes.targets & {*operand.variables} or is_stored:
        for variable in operand.variables:
            value = history.value_of(variable)
            is_an_index = (
                not isinstance(operand.node, Name) and variable is not operand.variables[0]
            )
            is_a_part = isinstance(value, Unknown) and not value.is_matrix and bool(scopes.frames)
            if not (is_an_index or is_a_part) or matrices_in(value):
                scopes.use([variable], Use.ANALYSED, line)
                variable.version.is_nested &= variable.version.line >= scopes.statement_line
                analysed.append(variable.version)
        return analysed
    sources = scopes.use(operand.variables, Use.CALCULATED_FROM, line)
    is_nested = scopes.is_nested
    if not isinstance(value, Unknown) and {*scopes.constructs} <= {"a loop", AN_ARGUMENT}:
        is_nested = False
    elif is_nested and not isinstance(value, Unknown):
        value = scopes.unknown_here(line, "calculates it")
    version = Version(UNNAMED, line, copied(value), sources, None, is_nested)
    version.use, version.used_on = Use.ANALYSED, line
    history.versions.append(version)
    return [version]


def is_as_stored(scopes: Scopes, node: Node, read: Read) -> bool:
    """Whether an expression is a variable, an item of one, or the transpose of either."""
    node = bare(node, scopes.language, or_transposed=True)
    if isinstance(node, Name | Assign) or not read.variables:
        return bool(read.variables)
    stored = read.variables[0].value
    if isinstance(read.value, Unknown):
        return isinstance(node, Index) and "" not in matrices_in(stored)
    own = matrices_in(read.value).get("")
    return own is not None and any(map(own.equals, matrices_in(stored).values()))


def bare(node: Node, language: Language, *, or_transposed: bool = False) -> Node:
    """An expression without the brackets and conversions around it."""
    while True:
        if isinstance(node, Block) and len(node.statements) == 1:
            node = node.statements[0]
        elif (
            isinstance(node, Call)
            and node.arguments
            and (
                node.name in language.copies or (or_transposed and node.name in language.transposes)
            )
        ):
            node = node.arguments[0].node
        else:
            return node
