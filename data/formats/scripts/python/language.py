"""Python with NumPy, as a script in it is followed."""

import math
from collections.abc import Sequence
from typing import Any

from ..language import Language, Reach, words
from ..syntax import Call, Name
from ..values import Value
from . import indexing
from .functions import FUNCTIONS
from .parser import parse

_SET_ANYTHING = words("exec eval globals locals vars execfile") | {"import *"}
_CHANGE_THEIR_FIRST = words(
    ".fill .sort .resize .put .itemset .partition .setfield .append .extend .insert .pop .popitem "
    ".remove .reverse .clear .update .setdefault .__setitem__ .__imul__ .__iadd__ "
    "numpy.fill_diagonal setattr"
)
_LOOKS = words(
    "print display pprint pprint.pprint IPython.display.display repr str format .format len type "
    ".shape .size .ndim .dtype numpy.shape numpy.zeros_like numpy.ones_like"
)
_ANALYSES = words("numpy.linalg.eig numpy.linalg.eigvals numpy.eig numpy.eigvals")
_INVERTS = words("numpy.linalg.inv numpy.linalg.solve numpy.linalg.pinv .I")
_MULTIPLIES = words("@ numpy.dot numpy.matmul .dot")
_RAISES = words("numpy.linalg.matrix_power")


def _literal(value: Any) -> Value:
    return value if value is None or isinstance(value, str) else indexing.scalar(value)


def _reach(call: Call) -> Reach | None:
    if call.name in ("del", "import"):
        names = tuple(node.name for _, node in call.arguments if isinstance(node, Name))
        return Reach(names, removes=call.name == "del")
    return Reach(None) if call.name in _SET_ANYTHING else None


def _changed_by(call: Call) -> Sequence[int]:
    """A function whose result is thrown away is there to change its arguments, unless it is known
    to print, plot, save or analyse them."""
    if call.name in _CHANGE_THEIR_FIRST and call.arguments:
        return [0]
    keywords = [keyword for keyword, _ in call.arguments]
    is_ufunc = call.name in ("numpy.add", "numpy.subtract", "numpy.multiply", "numpy.divide")
    if is_ufunc and keywords[2:3] == [""]:
        return [2]
    if "out" in keywords or "copy" in keywords:
        return [keywords.index("out") if "out" in keywords else 0]
    harmless = (
        ".",
        "matplotlib.",
        "seaborn.",
        "plt.",
        "numpy.save",
        "numpy.linalg.",
        "numpy.round",
    )
    is_known = call.name in _LOOKS | _ANALYSES | _MULTIPLIES | FUNCTIONS.keys()
    is_for_effect = call.is_statement and not is_known and not call.name.startswith(harmless)
    return range(len(keywords)) if is_for_effect else []


PYTHON = Language(
    parse=parse,
    literal=_literal,
    constants={
        **dict.fromkeys(("numpy.pi", "math.pi"), math.pi),
        **dict.fromkeys(("numpy.e", "math.e"), math.e),
        **dict.fromkeys(("numpy.nan", "math.nan"), math.nan),
        **{
            name: name.removeprefix("numpy.")
            for name in words("float int numpy.float64 numpy.int64")
        },
    },
    functions=FUNCTIONS,
    read=indexing.read,
    write=indexing.write,
    items=indexing.items,
    reach=_reach,
    looks=_LOOKS,
    copies=words(".copy .astype numpy.copy numpy.array numpy.asarray numpy.matrix copy.deepcopy"),
    transposes=words(".T .transpose numpy.transpose"),
    analyses=_ANALYSES,
    inverts=_INVERTS,
    multiplies=_MULTIPLIES,
    raises=_RAISES,
    gathers=words("[,] (,) {:} .append"),
    builds=words("numpy.matrix numpy.vstack numpy.diag"),
    joins=words("[,]"),
    share=True,
    changed_by=_changed_by,
)
