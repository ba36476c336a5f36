"""The script's variables, and the version of each that stood when it was used."""

from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass, field, replace
from enum import IntEnum
from functools import cached_property
from typing import NamedTuple

from .values import Cells, Unknown, Value, copied, is_an_array, matrices_in, parts_of, storage_of

_MOST_WORK = 30_000_000


class TooLongError(Exception):
    """Following the script any further would take too long."""


class Use(IntEnum):
    """How much a script makes of a value. Each of these settles the version that it meets."""

    NONE = 0
    COPIED = 1
    CALCULATED_FROM = 2
    ANALYSED = 3


class Projection(NamedTuple):
    """The vector that a matrix first multiplies, with its name if it has one."""

    line: int
    name: str
    vector: Value


@dataclass(eq=False)
class Version:
    """What a variable held from `line` until it was next changed after a use.

    It was calculated from the matrices in `sources`. `earlier` is the matrix that it is an edited
    copy of, or whose name it takes over. One that `is_nested` was made inside a loop or a branch.
    A pick is just one
    of its sources, though which is not known. `replaced_on` is the line that did away with a
    version that was never used.
    """

    name: str
    line: int
    value: Value = None
    sources: set["Version"] = field(default_factory=set)
    earlier: "Version | None" = None
    is_nested: bool = False
    is_a_pick: bool = False
    is_edited: bool = False
    use: Use = Use.NONE
    used_on: int = 0
    replaced_on: int = 0
    follows_a_row_vector: bool = False
    projected: Projection | None = None

    @cached_property
    def matrices(self) -> dict[str, Cells]:
        """Ask only once the version is settled."""
        return matrices_in(self.value)

    @property
    def is_matrix(self) -> bool:
        if isinstance(self.value, Unknown):
            return self.value.is_matrix or self.use is Use.ANALYSED
        return bool(self.matrices)


@dataclass(eq=False)
class Variable:
    """`value` changes in place. In Python, several names can stand for one variable."""

    value: Value
    version: Version
    is_view: bool = False
    has_several_names: bool = False
    doubts_seen: int = 0


