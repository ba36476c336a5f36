"""R, as a script in it is followed."""

import math
from typing import Any

from ..language import Language, Reach, words
from ..syntax import Call, Literal, Name
from ..values import Value, cells_of
from . import indexing
from .functions import FUNCTIONS, takes_unknown
from .parser import parse

_SET_ANYTHING = words(
    "source sys.source load eval evalq eval.parent list2env globalenv .GlobalEnv environment "
    "parent.frame makeActiveBinding"
)


def _literal(value: Any) -> Value:
    return value if value is None or isinstance(value, slice) else cells_of([value])


def _reach(call: Call) -> Reach | None:
    nodes = [node for keyword, node in call.arguments if keyword in ("", "x", "list")]
    texts = [one.value for one in nodes if isinstance(one, Literal) and isinstance(one.value, str)]
    if call.name in ("assign", "delayedAssign") and call.arguments:
        is_named = bool(texts) and isinstance(nodes[0], Literal)
        return Reach((texts[0],) if is_named else None)
    if call.name in ("rm", "remove", "data", "fix") and call.arguments:
        names = (*texts, *(one.name for one in nodes if isinstance(one, Name)))
        lists = [node for keyword, node in call.arguments if keyword == "list"]
        if lists or len(names) < len(nodes):
            is_all = all(isinstance(one, Call) and one.name == "ls" for one in nodes)
            return Reach(None, removes=is_all)
        return Reach(names, removes=call.name in ("rm", "remove"))
    if call.name == "do.call" and {*texts[:1]} & {"assign", *_SET_ANYTHING}:
        return Reach(None)
    return Reach(None) if call.name in _SET_ANYTHING or call.name == "assign" else None


R = Language(
    parse=parse,
    literal=_literal,
    constants={"TRUE": True, "T": True, "FALSE": False, "F": False, "pi": math.pi}
    | dict.fromkeys(("NA", "NA_real_", "NaN"), math.nan),
    functions=FUNCTIONS,
    takes_unknown=takes_unknown,
    read=indexing.read,
    write=indexing.write,
    items=lambda value: [cells_of([cell]) for cell in indexing.as_cells(value).array.ravel("F")],
    reach=_reach,
    looks=words(
        "cat message str View show kable sprintf format invisible class typeof mode is.matrix "
        "length dim nrow ncol NROW NCOL row col seq_along names rownames colnames dimnames"
    ),
    copies=words("print as.matrix unname head tail"),
    transposes=words("t"),
    analyses=words(
        "eigen eigen.analysis lambda stable.stage reproductive.value damping.ratio sensitivity "
        "elasticity pop.projection net.reproductive.rate generation.time fundamental.matrix "
        "stoch.growth.rate stoch.projection stoch.quasi.ext LTRE eigs sens elas project matpow"
    ),
    inverts=words("solve ginv"),
    multiplies=words("%*%"),
    raises=words("%^%"),
    gathers=words("list"),
    builds=words("matrix diag sweep prop.table proportions"),
    joins=words("rbind cbind"),
)
