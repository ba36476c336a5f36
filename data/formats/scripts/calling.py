"""Calls and indexes: of the language's functions, of the script's own, and of unknown ones."""

from collections.abc import Callable, Sequence
from contextlib import nullcontext
from dataclasses import replace

from .arithmetic import COMPARISONS
from .language import Builtin, Given
from .scopes import AN_ARGUMENT, Frame, Scopes
from .syntax import Argument, Call, Function, Node
from .unknowns import Read, any_of, attempt, held_by, unknown_among, variables_of
from .uses import Operand, note_uses
from .values import Cells, Unknown, Value, is_a_matrix, is_an_array, vector_in

_DEEPEST_CALLS = 6
_MAKE_ARRAYS = ("c", "[,]", "a comprehension", "sapply", "lapply", "numpy.array")


class Caller:
    def __init__(self, scopes: Scopes, evaluate: Callable[[Node], Read]) -> None:
        self.scopes, self.language, self.evaluate = scopes, scopes.language, evaluate
        self._defined_in: dict[int, Frame | None] = {}

    def define(self, function: Function) -> Read:
        self._defined_in[id(function)] = self.scopes.frames[-1] if self.scopes.frames else None
        return Read(function)

    def operands(self, arguments: Sequence[Argument]) -> list[Operand]:
        return [Operand(keyword, node, *self.evaluate(node)) for keyword, node in arguments]

    def part(self, line: int, whole: Read, bracket: str, arguments: Sequence[Argument]) -> Read:
        """Taking a part is no use in itself: that depends on what is then done with it."""
        indexes = self.operands(arguments)
        variables = variables_of([whole, *_reads(indexes)])
        if not indexes and bracket == "(":
            return whole
        if unknown := unknown_among([whole.value, *(one.value for one in indexes)]):
            names = () if isinstance(whole.value, Unknown) else unknown.names
            return Read(
                replace(unknown, names=names, is_matrix=False, is_array=False),
                variables,
            )
        read = self.language.read
        part = attempt(line, "an index", lambda: read(whole.value, bracket, given(indexes)))
        if isinstance(part, Unknown):
            part = replace(part, holds=held_by([whole.value]))
        return Read(self._paid_for(part), variables)

    def call(self, call: Call) -> Read:
        language, found = self.language, self.scopes.find(call.name)
        if found and isinstance(found.value, Function):
            return self._through(found.value, call, self.operands(call.arguments))
        if found and language.indexes_like_a_call:
            return self.part(call.line, found, "(", call.arguments)
        function = None if self._hides_a_function(found) else language.functions.get(call.name)
        with nullcontext() if function else self.scopes.within(AN_ARGUMENT):
            operands = self.operands(call.arguments)
        reads = _reads(operands)
        for one in operands:
            if isinstance(one.value, Function) and not function:
                reads.append(self._through(one.value, call, operands, is_direct=False))
        is_result = note_uses(self.scopes, call, operands)
        if function and not is_result:
            value = self._exactly(function, call, operands)
        else:
            value = Unknown(call.line, f"uses {spelt(call.name)}, which is not followed")
            self.touch(call)
        if isinstance(value, Unknown):
            value = self._after(call, reads, replace(value, is_result=is_result))
        return Read(value, () if call.name in language.looks else variables_of(reads))

    def touch(self, call: Call) -> None:
        if reach := self.language.reach(call):
            reason = f"calls {spelt(call.name)}, which can set variables and is not followed"
            self.scopes.touch(reach, Unknown(call.line, reason))

    def _hides_a_function(self, found: Read | None) -> bool:
        """R looks past a variable that is no function, so `t <- 1:10` does not hide `t()`."""
        if found is None or self.language.share:
            return found is not None
        names = found.value.names if isinstance(found.value, Unknown) else ()
        return any(name in self.language.functions for name in names)

    def _exactly(self, function: Builtin, call: Call, operands: list[Operand]) -> Value:
        arguments = given(operands)
        changed = [operands[place].value for place in self.language.changed_by(call)]
        if changed and self.scopes.is_nested:
            return self.scopes.unknown_here(call.line, "changes it")
        unknown = unknown_among(one.value for one in operands)
        if unknown and not self.language.takes_unknown(call.name, arguments):
            return unknown
        for value in changed:
            self.scopes.history.note_write(value, call.line)
        return self._paid_for(attempt(call.line, spelt(call.name), lambda: function(arguments)))

    def _after(self, call: Call, reads: list[Read], unknown: Unknown) -> Unknown:
        """What can still be said of a call that was not followed."""
        language, name = self.language, call.name
        values = [read.value for read in reads]
        for place in language.changed_by(call):
            doubt = replace(unknown, holds=held_by(values), is_matrix=False)
            self.scopes.history.doubt(values[place], doubt, with_items=not name.startswith("."))
        is_result = any(isinstance(one, Unknown) and one.is_result for one in (unknown, *values))
        is_arithmetic = name in ("+", "-", "*", "/", "^", ".*", "./", ".^")
        keeps_shape = is_arithmetic or name in language.copies | language.transposes
        is_matrix = name in language.builds or (keeps_shape and any(map(is_a_matrix, values)))
        is_matrix |= name in language.multiplies and all(map(is_a_matrix, values))
        rows = [node for _, node in call.arguments] if name in language.joins else []
        is_matrix |= len(rows) > 1 and any(map(_is_a_row, rows, values))
        shared = (read.value for read in reads if read.variables)
        is_matrix |= name in language.inverts and len(values) == 1
        is_new = is_result or is_arithmetic or name in language.looks or name.endswith("copy")
        return replace(
            unknown,
            is_result=is_result,
            is_matrix=is_matrix,
            is_array=name in _MAKE_ARRAYS
            or ((keeps_shape or name in COMPARISONS) and any(map(is_an_array, values))),
            holds=held_by(shared) if language.share and not is_new else (),
        )

    def _through(
        self, function: Function, call: Call, operands: list[Operand], *, is_direct: bool = True
    ) -> Read:
        """What a call of the script's own function uses and changes. Its result is not followed.

        A function that is handed to another, as to `sapply`, may get any of that one's arguments.
        """
        scopes, reads = self.scopes, _reads(operands)
        unknown = Unknown(call.line, f"calls {spelt(call.name)}, and functions are not followed")
        is_recursive = any(frame.function is function for frame in scopes.frames)
        if is_recursive or len(scopes.frames) >= _DEEPEST_CALLS:
            return any_of(reads, unknown)
        names = dict.fromkeys(function.parameters, any_of([] if is_direct else reads, unknown))
        names |= _matched(function, operands) if is_direct else {}
        names |= dict.fromkeys(function.gathering, any_of(reads, unknown))
        enclosing = self._defined_in.get(id(function))
        frame = Frame(function, names, enclosing, len(scopes.constructs) + 1)
        scopes.frames.append(frame)
        try:
            with scopes.within("a function"):
                last = self.evaluate(function.body)
        finally:
            scopes.frames.pop()
        result = any_of(
            [*frame.returned] if self.language.share else [last, *frame.returned], unknown
        )
        return result._replace(variables=variables_of([result, last, *reads]))

    def _paid_for(self, value: Value) -> Value:
        size = value.array.size if isinstance(value, Cells) else 0
        self.scopes.history.spend(len(value) if isinstance(value, list | tuple) else size)
        return value


def _reads(operands: Sequence[Operand]) -> list[Read]:
    return [Read(one.value, one.variables) for one in operands]


def _is_a_row(node: Node, value: Value) -> bool:
    is_written_out = (
        isinstance(node, Call) and node.name in ("c", "[,]") and len(node.arguments) > 1
    )
    return is_written_out or vector_in(value) is not None


def _matched(function: Function, operands: Sequence[Operand]) -> dict[str, Read]:
    """The arguments by their parameters: by keyword, and then in order."""
    pairs = list(zip(operands, _reads(operands), strict=True))
    names = {one.keyword: read for one, read in pairs if one.keyword}
    rest = (name for name in function.parameters if name not in names)
    return names | dict(zip(rest, (read for one, read in pairs if not one.keyword), strict=False))


def given(operands: Sequence[Operand]) -> list[Given]:
    return [Given(one.keyword, one.value) for one in operands]


def spelt(name: str) -> str:
    """A function or an operator as a message names it."""
    name = name.replace("numpy.", "np.")
    if " " in name:
        return name
    return f"{name}()" if name.lstrip(".")[:1].isalpha() else f"'{name}'"
