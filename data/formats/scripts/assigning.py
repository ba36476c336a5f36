"""Assignments: to a name, to a part of a variable, and to several targets at once."""

from collections.abc import Callable
from dataclasses import replace

from .calling import Caller, given, spelt
from .history import Use, Variable, Version
from .language import Given
from .scopes import Frame, Scopes
from .syntax import SEVERAL, STARRED, Assign, Call, Function, Index, Literal, Name, Node, root_name
from .unknowns import Read, any_of, attempt, held_by, unknown_among, variables_of
from .uses import bare, is_as_stored
from .values import (
    Cells,
    Unknown,
    Value,
    as_parameter,
    copied,
    is_a_matrix,
    parts_of,
    require,
    storage_of,
)


class Assigner:
    def __init__(self, scopes: Scopes, caller: Caller, evaluate: Callable[[Node], Read]) -> None:
        self.scopes, self.caller, self.evaluate = scopes, caller, evaluate
        self.language, self.history = scopes.language, scopes.history

    def assign(self, statement: Assign) -> Read:
        """Its value is that of the right side, as the variable now holds it."""
        scopes, target = self.scopes, statement.target
        outer_targets = scopes.targets
        if not scopes.frames:
            scopes.targets = outer_targets | {
                *filter(None, (self._changed(statement, one) for one in _each_of(target)))
            }
        try:
            read = self.evaluate(statement.value)
            self.put(statement, read)
        finally:
            scopes.targets = outer_targets
        found = scopes.find(root_name(target))
        return read._replace(variables=found.variables) if found else read

    def _changed(self, statement: Assign, target: Node) -> Variable | None:
        """The variable that changes. One with other names in Python just loses this name."""
        variable = self.history.variables.get(root_name(target))
        is_rebound = isinstance(target, Name) and not statement.is_update
        return None if variable and variable.has_several_names and is_rebound else variable

    def put(self, statement: Assign, read: Read, *, is_named: bool = True) -> None:
        """Where it `is_named`, a single number becomes a parameter."""
        target = statement.target
        if _is_several(target):
            self._unpack(statement, read, is_named=is_named)
        elif isinstance(target, Name) and not self._changes_in_place(statement):
            if is_named:
                read = read._replace(value=as_parameter(target.name, statement.line, read.value))
            self._to_name(statement, target.name, read)
        else:
            self._to_part(statement, read)

    def _unpack(self, statement: Assign, read: Read, *, is_named: bool) -> None:
        targets = _each_of(statement.target)

        def items() -> list[Value]:
            found = self.language.items(read.value)
            require(len(found) == len(targets) and all(map(root_name, targets)))
            require(not any(isinstance(one, Call) and one.name == STARRED for one in targets))
            return found

        values = unknown_among([read.value]) or attempt(statement.line, "several targets", items)
        if isinstance(values, Unknown):
            unknown = replace(values, names=(), is_matrix=False, holds=held_by([read.value]))
            values = [unknown] * len(targets)
        for target, value in zip(targets, values, strict=True):
            if isinstance(target, Call) and target.name == STARRED:
                target = target.arguments[0].node
            one = replace(statement, target=target)
            self.put(one, read._replace(value=value), is_named=is_named)

    def _changes_in_place(self, statement: Assign) -> bool:
        """Python's `A *= 2` changes the array under all its names, and `s *= 2` makes a new one."""
        if not statement.is_update:
            return False
        value = self.evaluate(statement.target).value
        return bool(value.holds) if isinstance(value, Unknown) else storage_of(value) is not None

    def _to_name(self, statement: Assign, name: str, read: Read) -> None:
        scopes, line, value = self.scopes, statement.line, read.value
        if frame := scopes.local_frame(name, is_outer=statement.is_outer):
            self._to_local(frame, name, read, line)
            return
        old = self.history.variables.get(name)
        if scopes.constructs and not isinstance(value, Function):
            could_be_a_pick = old is None or old.version.is_a_pick
            unknown = scopes.unknown_here(line, f"sets {name}")
            version = self._give_up(name, read, replace(unknown, is_matrix=is_a_matrix(value)))
            version.is_a_pick = could_be_a_pick and is_as_stored(scopes, statement.value, read)
            return
        same = [one for one in read.variables if one.value is value and held_by([value])]
        if self.language.share and same:
            if old and old is not same[0]:
                self.history.set_aside(old, line)
            same[0].has_several_names |= old is not same[0]
            scopes.bind(name, same[0])
            return
        storages = {
            id(storage_of(part)) for part in parts_of(value) if storage_of(part) is not None
        }
        was_a_matrix = old is not None and old in read.variables and is_a_matrix(old.value)
        if old and old.has_several_names:  # It stays as it is, under its other names.
            old = None
        viewed = [one for one in read.variables if id(storage_of(one.value)) in storages]
        viewed = viewed if self.language.share and not isinstance(value, Unknown) else []
        source = bare(statement.value, self.language)
        is_gathered = isinstance(source, Call) and source.name in self.language.gathers
        is_copy = isinstance(source, Name | Assign) or is_gathered or bool(viewed)
        version = self._version(Version(name, line), old, read, is_copy=is_copy)
        if old and (old not in read.variables or isinstance(value, Unknown)):
            self.history.set_aside(old, line)
        if was_a_matrix and isinstance(value, Unknown):
            value = replace(value, is_matrix=True)
        variable = self.history.new_variable(
            value if self.language.share else copied(value), version
        )
        variable.is_view = any(one is not old and is_a_matrix(one.value) for one in viewed)
        scopes.bind(name, variable)

    def _version(
        self, version: Version, old: Variable | None, read: Read, *, is_copy: bool
    ) -> Version:
        """The version, with where its value comes from. A copy or a view is no calculation."""
        use = Use.COPIED if is_copy else Use.CALCULATED_FROM
        version.sources = self.scopes.use(read.variables, use, version.line)
        is_of_one = len(version.sources) == 1 and any(
            v.version in version.sources for v in read.variables
        )
        if is_copy and is_of_one:
            version.earlier = version.sources.pop()
        if old and old in read.variables:
            own = self.history.change(old, version.line)
            version.line, version.earlier = own.line, own.earlier
            version.sources |= own.sources | (
                {own.earlier} if own.earlier and not is_copy else set()
            )
        return version

    def _to_local(self, frame: Frame, name: str, read: Read, line: int) -> None:
        """Local values only tell what the function uses. None of them reaches a variable."""
        earlier = frame.names.get(name)
        if earlier and len(self.scopes.constructs) > frame.depth:
            read = any_of([earlier, read], self.scopes.unknown_here(line, f"sets {name}"))
        frame.names[name] = read

    def _give_up(self, name: str, read: Read, unknown: Unknown) -> Version:
        """The variable is unknown from here on."""
        scopes, line = self.scopes, unknown.line
        is_result = isinstance(read.value, Unknown) and read.value.is_result
        holds = held_by([read.value]) if self.language.share else ()
        unknown = replace(unknown, holds=holds, is_result=is_result)
        behind = scopes.use(read.variables, Use.CALCULATED_FROM, line)
        variable = self.history.variables.get(name)
        if variable is None:
            variable = self.history.new_variable(
                unknown, Version(name, line, is_nested=scopes.is_nested)
            )
            scopes.bind(name, variable)
        else:
            was_used = variable.version.use is not Use.NONE
            self.history.spoil(variable, unknown)
            variable.version.is_nested |= was_used and scopes.is_nested
        variable.version.sources |= behind
        variable.version.is_a_pick = False
        return variable.version

    def _to_part(self, statement: Assign, read: Read) -> None:
        scopes, line, target = self.scopes, statement.line, statement.target
        name = root_name(target)
        frame = scopes.local_frame(name, is_outer=statement.is_outer)
        is_relabelled = isinstance(target, Call) and target.name.endswith("names")
        if scopes.constructs and is_relabelled:
            return
        if scopes.constructs:
            outcome = Read(scopes.unknown_here(line, f"changes {name}"))
        else:
            outcome = self._written(target, read, line)
        read = read._replace(variables=variables_of([read, outcome]))
        unknown = outcome.value if isinstance(outcome.value, Unknown) else None
        if unknown and self.language.share:
            whole = self.evaluate(_container(target)).value
            self.history.doubt(
                whole, replace(unknown, is_mere_doubt=True, holds=(), is_matrix=False)
            )
        if frame:
            frame.names[name] = _merged(scopes.find(name), read)
        elif unknown and name:
            self._give_up(name, read, replace(unknown, is_matrix=False, is_array=True))
        elif name:
            self._record(name, outcome.value, read, line)

    def _record(self, name: str, value: Value, read: Read, line: int) -> None:
        """A part of the variable was written, which left it with this value."""
        behind = self.scopes.use(read.variables, Use.CALCULATED_FROM, line)
        variable = self.history.variables.get(name)
        if variable is None:
            variable = self.history.new_variable(value, Version(name, line))
            self.scopes.bind(name, variable)
        version = self.history.change(variable, line)
        version.sources |= behind - {version.earlier}
        if version.earlier and version.earlier.name != name and not version.is_edited:
            version.line = line  # A copy goes by the line that first changes it.
        version.is_edited = True
        if not self.language.share:
            variable.value = value

    def _written(self, target: Node, read: Read, line: int) -> Read:
        """The whole variable after a part of it has been written.

        R and MATLAB write the part, and then put that back into whatever it was a part of.
        """
        language, value = self.language, read.value
        if isinstance(target, Name):
            return self._updated(target, read, line) if language.share else read
        if not isinstance(target, Index | Call) or not root_name(target):
            return Read(Unknown(line, "assigns to something that is no variable"))
        inner = _container(target)
        is_new = isinstance(inner, Name) and self.scopes.find(inner.name) is None
        makes_it = is_new and language.indexes_like_a_call and not self.scopes.has_hidden_code
        whole = None if makes_it else self.evaluate(inner).value
        operands = self.caller.operands(target.arguments[isinstance(target, Call) :])
        if len(operands) == 1 and isinstance(key := operands[0].node, Literal):
            is_field = isinstance(key.value, str) and key.value.isidentifier()
            value = as_parameter(str(key.value), line, value) if is_field else value
        arguments = [Given("", whole), *given(operands), Given("", value)]
        name = f"{target.name}<-" if isinstance(target, Call) else ""
        unknown = unknown_among(one.value for one in arguments)
        if unknown and not language.takes_unknown(name, arguments):
            return Read(replace(unknown, names=() if is_new else unknown.names), read.variables)
        self.history.note_write(whole, line)
        self.history.spend(value.array.size if isinstance(value, Cells) else 0)
        if isinstance(target, Index):
            bracket, indexes = target.bracket, given(operands)
            whole = attempt(
                line, "an index", lambda: language.write(whole, bracket, indexes, value)
            )
        else:
            whole = attempt(line, spelt(target.name), lambda: language.functions[name](arguments))
        variables = variables_of([read, *(Read(one.value, one.variables) for one in operands)])
        if language.share or isinstance(whole, Unknown):
            return Read(whole, variables)
        return self._written(inner, Read(whole, variables), line)

    def _updated(self, target: Name, read: Read, line: int) -> Read:
        """Python's `A *= 2`. On a list, `+=` and `*=` are not followed."""
        whole = self.evaluate(target).value
        if unknown := unknown_among([whole, read.value]):
            return Read(unknown)

        def write() -> Value:
            require(isinstance(whole, Cells))
            return self.language.write(whole, "[", [Given("", slice(None))], read.value)

        self.history.note_write(whole, line)
        return Read(attempt(line, "an update in place", write))


def _is_several(target: Node) -> bool:
    return isinstance(target, Call) and target.name == SEVERAL


def _each_of(target: Node) -> list[Node]:
    if isinstance(target, Call) and _is_several(target):
        return [node for _, node in target.arguments]
    return [target]


def _container(target: Node) -> Node:
    """What a target is a part of, or the target itself where it is a whole variable."""
    if isinstance(target, Index):
        return target.whole
    return target.arguments[0].node if isinstance(target, Call) and target.arguments else target


def _merged(local: Read | None, change: Read) -> Read:
    return Read(local.value, variables_of([local, change])) if local else change
