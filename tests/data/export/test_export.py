import csv
import json
import sys
import zipfile
from html.parser import HTMLParser
from pathlib import Path
from xml.etree import ElementTree

import numpy as np
import pytest
from markdown_it import MarkdownIt
from popterm.core import build_model, run
from popterm.core.directory import analyses_for
from popterm.core.report.figures.page import drawable
from popterm.core.version import VERSION
from popterm.data import load, model_text
from popterm.data.export.pictures import picture
from popterm.data.sessions.files import save_session
from popterm.data.sessions.session import Entry, Session
from python_calamine import CalamineWorkbook

NAMES = ["=1+1", "<b>", "a|b", "50%_x", "_$x^2$*y*"]


class Texts(HTMLParser):
    def __init__(self, page):
        super().__init__()
        self.texts, self.tags = [], set()
        self.feed(page)

    def handle_starttag(self, tag, attributes):
        self.tags.add(tag)

    def handle_data(self, data):
        self.texts.append(data)


@pytest.fixture
def exported(command):
    model = build_model(np.full((5, 5), 0.2), stages=NAMES, name="<b>|#")
    Path("m.toml").write_text(model_text(model), encoding="utf-8")

    def export(extension, *words, analysis="eigen"):
        assert command(analysis, "m.toml", "-o", f"out.{extension}", *words) == (0, "", "")
        return Path(f"out.{extension}")

    return export


@pytest.mark.parametrize(("extension", "separator"), [("csv", ","), ("tsv", "\t")])
def test_delimited_text_is_no_formula_and_reads_back(exported, extension, separator):
    path = exported(extension, analysis="show")
    header = next(csv.reader(path.read_text().splitlines(), delimiter=separator))
    assert header[1:] == [" =1+1", *NAMES[1:]]
    assert (list(load(path).labels), load(path).value("a[1,2]")) == (NAMES, 0.2)


def test_names_stay_text_in_json_toml_text_and_xlsx(exported):
    assert json.loads(exported("json").read_text())["tables"]["stages"]["index"] == NAMES
    assert list(load(exported("toml")).labels) == NAMES
    assert all(name in exported("txt").read_text() for name in NAMES)
    book = CalamineWorkbook.from_path(exported("xlsx"))
    assert book.sheet_names == ["stages", "eigenvalues", "values"]
    assert [row[0] for row in book.get_sheet_by_name("stages").to_python()[1:]] == NAMES


def test_names_stay_text_in_markdown_and_html(exported):
    rendered = (
        MarkdownIt("commonmark")
        .enable("table")
        .render(exported("md", analysis="perturb").read_text())
    )
    for page in (Texts(rendered), Texts(exported("html", analysis="perturb").read_text())):
        assert set(NAMES) <= set(page.texts) and not page.tags & {"b", "em"}


def test_names_stay_text_in_latex(exported):
    text = exported("tex", "--table", "stages").read_text()
    for cell in ("=1+1", r"\textless{}b\textgreater{}", r"a\textbar{}b", r"50\%\_x"):
        assert f"\n{cell} & 0.2 & 1 \\\\" in text


def test_pictures(exported):
    texts = {node.text for node in ElementTree.parse(exported("svg", analysis="project")).iter()}
    assert set(NAMES) <= texts
    assert exported("png").read_bytes().startswith(b"\x89PNG")
    assert exported("pdf", "--view", "complex plane").read_bytes().startswith(b"%PDF")


@pytest.mark.parametrize("analysis", ["show", "project", "eigen", "perturb"])
def test_a_name_that_xml_cannot_hold_leaves_an_svg_that_parses(analysis):
    stages = ["young\uffff", "old\ufffe\x0b"]
    model = build_model({"name": "a\uffff", "stages": stages, "matrix": [[0, 2], [0.3, 0.5]]})
    svg = picture(drawable(run(analysis, model).charts), "svg", caption=stages)
    assert "young?" in " ".join(ElementTree.fromstring(svg).itertext())


