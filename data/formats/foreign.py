"""Formats that are not read, so that a refusal can name them."""

from ...core.errors import InputError

_AS_CSV = "Save the table as CSV or xlsx."
_UNPACK = "Unpack it, and open the file inside."
_COPY = "Copy the table's text, and paste it in the app or into a text file."
_SIGNATURES = {
    b"MATLAB 7.3": ("a MATLAB 7.3 file", "Save it again with save(..., '-v7')."),
    b"\x89HDF": ("an HDF5 file", _AS_CSV),
    b"CDF\1": ("a NetCDF file", _AS_CSV),
    b"Octave-1-": ("in Octave's binary format", "Save it again with save -v7."),
    b"%PDF": ("a PDF", _COPY),
    b"{\\rtf": ("a rich-text document", _COPY),
    b"\x89PNG": ("a PNG picture", "Type its numbers in."),
    b"\xff\xd8\xff": ("a JPEG picture", "Type its numbers in."),
    b"PAR1": ("a Parquet file", _AS_CSV),
    b"ARROW1": ("a Feather file", _AS_CSV),
    b"SQLite format": ("an SQLite database", _AS_CSV),
    b"\0\1\0\0Standard ": ("an Access database", _AS_CSV),
    b"$FL2": ("an SPSS file", _AS_CSV),
    b"<stata_dta>": ("a Stata file", _AS_CSV),
    b"\0" * 12 + b"\xc2\xea\x81\x60": ("a SAS file", _AS_CSV),
    b"\x93NUMPY": ("a NumPy .npy file", "Save it with numpy.savetxt."),
    b"\x80\x04\x95": ("a Python pickle", _AS_CSV),
    b"\x80\x05\x95": ("a Python pickle", _AS_CSV),
    b"7z\xbc\xaf": ("a 7-Zip archive", _UNPACK),
    b"Rar!": ("a RAR archive", _UNPACK),
    b"\x28\xb5\x2f\xfd": ("packed with zstd", _UNPACK),
}
_INSIDE_A_ZIP = {
    b"word/document.xml": ("a Word document", _COPY),
    b"ppt/presentation.xml": ("a PowerPoint file", _COPY),
    b"opendocument.text": ("an OpenDocument text", _COPY),
    b"Index/Document.iwa": ("an Apple Numbers file", _AS_CSV),
    b".npy": ("a NumPy .npz file", "Save the matrix with numpy.savetxt."),
}


def refuse_foreign(content: bytes) -> None:
    if found := _format_of(content):
        raise InputError(f"it is {found[0]}, which popterm does not read. {found[1]}")


def _format_of(content: bytes) -> tuple[str, str] | None:
    for signature, found in _SIGNATURES.items():
        if content.startswith(signature):
            return found
    if content.startswith(b"PK\3\4"):
        if b"xl/workbook." in content or b"opendocument.spreadsheet" in content[:200]:
            return None
        known = (found for name, found in _INSIDE_A_ZIP.items() if name in content)
        is_whole = b"PK\5\6" in content[-66_000:] and b"content.xml" not in content
        return next(known, ("a zip archive", _UNPACK) if is_whole else None)
    if content.startswith(b"\xd0\xcf\x11\xe0"):
        names = ("WordDocument".encode("utf-16-le"), "Workbook".encode("utf-16-le"))
        return (
            ("a Word document", _COPY) if names[0] in content and names[1] not in content else None
        )
    start = content[:2000].removeprefix(b"\xef\xbb\xbf").lstrip().lower()
    if start.startswith((b"<!doctype html", b"<html", b"<table")):
        return "a web page", f"If it came from a download link, fetch the raw file. {_COPY}"
    if start.startswith(b"<?xml"):
        return "a Vortex project" if b"vortex" in start else "an XML file", _AS_CSV
    if start.startswith(b"version https://git-lfs"):
        return "a Git LFS pointer", "Fetch the file that it stands for, with git lfs pull."
    return None