class History:
    """`versions` holds the settled ones, each after those that it comes from."""

    def __init__(self) -> None:
        self.variables: dict[str, Variable] = {}
        self.versions: list[Version] = []
        self._last_matrix: dict[str, Version] = {}
        self._work = 0
        # These go by the id of a list or an array, and hold that object so that its id stays its
        # own.
        self._used: dict[int, list[tuple[object, Variable]]] = defaultdict(list)
        self._doubts: dict[int, tuple[object, Unknown]] = {}
        self._analysed: dict[int, tuple[object, Variable]] = {}

    def spend(self, work: int) -> None:
        self._work += work
        if self._work > _MOST_WORK:
            self._work = -_MOST_WORK * 10  # What is known so far must still be settled.
            raise TooLongError

    def value_of(self, variable: Variable) -> Value:
        """Its value, which is unknown once any array in it has been put in doubt."""
        if variable.doubts_seen < len(self._doubts) and not isinstance(variable.value, Unknown):
            variable.doubts_seen = len(self._doubts)
            for storage in self._storages(variable.value):
                if id(storage) in self._doubts:
                    self.spoil(variable, self._doubts[id(storage)][1])
                    break
        return variable.value

    def use(self, variable: Variable, use: Use, line: int) -> Version:
        value, version = self.value_of(variable), variable.version
        if version.use is Use.NONE:
            storages = [] if isinstance(value, Unknown) else self._storages(value)
            version.value = copied(value)
            for storage in storages:
                self._used[id(storage)].append((storage, variable))
            self.versions.append(version)
        if use > version.use:
            version.use, version.used_on = use, line
        if use is Use.ANALYSED and (storage := storage_of(value)) is not None:
            self._analysed[id(storage)] = storage, variable
        if version.is_matrix:
            self._last_matrix[version.name] = version
        return version

    def new_variable(self, value: Value, version: Version) -> Variable:
        version.earlier = version.earlier or self._last_matrix.get(version.name)
        return Variable(value, version)

    def change(self, variable: Variable, line: int) -> Version:
        """The version that a change goes into, which is a new one after a use."""
        old = variable.version
        if old.use is not Use.NONE:
            earlier = old if old.is_matrix else old.earlier
            sources = set() if old.is_matrix else set(old.sources)
            variable.version = Version(old.name, line, None, sources, earlier)
        return variable.version

    def note_write(self, value: Value, line: int) -> None:
        """A list or an array is about to change in place, and with it all that share it."""
        for _, variable in self._used.pop(id(storage_of(value)), []):
            self.change(variable, line)

    def spoil(self, variable: Variable, unknown: Unknown) -> None:
        """Something that is not followed has changed the variable."""
        old = variable.value
        self.set_aside(variable, unknown.line)
        self.change(variable, unknown.line)
        was_unknown = isinstance(old, Unknown)
        was_matrix = (
            old.is_matrix if was_unknown else bool(matrices_in(old)) or _is_being_built(old)
        )
        held = (*(old.holds if was_unknown else [old]), *unknown.holds)
        variable.value = replace(
            old if was_unknown and not old.is_mere_doubt else unknown,
            is_matrix=was_matrix or unknown.is_matrix,
            is_array=is_an_array(old) or unknown.is_array,
            is_result=unknown.is_result or (was_unknown and old.is_result),
            holds=tuple({id(one): one for one in held}.values()),
        )

    def doubt(self, value: Value, unknown: Unknown, *, with_items: bool = True) -> None:
        """Any list or array in the value may have been changed in place, and may now hold what
        `unknown` does."""
        earlier = (self._doubts.get(id(storage)) for storage in self._storages(value))
        gained = tuple(part for one in earlier if one for part in one[1].holds)
        storages = self._storages((value, gained))
        if not with_items and isinstance(value, list | dict):  # Its methods leave its items alone.
            storages = [value]
        for storage in storages:
            _, first = self._doubts.get(id(storage), (storage, unknown))
            holds = {id(one): one for one in (*first.holds, *unknown.holds)}
            self._doubts[id(storage)] = storage, replace(first, holds=tuple(holds.values()))

    def settle_the_rest(self) -> list[Version]:
        """At the end of the script, what was never used stands as it is."""
        for variable in dict.fromkeys(self.variables.values()):
            value = self.value_of(variable)
            _, analysed = self._analysed.get(id(storage_of(value)), (None, variable))
            is_view = variable.is_view or analysed is not variable
            if variable.version.use is Use.NONE and not is_view:
                variable.version.value = value
                self.versions.append(variable.version)
        return self.versions

    def set_aside(self, variable: Variable, line: int) -> None:
        """A matrix that is lost before any use is kept, so that a message can offer it."""
        version = variable.version
        is_lost = version.use is Use.NONE and not variable.is_view
        if is_lost and (matrices_in(variable.value) or len(version.sources) > 1):
            kept = Version(version.name, version.line, copied(variable.value), replaced_on=line)
            kept.sources = version.sources | ({version.earlier} if version.earlier else set())
            self.versions.append(kept)

    def _storages(self, value: Value) -> list[object]:
        parts = list(parts_of(value))
        self.spend(sum(part.array.size if isinstance(part, Cells) else 1 for part in parts))
        return [storage for storage in map(storage_of, parts) if storage is not None]


def matrices_behind(versions: Iterable[Version]) -> set[Version]:
    """Those that are matrices, and for the others the matrices that they were calculated from."""
    return {
        one for version in versions for one in ([version] if version.is_matrix else version.sources)
    }


def _is_being_built(value: Value) -> bool:
    """Whether it lacks only one row or one column of a square."""
    shape = value.array.shape if isinstance(value, Cells) else ()
    return len(shape) == 2 and min(shape) > 1 and abs(shape[0] - shape[1]) == 1
