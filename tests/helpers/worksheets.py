"""Random models written on random worksheets, with what each should be read as."""

import csv
import io
from dataclasses import dataclass, field
from pathlib import Path

import numpy as np
import xlsxwriter

STAGES = ["egg", "larva", "young adult", "small", "big", "seed", "Jungtier", "cría", "J", "A"]
TITLES = ["Newts", "Table 2", "Our data, spring", "Population model", "Site B", "2019"]
LIFE_HEADERS = [
    ("age", "lx", "mx"),
    ("x", "l(x)", "m(x)"),
    ("Edad", "Supervivientes", "Fecundidad"),
    ("Idade", "lx", "Fecundidade"),
    ("Âge", "Survivants", "Fécondité"),
    ("Alter", "Überlebende", "Nachkommen"),
    ("Leeftijd", "Overlevenden", "Jongen"),
]
STAGE_HEADERS = [
    ("stage", "survival", "duration", "fecundity"),
    ("Estadio", "Supervivencia", "Duración", "Fecundidad"),
    ("Estágio", "Sobrevivência", "Duração", "Fecundidade"),
    ("Stade", "Survie", "Durée", "Fécondité"),
    ("Stadium", "Überleben", "Dauer", "Fertilität"),
    ("stage", "overleving", "duur", "jongen"),
]


@dataclass
class Written:
    """`pieces` are rectangles of cells, which go one under another or side by side. `matrices` are
    what must come back, or else `counts`."""

    pieces: list
    matrices: list = field(default_factory=list)
    counts: list | None = None
    sds: np.ndarray | None = None


def life_cycle(rng, size):
    """Survival and fertility, to two decimals."""
    survival = np.diag(rng.uniform(0.1, 0.5, size - 1), -1)
    survival += np.diag(rng.uniform(0.05, 0.45, size) * (rng.random(size) < 0.6))
    survival[0, 0] = 0
    fertility = np.zeros((size, size))
    fertility[0, 1:] = rng.uniform(0.2, 9, size - 1) * (rng.random(size - 1) < 0.7)
    fertility[0, -1] = rng.uniform(0.2, 40)
    return survival.round(2), fertility.round(2)


def framed(matrix, names, labelling, blank=0):
    rows = [[cell or blank for cell in row] for row in matrix.tolist()]
    if labelling in ("both", "rows"):
        rows = [[name, *row] for name, row in zip(names, rows, strict=True)]
    header = {"both": [["", *names]], "header": [list(names)]}
    return [*header.get(labelling, []), *rows]


def _start(rng):
    size = int(rng.integers(2, 6))
    names = rng.choice(STAGES, size, replace=False).tolist()
    return size, names, rng.choice(["both", "both", "header", "rows", "none"])


def one_matrix(rng):
    size, names, labelling = _start(rng)
    matrix = sum(life_cycle(rng, size))
    blank = rng.choice(["", "-", "0"]) if labelling == "both" else 0
    rows = framed(matrix, names, labelling, blank)
    if labelling == "both" and rng.random() < 0.2:
        rows.insert(1, ["", *["per year"] * size])
    return Written([rows], [matrix])


def parts(rng):
    size, names, labelling = _start(rng)
    survival, fertility = life_cycle(rng, size)
    titles = [("U", "F", "A"), ("matU", "matF", "matA"), ("Survival", "Fertility", "Projection")]
    each = zip(titles[rng.integers(3)], (survival, fertility, survival + fertility), strict=True)
    pieces = [[[title], *framed(matrix, names, labelling)] for title, matrix in each]
    return Written(pieces[: rng.integers(2, 4)], [survival + fertility])


def mean_and_sd(rng):
    size, names, labelling = _start(rng)
    matrix = sum(life_cycle(rng, size))
    sds = (0.2 * matrix).round(3)
    each = (("Mean", matrix), (rng.choice(["SD", "Standard deviation"]), sds))
    return Written([[[t], *framed(m, names, labelling)] for t, m in each], [matrix], sds=sds)


def years(rng):
    size, names, labelling = _start(rng)
    matrices = [sum(life_cycle(rng, size)) for _ in range(rng.integers(2, 4))]
    titles = [["wet", "dry", "burnt"], [2015, 2016, 2017]][rng.integers(2)]
    pieces = [[[t], *framed(m, names, labelling)] for t, m in zip(titles, matrices, strict=False)]
    return Written(pieces, matrices)


def transitions(rng):
    size, names, _ = _start(rng)
    matrix = sum(life_cycle(rng, size))
    rows = [[names[j], names[i], matrix[i, j]] for j, i in np.argwhere(matrix.T)]
    return Written([[["from", "to", "value"], *rows]], [matrix])


def matrix_rows(rng):
    size = int(rng.integers(2, 4))
    matrices = [sum(life_cycle(rng, size)) for _ in range(rng.integers(2, 6))]
    header = [f"a{i + 1}{j + 1}" for i in range(size) for j in range(size)]
    cells = [matrix.ravel().tolist() for matrix in matrices]
    if rng.random() < 0.5:
        typed = ("; ".join(" ".join(map(str, row)) for row in m.tolist()) for m in matrices)
        header, cells = ["Mx"], [[f"[{text}]"] for text in typed]
    return Written([[["year", *header], *([2001 + k, *c] for k, c in enumerate(cells))]], matrices)


