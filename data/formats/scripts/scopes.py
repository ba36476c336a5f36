"""Where in a script the follower stands, and what a name means there."""

from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field, replace

from .history import History, Use, Variable, Version, matrices_behind
from .language import Language, Reach
from .syntax import Function
from .unknowns import Read
from .values import Unknown, Value, as_parameter, is_an_array

# R evaluates an argument only when it is needed, and maybe in another scope.
AN_ARGUMENT = "the argument of a call"


@dataclass
class Frame:
    """The local names of a function whose body is gone through, and what it may return.

    `enclosing` is the frame that it was defined in, and `depth` counts the constructs around its
    own statements.
    """

    function: Function
    names: dict[str, Read]
    enclosing: "Frame | None"
    depth: int
    returned: list[Read] = field(default_factory=list)


class Scopes:
    """`constructs` names what the current statement is in, such as "a loop", from the outside in,
    and `statement_line` is where the outermost starts. `targets` are the variables that it assigns
    to. `has_hidden_code` says that something which is not followed may have made variables."""

    def __init__(self, language: Language, supplied: Mapping[str, float]) -> None:
        self.language, self.supplied = language, supplied
        self.history = History()
        self.frames: list[Frame] = []
        self.constructs: list[str] = []
        self.statement_line = 0
        self.targets: set[Variable] = set()
        self.has_hidden_code = False
        self.supplied_values: dict[str, Value] = {}
        self._bound_since_hidden_code: set[str] = set()

    @contextmanager
    def within(self, construct: str) -> Iterator[None]:
        self.constructs.append(construct)
        try:
            yield
        finally:
            self.constructs.pop()

    @property
    def is_nested(self) -> bool:
        """Whether the current expression is in a loop, a branch or a function."""
        return any(construct != AN_ARGUMENT for construct in self.constructs)

    def unknown_here(self, line: int, deed: str) -> Unknown:
        """The value of something that is done inside a construct, such as "sets A"."""
        return Unknown(line, f"{deed} inside {self.constructs[0]}, which is not followed")

    def find(self, name: str) -> Read | None:
        """What the script has put under a name. None if it has put nothing there."""
        frame = self.frames[-1] if self.frames else None
        while frame:
            if name in frame.names:
                return frame.names[name]
            frame = frame.enclosing
        variable = self.history.variables.get(name)
        return variable and Read(self.history.value_of(variable), (variable,))

    def read(self, name: str, line: int) -> Read:
        """A number that the user supplies stands in for one that is missing or not known."""
        found = self.find(name)
        if found is None and name in self.language.constants:
            return Read(self.language.literal(self.language.constants[name]))
        if found is None:
            found = Read(Unknown(line, f"uses {name}, to which no line above gives a value"))
        value = found.value
        if not isinstance(value, Unknown) or is_an_array(value) or self.frames:
            return found
        if name in self.supplied:
            number = as_parameter(name, value.line, self.language.literal(self.supplied[name]))
            return Read(self.supplied_values.setdefault(name, number))
        return found._replace(value=replace(value, names=value.names or (name,)))

    def local_frame(self, name: str, *, is_outer: bool) -> Frame | None:
        """The frame that an assignment to the name stays in. None if it reaches the script."""
        frame = self.frames[-1] if self.frames else None
        if frame is None:
            return None
        function = frame.function
        if not (is_outer or name in function.outer or function.shares_all):
            return frame
        frame = frame.enclosing if is_outer else frame
        while frame and name not in frame.names:
            frame = frame.enclosing
        return frame

    def bind(self, name: str, variable: Variable) -> None:
        self.history.variables[name] = variable
        self._bound_since_hidden_code.add(name)

    def use(self, variables: Sequence[Variable], use: Use, line: int) -> set[Version]:
        """The matrices behind these variables. What is assigned to itself has not been used."""
        others = (one for one in dict.fromkeys(variables) if one not in self.targets)
        return matrices_behind([self.history.use(one, use, line) for one in others])

    def touch(self, reach: Reach, unknown: Unknown) -> None:
        """Variables are set or removed by something that is not followed."""
        variables, names = self.history.variables, reach.names
        is_removal = reach.removes and not self.constructs
        if names is None and is_removal:
            names = list(variables)
        elif names is None:
            names, self._bound_since_hidden_code = self._bound_since_hidden_code, set()
            self.has_hidden_code = True
        for name in names:
            if name not in variables or isinstance(variables[name].value, Function):
                continue
            if is_removal:
                self.history.set_aside(variables.pop(name), unknown.line)
            else:
                self.history.spoil(variables[name], replace(unknown, is_mere_doubt=True))
