"""popterm's reading of a generated script, beside what the real language made of it."""

import re

import numpy as np
from popterm.core import InputError
from random_scripts import VARIED_Q
from samples import read, said


def verdict(script, recorded, varied):
    """One of read, what-if, refused and wrong.

    `recorded` holds A at each use in the real run, the last of which is its analysis. It may be
    read as it stood at its first use, if a warning gives the line of the what-if. `varied` is the
    same for another value of q, which --set must reproduce wherever q is a parameter.
    """
    name = f"script.{script.suffix}"
    try:
        model = read(script.text, name)
    except InputError as refusal:
        is_no_model = any(np.min(one) < 0 or not np.any(one) for one in (recorded[0], recorded[-1]))
        return "refused" if is_no_model or re.search(r"line \d", str(refusal)) else "wrong"
    has_warned = bool(re.search(r"[Ll]ines? \d", said(model, "warning")))
    for place, name_of_it in ((-1, "read"), *([(0, "what-if")] if has_warned else [])):
        if _same(model, recorded[place]):
            is_free = "q" in model.parameters and varied and np.min(varied[place]) >= 0
            is_right = not is_free or _same(model.with_value("q", VARIED_Q), varied[place])
            return name_of_it if is_right else "wrong"
    return "wrong"


def _same(model, matrix):
    return model.matrix.shape == np.shape(matrix) and np.allclose(model.matrix, matrix, 1e-9, 1e-12)
