"""Apply the changes that a command line asks for."""

from ..core.errors import InputError, located
from ..core.models import Model
from ..core.models.life_table import LifeTableModel
from ..core.models.matrix import MatrixModel
from ..core.models.spec import assignment
from .source_options import Changes


def changed(model: Model, changes: Changes) -> Model:
    if changes.census:
        if not isinstance(model, LifeTableModel):
            raise InputError(f"--census needs a life table, and this is a {model.kind} model.")
        model = model.with_census(changes.census)
    if changes.fertility:
        with located("--fertility"):
            if not isinstance(model, MatrixModel):
                raise InputError(f"a {model.kind} model already says what is reproduction.")
            model = model.with_reproduction(changes.fertility)
    for text in changes.set:
        with located(f"--set {text[:60]}"):
            model = model.with_value(*assignment(text, "'a[2,1]=0.5'"))
    if changes.initial is not None:
        with located("--initial"):
            model = model.with_value("initial", changes.initial)
    return model
