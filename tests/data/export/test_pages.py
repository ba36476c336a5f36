"""Pictures and LaTeX as they come out on a page."""

import re
import shutil
import subprocess
from pathlib import Path

import numpy as np
import pytest
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.image import imread
from matplotlib.path import Path as Outline
from popterm.core import build_model, run
from popterm.core.report.blocks import Table
from popterm.core.report.charts import Diagram, LineChart, Series
from popterm.core.report.figures.page import sheet
from popterm.data import load
from popterm.data.export import tables_as

AWKWARD = ["≥ 5 cm", "♀ adult", "♂", "α plot", "mláďě", "żółw ą", "m² ≤ µ", "龜", '"a" & `b`_1%']


def laid_out(chart):
    figure = sheet([[chart]])
    FigureCanvasAgg(figure).draw()
    return figure.axes[0]


def dense_life_cycle():
    rates = np.random.default_rng(1).uniform(0.01, 0.15, (2, 5, 5))
    return Diagram("t", tuple(f"a stage with a long name {k}" for k in range(5)), *rates)


@pytest.mark.parametrize("name", ["loggerhead", "shark", "invasive-plant", None])
def test_no_arrow_of_a_life_cycle_strikes_a_label(name):
    charts = run("show", load(f"example:{name}")).charts if name else [dense_life_cycle()]
    chart = next(chart for chart in charts if isinstance(chart, Diagram))
    axes = laid_out(chart)
    lines = [line.get_xydata() for line in axes.lines if len(line.get_xydata()) > 1]
    lines += [[arrow.xy, arrow.xyann] for arrow in axes.texts if not arrow.get_text()]
    labels = [text.get_window_extent() for text in axes.texts if text.get_text()]
    arrows = np.count_nonzero(chart.survival) + np.count_nonzero(chart.reproduction)
    assert len(labels) == len(chart.stages) + arrows
    for line in lines:
        outline = Outline(axes.transData.transform(line))
        assert not any(outline.intersects_bbox(box, filled=False) for box in labels)


def test_an_ltre_fits_a_page_and_a_pdf_takes_more(command):
    assert command("show", "example:shark", "--view", "schedules", "-o", "many.pdf")[0] == 0
    assert command("ltre", "example:rotifers", "-o", "ltre.png")[0] == 0
    assert imread("ltre.png").shape[:2] == (10 * 150, 7.5 * 150)
    boxes = re.findall(rb"MediaBox \[ 0 0 ([\d.]+) ([\d.]+)", Path("many.pdf").read_bytes())
    assert len(boxes) > 1 and all(
        float(width) <= 595 and float(height) <= 792 for width, height in boxes
    )


def test_a_pictured_probability_ends_at_1():
    series = Series("risk", np.arange(3), np.array([0, 0.5, 1]))
    assert laid_out(LineChart("t", (series,), from_zero=True)).get_ylim() == (0, 1)


def test_latex_is_ascii_or_says_how_to_set_the_rest():
    text = tables_as("tex", {"": Table.of("t", AWKWARD[:4], {"λ": [1, 2, 3, 4]})})
    assert text.isascii() and r"$\geq$ 5 cm & 1" in text and r"$\alpha$ plot & 4" in text


def test_a_long_or_wide_table_is_cut_into_parts_and_loses_no_cell():
    data = np.arange(101 * 20).reshape(101, 20) + 0.5
    text = tables_as("tex", {"": Table("t", range(101), range(20), data)})
    assert sorted(map(float, re.findall(r"\d+\.5", text))) == data.ravel().tolist()
    assert max(part.count(r"\\") for part in text.split(r"\begin{table}")) <= 36


@pytest.mark.skipif(not shutil.which("pdflatex"), reason="pdflatex is not installed")
def test_pdflatex_sets_the_exports_within_the_page():
    model = build_model(np.full((9, 9), 0.1), stages=AWKWARD)
    reports = [run("show", model), run("project", model, steps=100), run("perturb", model)]
    reports += [run("ltre", load("example:rotifers")), run("screen", load("example:rotifers"))]
    for k, report in enumerate(reports):
        Path(f"{k}.tex").write_text(tables_as("tex", report.tables, report.notes), "utf-8")
    body = "".join(rf"\input{{{k}}}\clearpage" for k in range(len(reports)))
    Path("all.tex").write_text(
        rf"\documentclass{{article}}\begin{{document}}{body}\end{{document}}"
    )
    done = subprocess.run(["pdflatex", "-halt-on-error", "all"], capture_output=True, input=b"")
    log = done.stdout.decode(errors="replace")
    assert done.returncode == 0 and "Overfull" not in log and "too large" not in log, log
