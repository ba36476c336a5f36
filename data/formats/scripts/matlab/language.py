"""MATLAB and Octave, as a script in them is followed."""

import math
from typing import Any

from ..language import Language, Reach, words
from ..syntax import Call, Literal
from ..values import Value
from . import indexing
from .functions import FUNCTIONS, row_of
from .parser import parse

_SET_ANYTHING = words("eval evalc evalin assignin run source uiopen uiload keyboard")
# Any other word that stands alone may be the name of another script.
_HARMLESS = words(
    "clc close figure hold grid tic toc pause format who whos clf cla drawnow shg colorbar legend "
    "axis box more warning beep diary echo ans rng home subplot nexttile pwd date clock version"
)


def _literal(value: Any) -> Value:
    return value if isinstance(value, str | slice) else row_of([value])


def _reach(call: Call) -> Reach | None:
    texts = tuple(
        str(node.value) if isinstance(node, Literal) else "*" for _, node in call.arguments
    )
    are_names = bool(texts) and all(text.isidentifier() for text in texts)
    if call.name in ("clear", "clearvars"):
        is_all = set(texts) <= {"all", "-all", "variables"}
        return Reach(texts if are_names and not is_all else None, removes=are_names or is_all)
    if call.name == "syms" or (call.name == "load" and call.is_statement):
        return Reach(texts if are_names and call.name == "syms" else None)
    is_a_script = call.is_statement and not call.arguments and call.name not in _HARMLESS
    return Reach(None) if is_a_script or call.name in _SET_ANYTHING else None


MATLAB = Language(
    parse=parse,
    literal=_literal,
    constants={"true": True, "false": False, "pi": math.pi, "nan": math.nan, "NaN": math.nan},
    functions=FUNCTIONS,
    read=indexing.read,
    write=indexing.write,
    items=indexing.items,
    reach=_reach,
    looks=words(
        "disp display fprintf printf sprintf num2str mat2str size length numel ndims rows columns "
        "isempty class"
    ),
    copies=words("sparse full double"),
    transposes=words("' transpose"),
    analyses=words("eig eigs"),
    inverts=words("inv pinv \\"),
    multiplies=words("* mtimes"),
    raises=words("^ mpower"),
    gathers=words("{,} {;} struct"),
    builds=words("diag bsxfun"),
    joins=words("[;] vertcat"),
    indexes_like_a_call=True,
)
