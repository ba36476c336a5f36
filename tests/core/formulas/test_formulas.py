import contextlib
import math

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from popterm.core import InputError, build_model, perturb, show
from pytest import approx


def value(formula, **parameters):
    return build_model([[1]], parameters={"it": formula, **parameters}).parameters["it"]


@pytest.mark.parametrize(
    ("formula", "expected"),
    [
        ("1 + 2 * 3 - 4 / 8", 6.5),
        ("-x^2", -9),
        ("2^3^2", 512),
        ("2 ** -1 * 4", 2),
        ("10 - 3 - 2", 5),
        ("(-2)^2 + .5e1", 9),
        ("(x > 2) + (x <= 2) + (x == 3) + (x != 3)", 2),
        ("1 + 1 < x", 1),
        ("exp(log(x)) + log10(100) + sqrt(16) + abs(-1)", 10),
        ("min(x, 1, 2) + max(x, 7) + round(2.6) + round(0.126, 2)", 11.13),
        ("clip(x, 0, 1) + ifelse(x > 5, 10, 20)", 21),
        ("lambda * Live.Juv + `two words`", 14),
    ],
)
def test_values(formula, expected):
    names = {"lambda": 2, "Live.Juv": 5, "two words": 4}
    assert value(formula, x=3, **names) == approx(expected)


@pytest.mark.parametrize(
    ("formula", "words"),
    [
        ("2 * (x + 1", r"character 11 .*closing bracket"),
        ("2 x", r"character 3 \(2 ▸x\).*operator"),
        ("0,5", "decimals with a point"),
        ("1 < x < 2", "chain"),
        ("ex(1)", "Did you mean 'exp'"),
        ("clip(1)", "3 arguments"),
        ("cluch", "Did you mean 'clutch'"),
        ("__import__('os')", "formula"),
        ("sum(x)", "over ages"),
        ("it + 1", "circular: it uses it"),
        ("(" * 60 + "1" + ")" * 60, "limit of 50"),
        ("1+" * 1001 + "1", "limit is 2,000"),
    ],
)
def test_faults_point_to_the_place(formula, words):
    with pytest.raises(InputError, match=f"parameter it: .*{words}|{words}"):
        value(formula, x=3, clutch=4)


PIECES = st.sampled_from([*"()+-*/^,<>=`. 019xe", "**", "exp(", "min(", "round(", "next(", "1e999"])


@settings(max_examples=600)
@given(st.text() | st.lists(PIECES, max_size=14).map("".join))
def test_any_text_gives_a_value_or_an_input_error(text):
    result = "refused"
    with contextlib.suppress(InputError):
        result = value(text, x=3)
    assert result == "refused" or isinstance(result, float)


def test_a_long_chain_of_parameters_in_any_order():
    chain = {f"p{k}": f"p{k + 1} + 1" for k in range(3000)}
    assert value("p0", **chain, p3000=0) == 3000


def test_an_undefined_parameter_is_explained():
    report = show(build_model([[1]], parameters={"bad": "log(-1)"}))
    assert report.values["bad"] is None
    assert any("bad" in note for note in report.notes)


@pytest.mark.parametrize(
    ("formula", "slope"),
    [
        ("x^3", 12),
        ("(1 - x)^2", 2),
        ("3^x", 9 * math.log(3)),
        ("sqrt(x) * log(x)", (math.log(2) / 2 + 1) / math.sqrt(2)),
        ("abs(1 - x) + log10(x)", 1 + 1 / (2 * math.log(10))),
        ("max(x, 1) + min(x, 1) + clip(x, 0, 5)", 2),
        ("ifelse(x >= 2, x, 0) + round(x) + (x >= 2)", 1),
        ("x * y", 12),
    ],
)
def test_sensitivity_follows_the_chain_rule(formula, slope):
    model = build_model([[formula]], parameters={"x": 2, "y": "x^2"})
    assert perturb(model).tables["parameters"].column("sensitivity")[0] == approx(slope)
