import bz2
import gzip
import struct
import tracemalloc
from pathlib import Path

import numpy as np
import pytest
import rdata
import samples
from popterm.core import InputError, eigen, ltre, screen, trend
from popterm.data import load
from popterm.data.formats import r_values
from popterm.data.formats.packing import is_packed, unpacked
from popterm.data.formats.r_serial import read_r
from pytest import approx

FILES = samples.FILES / "r"
A = [[0, 2], [0.25, 0.5]]
databases = pytest.mark.parametrize("name", ["database-list.RData", "database-s4.RData"])


def content(name):
    raw = (FILES / name).read_bytes()
    return unpacked(raw) if is_packed(raw) else raw


@pytest.mark.parametrize(
    "name", [*sorted(p.name for p in FILES.glob("matrix-*")), "workspace.RData", "parts.rds"]
)
def test_a_matrix_written_by_r(name):
    model = load(FILES / name)
    assert (model.labels, model.life_cycle.matrix.tolist()) == (("young", "groß"), A)


def test_lists_arrays_and_workspaces_of_several():
    assert screen(load(FILES / "list.rds")).tables["matrices"].to_pandas()[
        "lambda"
    ].to_dict() == approx({"wet": 1, "dry": 2})
    assert load(FILES / "array.rds", pick="2").life_cycle.matrix.tolist() == [[0, 4], [1, 0]]
    with pytest.raises(InputError, match=r"several objects: A; rates.*sheet="):
        load(FILES / "two.RData")
    assert load(FILES / "two.RData", sheet="rates").kind == "table"


@pytest.mark.filterwarnings("ignore")
def test_a_data_frame_agrees_with_rdata():
    theirs = rdata.read_rds(FILES / "frame.rds")
    ours = r_values.data_frame(read_r(content("frame.rds"))[""])
    for name in ("id", "label", "site", "s", "f", "name"):
        assert ours[name] == theirs[name].astype(object).where(theirs[name].notna(), None).tolist()
    assert load(FILES / "frame.rds").spec["rows"][1] == (
        2,
        6,
        "a",
        0.5,
        "NA",
        "FALSE",
        "2024-02-29",
        "x",
    )
    assert load(FILES / "frame.rds").spec["rows"][2][3] == 1.234


@pytest.mark.filterwarnings("ignore")
def test_a_database_agrees_with_rdata():
    theirs = rdata.read_rda(FILES / "database-list.RData")["db"]
    for ours, entry in zip(
        load(FILES / "database-list.RData").records.matrices, theirs["mat"], strict=True
    ):
        np.testing.assert_array_equal(ours, [np.asarray(part) for part in entry.values()])


@databases
def test_a_database_is_screened_with_its_problems_flagged(name):
    found = screen(load(FILES / name)).tables["matrices"].to_pandas()
    assert found["lambda"].tolist() == approx(
        [1, 1.5, (1 + 17**0.5) / 4, np.nan, np.nan, 1.25], nan_ok=True
    )
    assert found["R0"].loc[[2, 6]].tolist() == approx([3, 1.5])
    assert found["problem"].dropna().to_dict() == {4: "missing entries", 5: "negative entries"}
    assert list(screen(load(FILES / name, where="species~poa")).tables["matrices"].index) == [5, 6]


@databases
def test_a_matrix_or_a_study_is_taken_from_a_database(name, command):
    one = load(FILES / name, pick="2")
    assert (one.name, one.labels, one.life_cycle.split) == (
        "Mus exemplum #2",
        ("young", "groß"),
        "given",
    )
    study = load(FILES / name, where=["species=Mus exemplum", "MatrixComposite=Individual"])
    assert list(ltre(study).tables["fit"].index) == ["2001", "2002"]
    assert eigen(load(FILES / name, where="SpeciesAuthor=Poa_bona")).values["lambda"] == 1.25
    assert "missing entries" in command("eigen", FILES / name, "--pick", "4")[2]


@pytest.mark.parametrize(
    "name",
    ["database-s4.RData", "database-list.RData", "workspace.RData", "frame.rds", "array.rds"],
)
def test_damaged_files_give_a_model_or_an_input_error(name):
    rng, whole, refused = np.random.default_rng(1), content(name), 0
    for _ in range(400):
        broken = bytearray(whole[: rng.integers(len(whole))] if rng.random() < 0.1 else whole)
        for place in rng.integers(8, max(9, len(broken)), rng.integers(1, 4)):
            broken[place : place + 1] = [
                rng.choice([0, 1, 2, 13, 14, 16, 19, 127, 238, 254, 255, rng.integers(256)])
            ]
        Path("x.rds").write_bytes(broken)
        try:
            assert load("x.rds").kind
        except InputError:
            refused += 1
    assert 0 < refused < 400


