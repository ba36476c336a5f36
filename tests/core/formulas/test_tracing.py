import numpy as np
import pytest
from popterm.core.formulas.scope import Scope
from popterm.core.formulas.tracing import Program, inputs
from pytest import approx


@pytest.mark.parametrize(
    "formula",
    [
        "1 - x / 3 + -x^2 * 0 + 2^x / 9",
        "ifelse(x > 0.5, sqrt(x) / 2, abs(x - 1)) + (x == 2) + (x != x)",
        "clip(exp(x) - 1.2, 0.1, 0.7) + min(x, 0.3, 1) * max(x, 0.4)",
        "logistic(x) + log(x + 1) / 9 + log10(x + 1) / 9 + round(x, 1) / 9 + total(x, 1) / 9",
        "min(1 / (x - x), 0.4) + sum(survivorship(x / 2)) / max(age * x + 9)",
    ],
)
@pytest.mark.parametrize("width", [1, 3])
def test_a_program_repeats_its_formula(formula, width):
    def step(x):
        return Scope({"x": 0}, {"x": x}, ages=3).number(formula, "")

    state, x = inputs(1), np.linspace(0.2, 0.9, width)
    for row in Program(list(state), [], step(state)).iterate(x[None], [], 4):
        x = step(x)
        assert row[0] == approx(x)
