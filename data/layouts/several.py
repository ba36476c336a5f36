"""One matrix or several as the fields of one model."""

from ...core.errors import located
from ...core.fields import Fields
from ...core.models.building import build_model
from .matrix import Found


def matrix_fields(found: list[Found]) -> Fields:
    each: dict[str, Fields] = {}
    for number, one in enumerate(found, 1):
        name = (
            one.title
            if one.title and one.title not in each
            else f"{one.title or 'matrix'} {number}"
        )
        each[name] = {"stages": one.labels or None, "matrix": one.rows, "notes": one.notes}
    return joined_fields(each)


def joined_fields(each: dict[str, Fields]) -> Fields:
    """One model's fields as they are, or those of a set of several."""
    if len(each) == 1:
        return next(iter(each.values()))
    from ...core.models.kinds.matrix_set.joining import set_of

    models = []
    for name, fields in each.items():
        with located(name):
            models.append(build_model(fields))
    return set_of(list(each), models)
