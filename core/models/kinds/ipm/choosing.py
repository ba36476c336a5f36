"""A kernel is written as formulas, or fitted to rows."""

from ....fields import Spec
from ...model import Model
from .model import KernelModel


def ipm(spec: Spec) -> Model:
    if spec.get("rows") is None and spec.get("columns") is None:
        return KernelModel(spec)
    from .fitted import FittedKernel  # this brings in pandas

    return FittedKernel(spec)