HEADER = b"X\n" + struct.pack(">3i", 2, 0, 0)


@pytest.mark.parametrize(
    ("make", "words"),
    [
        (lambda: gzip.compress(bytes(60_000_000), 9), "unpacks past the limit"),
        (lambda: bz2.compress(bytes(1_000_000)) * 900, "unpacks past the limit"),
        (lambda: HEADER + struct.pack(">2i", 19, 1) * 100_000, "nesting"),
        (lambda: HEADER + struct.pack(">2i", 14, 2**31 - 1), "damaged"),
        (lambda: (FILES / "matrix-v3-xz.rds").read_bytes()[:-30], "cut off"),
        (lambda: b"1\n" * 1_000_100, "too many rows"),
        (lambda: b"1," * 20_000 + b"\n", "too many columns"),
    ],
)
def test_files_past_a_limit_are_refused_in_little_memory(make, words):
    Path("big").write_bytes(make())
    tracemalloc.start()
    try:
        with pytest.raises(InputError, match=f"big: .*{words}"):
            load("big")
        assert tracemalloc.get_traced_memory()[1] < 70_000_000
    finally:
        tracemalloc.stop()


def test_dates_times_and_large_integers_keep_their_meaning():
    model = load(FILES / "times.rds")
    assert model.study.columns == ("fread", "clock", "parts", "since (weeks)", "big")
    assert model.spec["rows"][1] == ("2021-03-01", *["2020-01-01T12:30:00"] * 2, 2, 6)
    assert "nested" in samples.said(model, "warning")
    assert trend(load(FILES / "ts.rds")).values["mu"] == approx(np.log(2))


def test_the_declared_encoding_holds_for_unmarked_texts():
    def text(raw):
        return struct.pack(">ii", 9, len(raw)) + raw

    head = b"X\n" + struct.pack(">iiii", 3, 0, 0, 6) + b"CP1250"
    strings = struct.pack(">ii", 16, 1) + text("mláďě".encode("cp1250"))
    assert read_r(head + strings)[""].data == ["mláďě"]


def test_the_classes_of_the_matrix_package():
    whole = np.array([[0, 2, 3], [0.25, 0.5, 0], [0, 0.1, 0.9]])
    expected = dict.fromkeys(("columns", "rows", "triplets", "dense", "frame"), whole)
    expected |= dict.fromkeys(("lower", "packed"), np.tril(whole))
    expected |= {"symmetric": whole + whole.T, "diagonal": np.diag([0.5, 0.25, 0.1])}
    found = samples.member_matrices(load(FILES / "classes.rds"))
    assert found == {name: matrix.tolist() for name, matrix in expected.items()}


def test_a_list_of_stage_tables():
    assert screen(load(FILES / "stage-tables.rds")).values["count"] == 2
    assert samples.matrix_of(load(FILES / "stage-tables.rds", pick="short")) == [[1, 2], [0.5, 0]]


def test_a_workspace_offers_only_what_can_be_opened():
    model = load(FILES / "clutter.RData")
    assert (samples.matrix_of(model), model.initial.tolist()) == (A, [40, 10])
    assert samples.matrix_of(load(FILES / "clutter.RData", sheet="U,F")) == A
    with pytest.raises(InputError) as refusal:
        load(FILES / "clutter.RData", sheet="zzz")
    assert str(refusal.value).endswith("Choose from: U, F, A.")


def _vector(kind, data, count):
    return struct.pack(">ii", kind, count) + data


def test_a_long_list_whose_items_differ_in_their_numbers_or_in_more():
    def item(numbers, word):
        text = _vector(16, struct.pack(">ii", 0x40009, len(word)) + word.encode(), 1)
        reals = _vector(14, np.array(numbers, ">f8").tobytes(), len(numbers))
        return _vector(19, reals + text + reals, 3)

    items = [([k, -k] + [0.5] * (k // 30), "abc" if k % 17 else "abd") for k in range(70)]
    header = b"X\n" + struct.pack(">iii", 2, 0, 0)
    found = read_r(header + _vector(19, b"".join(item(*one) for one in items), 70))[""].data
    assert len(found) == 70
    assert [(one.data[2].data.tolist(), *one.data[1].data) for one in found] == items
