import pytest
from popterm.core import build_model
from popterm.data import load, model_text
from popterm.data.examples import EXAMPLES
from samples import read


@pytest.mark.parametrize("name", EXAMPLES)
def test_examples_credit_a_source_and_survive_being_written(name):
    model = load(f"example:{name}")
    assert model.spec["source"]
    assert read(model_text(model)) == model


def test_any_name_survives_a_model_file():
    model = build_model([[1]], name='a "b"\n\\\x7f', stages=["=1+1 \x1b"], parameters={"a b": 1})
    assert read(model_text(model)) == model
