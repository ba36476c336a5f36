"""Models, reports and errors can be copied, and sent to other processes."""

import copy
import multiprocessing
import pickle
from concurrent.futures import ProcessPoolExecutor

import pytest
from popterm.core import InputError, build_model, eigen, equilibrium, project, screen, show
from popterm.data import load
from popterm.data.examples import EXAMPLES
from pytest import approx
from samples import FILES


def pickled(thing):
    return pickle.loads(pickle.dumps(thing))


COPIES = pytest.mark.parametrize("copied", [pickled, copy.copy, copy.deepcopy])


@pytest.mark.parametrize("name", EXAMPLES)
def test_every_example_comes_back_the_same(name):
    model = load(f"example:{name}")
    report = show(model)
    assert pickled(model) == copy.deepcopy(model) == model
    assert show(pickled(model)).to_dict() == pickled(report).to_dict() == report.to_dict()


@COPIES
def test_a_copy_keeps_its_baseline(copied):
    """R0 is 2 in the baseline and 1.5 after, so the total settles at half the capacity."""
    halved = build_model(matrix=[[0, "f"], [0.5, 0]], parameters={"f": 4}).with_value("f", 3)
    report = equilibrium(copied(halved), density="beverton-holt", capacity=100)
    assert report.values["total"] == approx(50)


@COPIES
def test_a_copy_of_a_report_keeps_its_warnings(copied):
    report = project([[0, 2], [0.25, 0.5]])
    assert "default-start" in [note.kind for note in copied(report).warnings]


def test_a_copy_cannot_be_changed():
    with pytest.raises(TypeError):
        pickled(load("example:loggerhead")).spec["name"] = "other"


def test_a_database_comes_back_with_its_stages():
    database = load(FILES / "r" / "database-s4.RData")
    assert screen(pickled(database)).to_dict() == screen(database).to_dict()
    assert pickled(database).choice.member("1").labels == database.choice.member("1").labels


def test_other_processes_take_models_and_give_reports_and_errors():
    models = [build_model([[0, 2 * growth**2], [0.5, 0]]) for growth in (1, 2, 3)]
    with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as pool:
        assert [report.values["lambda"] for report in pool.map(eigen, models)] == approx([1, 2, 3])
        with pytest.raises(InputError, match="negative"):
            pool.submit(eigen, [[0, -1], [1, 0]]).result()
