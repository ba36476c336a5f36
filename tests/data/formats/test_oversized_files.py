"""A small file that stands for a huge one is refused before the memory or the time is taken."""

import resource
import struct
import subprocess
import zipfile
from pathlib import Path

import pytest
from samples import FILES
from scipy.io import savemat
from scipy.sparse import csc_matrix
from terminal import POPTERM

MEMORY, SECONDS = 900_000_000, 20
ONE_THREAD = {"OPENBLAS_NUM_THREADS": "1"}  # Each thread reserves address space.


def capped():
    resource.setrlimit(resource.RLIMIT_AS, (MEMORY, MEMORY))
    resource.setrlimit(resource.RLIMIT_CPU, (SECONDS, SECONDS))


def refusal(name):
    run = subprocess.run(
        [POPTERM, "eigen", name], capture_output=True, text=True, preexec_fn=capped, env=ONE_THREAD
    )
    assert run.returncode == 2, run.stderr
    return run.stderr


def ods_row(rows, columns, content='office:value-type="float" office:value="1">'):
    return (
        f'<table:table-row table:number-rows-repeated="{rows}"><table:table-cell '
        f'table:number-columns-repeated="{columns}" {content}</table:table-cell></table:table-row>'
    )


@pytest.mark.parametrize(
    "rows",
    [
        ods_row(1_000_000, 16_000),
        ods_row(19_000, 1_000),
        ods_row(90_000, 16_000, ">") + ods_row(1, 1_000),
        ods_row(9_000, 9, f'office:value-type="string"><text:p>{"x" * 50_000}</text:p>'),
        ods_row(1, 1, 'office:value-type="string"><text:p><text:s text:c="2000000000"/></text:p>'),
    ],
    ids=["every cell", "within the limit on cells", "far off", "long texts", "spaces"],
)
def test_an_ods_file_of_repeated_cells(rows):
    sample = next(FILES.rglob("*.ods"))
    with zipfile.ZipFile(sample) as old, zipfile.ZipFile("a.ods", "w", zipfile.ZIP_DEFLATED) as new:
        for name in old.namelist():
            more = f"{rows}</table:table>".encode()
            new.writestr(name, old.read(name).replace(b"</table:table>", more, 1))
    assert "limit" in refusal("a.ods")


def test_sparse_matrices_that_are_too_many_or_too_large():
    savemat("many.mat", {f"A{k}": csc_matrix((2000, 2000)) for k in range(60)})
    savemat("old.mat", {"A": csc_matrix((3, 3))}, format="4")
    content = Path("old.mat").read_bytes().replace(struct.pack("d", 3), struct.pack("d", 2e9))
    Path("old.mat").write_bytes(content)
    assert "too many cells" in refusal("many.mat") and "too many stages" in refusal("old.mat")


@pytest.mark.parametrize(
    ("stages", "rest", "words"),
    [
        (2, "\n" * 60_000_000, "line 45"),
        (2, ("p," + "1," * 26 + "\n") * 800_000, "too many populations"),
        (9_000, "", "too many stages"),
        (1_000, ("p," + "1," * 26 + "\n") * 1_000 + "Migration\n", "too many cells"),
        (2, "1," * 30_000_000, "line 45"),
    ],
    ids=["blank lines", "populations", "stages", "both", "one line"],
)
def test_a_large_ramas_file(stages, rest, words):
    header = ["Metapopulation input file (5.1)", *[""] * 8, f"{stages} FALSE", *[""] * 35]
    Path("a.mp").write_text("\n".join(header) + rest)
    assert words in refusal("a.mp")
