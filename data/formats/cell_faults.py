"""A workbook's cells that hold an error or an uncomputed formula. python-calamine gives those as
blanks or as 0, so they are looked up apart."""

import io
import re
import zipfile
from collections.abc import Iterator
from itertools import product
from pathlib import PurePosixPath
from xml.etree import ElementTree

from ...core import limits
from .grid import UNCOMPUTED
from .ranges import column_number

# By sheet, the text for each faulty cell's row and column, counted from 0.
Faults = dict[str, dict[tuple[int, int], str]]
# The first and the last of some merged cells.
Merged = tuple[tuple[int, int], tuple[int, int]]
_SUSPECT = re.compile(rb"<(?:\w+:)?f[ >/]|\bt=[\"']e[\"']")


def cell_faults(content: bytes) -> Faults:
    if not content.startswith(b"PK"):
        return _in_xls(content)
    with zipfile.ZipFile(io.BytesIO(content)) as archive:
        if "content.xml" in archive.namelist():
            return _in_ods(archive.read("content.xml"))
        return _in_xlsx(archive) if "xl/workbook.xml" in archive.namelist() else {}


def _local(name: str) -> str:
    return name.rpartition("}")[2]


def _attributes(element: ElementTree.Element) -> dict[str, str]:
    return {_local(name): value for name, value in element.attrib.items()}


def _in_xlsx(archive: zipfile.ZipFile) -> Faults:
    book = archive.read("xl/workbook.xml")
    links = ElementTree.fromstring(archive.read("xl/_rels/workbook.xml.rels"))
    paths = {
        link.get("Id"): str(PurePosixPath("/xl", link.get("Target", "")))[1:] for link in links
    }
    faults, zeros, any_computed = {}, {}, False
    for sheet in map(_attributes, ElementTree.fromstring(book).iterfind(".//{*}sheet")):
        path = paths.get(sheet.get("id"))
        xml = archive.read(path) if path and path in archive.namelist() else b""
        own = faults[sheet["name"]] = {}
        for place, kind, has_formula, value in _cells(xml) if _SUSPECT.search(xml) else ():
            if kind == "e":
                own[place] = value or "#VALUE!"
            elif has_formula and not value and (kind not in ("str", "inlineStr") or value is None):
                own[place] = UNCOMPUTED
            elif has_formula and value == "0":
                zeros.setdefault(sheet["name"], []).append(place)
            elif has_formula:
                any_computed = True
    # Libraries that compute nothing write 0 for every formula, and ask the spreadsheet to do it.
    if not any_computed and re.search(rb"fullCalcOnLoad=[\"'](1|true)", book):
        for name, places in zeros.items():
            faults[name] |= dict.fromkeys(places, UNCOMPUTED)
    return faults


def _cells(xml: bytes) -> Iterator[tuple[tuple[int, int], str, bool, str | None]]:
    """Each cell's place, its type, whether it has a formula, and its stored value."""
    line = 0
    for _, row in ElementTree.iterparse(io.BytesIO(xml)):
        if _local(row.tag) != "row":
            continue
        line, column = int(row.get("r", line + 1)), -1
        for cell in row:
            letters = cell.get("r", "").rstrip("0123456789")
            column = column_number(letters) if letters else column + 1
            inner = {_local(child.tag): "".join(child.itertext()) for child in cell}
            value = inner.get("v", inner.get("is"))
            yield (line - 1, column), cell.get("t", "n"), "f" in inner, value
        row.clear()


def _ods_cells(xml: bytes) -> Iterator[tuple[str, range, range, ElementTree.Element]]:
    """Each cell's sheet, and the rows and columns over which it is repeated."""
    for table in ElementTree.fromstring(xml).iterfind(".//{*}table"):
        name, rows = _attributes(table).get("name", ""), range(0)
        for row in table.iterfind(".//{*}table-row"):
            height, columns = int(_attributes(row).get("number-rows-repeated", 1)), range(0)
            rows = range(rows.stop, rows.stop + height)
            for cell in row:
                width = int(_attributes(cell).get("number-columns-repeated", 1))
                columns = range(columns.stop, columns.stop + width)
                yield name, rows, columns, cell


def _in_ods(xml: bytes) -> Faults:
    faults: Faults = {}
    for name, rows, columns, cell in _ods_cells(xml) if b"formula=" in xml else ():
        said = _attributes(cell)
        shown = "".join(text for part in cell.iterfind("{*}p") for text in part.itertext())
        is_error = re.fullmatch(r"#[A-Z/0]+[!?]?|Err:\d+", shown)
        if "formula" in said and (is_error or not ("value-type" in said or len(cell))):
            own = faults.setdefault(name, {})
            limits.at_most(len(own) + len(rows) * len(columns), limits.ROWS, "faulty cells")
            own |= dict.fromkeys(product(rows, columns), shown or UNCOMPUTED)
    return faults


def ods_merges(content: bytes, sheet: str) -> list[Merged]:
    """python-calamine gives those of other formats only."""
    with zipfile.ZipFile(io.BytesIO(content)) as archive:
        xml = archive.read("content.xml") if "content.xml" in archive.namelist() else b""
    merged = []
    for name, rows, columns, cell in _ods_cells(xml) if b"-spanned=" in xml else ():
        said = _attributes(cell)
        down, across = (int(said.get(f"number-{k}-spanned", 1)) - 1 for k in ("rows", "columns"))
        if name == sheet and (down or across):
            merged.append(((rows[0], columns[0]), (rows[0] + down, columns[0] + across)))
    return merged


def _in_xls(content: bytes) -> Faults:
    import xlrd

    book = xlrd.open_workbook(file_contents=content, logfile=io.StringIO(), ragged_rows=True)
    return {
        sheet.name: {
            (i, j): xlrd.error_text_from_code.get(int(sheet.cell_value(i, j)), "#VALUE!")
            for i in range(sheet.nrows)
            for j, kind in enumerate(sheet.row_types(i))
            if kind == xlrd.XL_CELL_ERROR
        }
        for sheet in book.sheets()
    }
