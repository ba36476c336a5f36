"""Apply the changes that a command line asks for."""

from ..core.errors import InputError, located, quoted
from ..core.models import Model
from ..core.models.matrix import MatrixModel
from .source_options import Changes


def assignment(text: str, example: str) -> tuple[str, str]:
    name, equals, value = text.partition("=")
    if not (equals and name.strip() and value.strip()):
        raise InputError(f"{quoted(text)} needs a name, = and a value, such as {example}.")
    return name.strip(), value.strip()


def changed(model: Model, changes: Changes) -> Model:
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