@pytest.mark.parametrize("name", ["shark", "mice", "seven-patches", "nurse-plants"])
def test_every_kind_of_chart_becomes_a_picture(name):
    model, drawn = load(f"example:{name}"), {}
    for analysis in analyses_for(model):
        if analysis.name != "sweep" or name == "shark":
            quick = {"runs": 2} if "runs" in analysis.declared else {}
            drawn |= {
                (analysis.name, type(c)): c for c in run(analysis.name, model, **quick).charts
            }
    svg = picture(list(drawn.values()), "svg").decode()
    assert svg.count('id="axes_') >= len(drawn)


@pytest.mark.parametrize(
    ("words", "message"),
    [
        ("-o x.doc", "must end in"),
        ("-o x.csv --table stage", "Did you mean 'stages'"),
        ("-o no/x.csv", "could not be written"),
        ("-o m.csv", "is the file that this work was read from"),
    ],
)
def test_refusals(command, words, message):
    Path("m.csv").write_text("0,2\n0.5,0\n")
    status, _, err = command("eigen", "m.csv", *words.split())
    assert status == 2 and message in err
    assert Path("m.csv").read_text() == "0,2\n0.5,0\n"


def test_without_matplotlib_pictures_are_refused_and_html_has_text(command, monkeypatch):
    monkeypatch.setitem(sys.modules, "matplotlib", None)
    assert "[figures]" in command("eigen", "example:mice", "-o", "x.png")[2]
    assert command("eigen", "example:mice", "-o", "x.html")[0] == 0
    assert "█" in Path("x.html").read_text()


@pytest.mark.parametrize("extension", ["md", "html"])
def test_a_session_report_holds_models_options_seeds_and_results(command, extension):
    rhino = Entry(load("example:rhino"), seed=4321).with_options("pva", {"runs": 300})
    save_session(Session((rhino, Entry(load("example:chipmunk"))), 1, "eigen"), "s.json")
    assert command("report", "s.json", "-o", f"r.{extension}")[0] == 0
    text = Path(f"r.{extension}").read_text()
    for part in (
        f"popterm {VERSION}",
        "seed = 4321",
        "in 300 runs",
        "birth = 0.14",
        "λ = 1.1827",
    ):
        assert part in text
    assert "http" not in text


def test_a_command_takes_a_sessions_options_and_seed(command):
    rhino = Entry(load("example:rhino"), seed=4321).with_options("pva", {"runs": 300})
    save_session(Session((rhino,)), "s.json")
    options = json.loads(command("pva", "s.json", "--steps", "5", "--json")[1])["options"]
    assert (options["seed"], options["runs"], options["steps"]) == (4321, 300, 5)


def test_one_table_or_view_goes_to_standard_output(command):
    assert command("show", "[0 2; 0.25 0.5]", "--table", "matrix")[1].endswith(",0.25,0.5\n")
    assert "Stable stage distribution" in command("eigen", "example:mice", "--view", "structure")[1]
    assert command("report", "example:chipmunk")[1].startswith("# Report on Chipmunk\n")


@pytest.mark.parametrize("ending", ["md", "html", "tex", "json", "txt", "svg", "xlsx", "csv"])
def test_an_export_carries_the_warnings(command, ending):
    _, _, errors = command("project", "[1.1]", "-o", f"out.{ending}")
    content = Path(f"out.{ending}").read_bytes()
    if ending == "xlsx":
        content = zipfile.ZipFile("out.xlsx").read("xl/sharedStrings.xml")
    assert (b"starts with 10" in content) == (ending != "csv")
    assert ("starts with 10" in errors) == (ending == "csv")


def test_a_command_prints_warnings_under_its_reading(command):
    assert command("project", "[1.1]", "--steps", 0)[1].split("\n")[2].startswith("Warning: Each")
