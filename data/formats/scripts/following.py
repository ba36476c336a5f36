"""Going through a script's statements in order, without running any.

Every expression gives either its exact value or an `Unknown`. Inside a loop, a branch or a
function, expressions are still gone through, to see which variables they use and change, but
whatever is assigned there is unknown from then on.
"""

from collections.abc import Mapping
from typing import NamedTuple

from .assigning import Assigner
from .calling import Caller
from .history import TooLongError, Version
from .language import Language, Reach
from .loops import MOST_TURNS, can_be_followed, filled_by
from .projections import Projecting, projecting
from .scopes import Scopes
from .syntax import (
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
    Unparsed,
    root_name,
)
from .unknowns import Read, any_of, attempt
from .values import Unknown

_WORK_OF_A_NODE = 30


class Followed(NamedTuple):
    """`supplied` names those of the user's numbers that were needed. `stopped` says why the end of
    the script was not reached, if it was not. `loops` are those that project."""

    versions: list[Version]
    supplied: set[str]
    stopped: Unknown | None
    loops: list[Projecting]


def follow(text: str, language: Language, supplied: Mapping[str, float]) -> Followed:
    """`supplied` gives numbers for names whose values the script does not settle."""
    scopes, stopped = Scopes(language, supplied), None
    follower = _Follower(scopes)
    for statement in language.parse(text):
        if isinstance(statement, Unparsed):
            stopped = Unknown(statement.line, statement.reason)
            break
        scopes.statement_line = statement.line
        try:
            follower.evaluate(statement)
        except (TooLongError, RecursionError):
            stopped = Unknown(statement.line, "is past the limit on the work of following a script")
        if stopped or isinstance(statement, Return):
            break
        if follower.may_have_returned and not scopes.constructs:
            scopes.constructs.append("the part that a return may skip")
    if stopped:
        scopes.touch(Reach(None), stopped)
    return Followed(
        scopes.history.settle_the_rest(), set(scopes.supplied_values), stopped, follower.loops
    )


class _Follower:
    def __init__(self, scopes: Scopes) -> None:
        self.scopes, self.language = scopes, scopes.language
        self.caller = Caller(scopes, self.evaluate)
        self.assigner = Assigner(scopes, self.caller, self.evaluate)
        self.may_have_returned = False
        self.loops: list[Projecting] = []

    def evaluate(self, node: Node) -> Read:
        self.scopes.history.spend(_WORK_OF_A_NODE)
        match node:
            case Literal():
                return Read(self.language.literal(node.value))
            case Name():
                return self._name(node)
            case Call():
                return self.caller.call(node)
            case Index():
                whole = self.evaluate(node.whole)
                return self.caller.part(node.line, whole, node.bracket, node.arguments)
            case Assign():
                return self.assigner.assign(node)
            case Block():
                return [Read(None), *map(self.evaluate, node.statements)][-1]
            case Function():
                return self.caller.define(node)
            case Loop():
                self._loop(node)
                return Read(None)
            case Conditional():
                if node.what == "a loop":
                    self.loops += filter(
                        None, [projecting(Block(node.line, node.parts), self.scopes)]
                    )
                with self.scopes.within(node.what):
                    parts = [self.evaluate(part) for part in node.parts]
                return any_of(parts, Unknown(node.line, f"has {node.what}, which is not followed"))
            case Return():
                returned = self.evaluate(node.value)
                if self.scopes.frames:
                    self.scopes.frames[-1].returned.append(returned)
                self.may_have_returned |= not node.is_exit and not self.scopes.frames
                return returned

    def _name(self, node: Name) -> Read:
        """A name alone can call a function: in MATLAB, or as in R's `lapply(files, source)`."""
        found = self.scopes.find(node.name)
        if found is None:
            self.caller.touch(Call(node.line, node.name))
        function = found.value if found and self.language.indexes_like_a_call else None
        if isinstance(function, Function) and isinstance(function.body, Block):
            return self.caller.call(Call(node.line, node.name))
        return self.scopes.read(node.name, node.line)

    def _loop(self, loop: Loop) -> None:
        scopes, over = self.scopes, self.evaluate(loop.over)
        self.loops += filter(None, [projecting(loop.body, scopes)])
        counting = Assign(loop.line, loop.variable, loop.over)
        fills = None if scopes.constructs else filled_by(loop)
        if fills is not None and can_be_followed(fills, over, scopes):
            turns = attempt(loop.line, "a loop", lambda: self.language.items(over.value))
            if isinstance(turns, list) and len(turns) <= MOST_TURNS:
                names = {root_name(fill.target) for fill in fills}
                for item in turns:
                    self.assigner.put(counting, over._replace(value=item), is_named=False)
                    self.evaluate(loop.body)
                    if any(
                        (found := scopes.find(n)) and isinstance(found.value, Unknown)
                        for n in names
                    ):
                        break
                else:
                    return
        with scopes.within("a loop"):
            self.assigner.put(counting, any_of([over], scopes.unknown_here(loop.line, "counts")))
            self.evaluate(loop.body)