def life_tables(rng):
    header, ages = LIFE_HEADERS[rng.integers(len(LIFE_HEADERS))], int(rng.integers(3, 7))
    written = Written([])
    for title in ["grazed", "fenced"][: rng.integers(1, 3)]:
        alive = np.append(1000, np.sort(rng.choice(np.arange(10, 990), ages - 1, False))[::-1])
        mx = np.append(0, rng.uniform(0.5, 5, ages - 1).round(1))
        lx = alive / 1000 if header[1][0] == "l" else alive
        rows = zip(range(ages), lx.tolist(), mx.tolist(), strict=True)
        written.pieces.append([[title], list(header), *map(list, rows)])
        matrix = np.diag(alive[1:] / alive[:-1], -1)
        matrix[0, :-1] = alive[1:] / alive[:-1] * mx[1:]
        written.matrices.append(matrix)
    return written


def stage_table(rng):
    size, names, _ = _start(rng)
    p, d = rng.uniform(0.2, 0.9, size).round(2), rng.integers(1, 9, size)
    f = np.append(0, rng.uniform(0.2, 30, size - 1).round(1))
    moving = p**d * (1 - p) / (1 - p**d)
    matrix = np.diag(p - moving) + np.diag(moving[:-1], -1)
    matrix[0] += f
    rows = map(list, zip(names, p.tolist(), d.tolist(), f.tolist(), strict=True))
    return Written([[list(STAGE_HEADERS[rng.integers(len(STAGE_HEADERS))]), *rows]], [matrix])


def series(rng):
    counts = rng.integers(5, 900, rng.integers(3, 12)).tolist()
    header = [["Year", "N"], ["año", "conteo"], ["Jahr", "Anzahl"], ["year", "lions"]]
    rows = [[1990 + k, count] for k, count in enumerate(counts)]
    return Written([[header[rng.integers(4)], *rows]], counts=counts)


WRITERS = (
    *(one_matrix, parts, mean_and_sd, years, transitions, matrix_rows),
    *(life_tables, stage_table, series),
)


def neighbour(rng):
    """What else people keep on a sheet. Each number is unlike any in a model."""
    odd = (rng.uniform(1, 60, 12).round(2) + 0.0007).round(4).tolist()
    return [
        [["checked by hand"]],
        [["lambda", odd[0]]],
        [["R0", odd[0]], ["T", odd[1]]],
        [["growth rate"], [odd[0]]],
        [["weights"], *([value] for value in odd[:3])],
        [["plot", "rain", "pH"], ["north", *odd[:2]], ["south", *odd[2:4]]],
        [["step", "young", "old", "all"], *([k, *odd[3 * k : 3 * k + 3]] for k in range(4))],
    ][rng.integers(7)]


def laid_out(rng, pieces):
    """The cells by row and column, and the places of the neighbours' numbers."""
    cells, strays = {}, []

    def put(rows, top, left):
        own = {(top + i, left + j): c for i, row in enumerate(rows) for j, c in enumerate(row)}
        cells.update(own)
        return own

    def edge(axis):
        return 1 + max(place[axis] for place in cells)

    top, left = rng.integers(0, 3, 2).tolist()
    if rng.random() < 0.5:
        put([[rng.choice(TITLES)]], top, rng.integers(0, left + 1))
        top += rng.integers(2, 4) if len(pieces[0][0]) == 1 else rng.integers(1, 3)
    beside, gap = rng.random() < 0.4, rng.integers(0, 3)
    put(pieces[0], top, left)
    for piece in pieces[1:]:
        put(piece, *((top, edge(1) + max(gap, 1)) if beside else (edge(0) + gap, left)))
    for is_beside in rng.permutation([True, False])[: rng.integers(0, 3)]:
        at = (top + rng.integers(0, 3), edge(1) + 1) if is_beside else (edge(0) + 1, left)
        strays += [place for place, c in put(neighbour(rng), *at).items() if isinstance(c, float)]
    return cells, strays


def saved(rng, cells):
    height, width = (1 + max(place[axis] for place in cells) for axis in (0, 1))
    rows = [[cells.get((i, j), "") for j in range(width)] for i in range(height)]
    separator = rng.choice([",", ";", "\t", "xlsx"], p=[0.4, 0.25, 0.25, 0.1])
    if separator == "xlsx":
        with xlsxwriter.Workbook("sheet.xlsx") as book:
            sheet = book.add_worksheet()
            for i, row in enumerate(rows):
                sheet.write_row(i, 0, row)
        return "sheet.xlsx"
    mark, text = "," if separator == ";" else ".", io.StringIO()
    csv.writer(text, delimiter=str(separator)).writerows(
        [f"{c:.10g}".replace(".", mark) if isinstance(c, float) else c for c in row] for row in rows
    )
    Path("sheet.csv").write_text(text.getvalue(), encoding="utf-8", newline="")
    return "sheet.csv"
