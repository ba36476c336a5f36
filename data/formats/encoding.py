"""Bytes to text."""

import codecs
import re
import unicodedata

from ...core.errors import InputError, quoted
from ...core.report.notes import Note, note

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_UNLIKELY_IN_A_WORD = re.compile(r"[^\W\d_][†‡ˆ‰‹›˜™ƒ§¤¦¨¬¯¶¸¹³¿¡„‚][^\W\d_]|[^\x00-\x7f]{4}")
_MIXED = "UTF-8 with stray cp1252"
_LEGACY = [
    "cp1252",
    "cp1250",
    "cp1251",
    "cp1253",
    "cp932",
    "gbk",
    "cp949",
    "big5",
    "mac-roman",
    "cp850",
]
_INVISIBLE = dict.fromkeys(map(ord, "\ufeff\u200b\u200e\u200f\u2060\x1a"))


def decode(content: bytes, encoding: str | None = None) -> tuple[str, str]:
    """The text, with \\n for every line end, and the encoding that it was read in."""
    encoding = encoding or _detect(content)
    try:
        text = _mended(content) if encoding == _MIXED else content.decode(encoding)
    except LookupError:
        raise InputError(f"unknown --encoding {quoted(encoding)}. Try utf-8 or cp1252.") from None
    except UnicodeError as error:
        line = content[: getattr(error, "start", 0)].count(b"\n") + 1
        raise InputError(f"line {line} is not {encoding} text. Name another --encoding.") from None
    text = text.rstrip("\0")
    if "\0" in text:
        raise InputError("it is not text, nor a format that popterm reads. Save it as CSV.")
    if not text.isascii():
        text = unicodedata.normalize("NFC", text).translate(_INVISIBLE)
    text = text.replace("\x1a", "")
    if "\r\r\n" in text:
        text = re.sub(r"\r+\n", "\n", text)
    return text.replace("\r\n", "\n").replace("\r", "\n"), encoding


def _detect(content: bytes) -> str:
    for mark, encoding in _MARKS:
        if content.startswith(mark):
            return encoding
    sample = content[:4096]
    even, odd = sample[0::2].count(0), sample[1::2].count(0)
    if max(even, odd) > len(sample) / 8 and min(even, odd) < max(even, odd) / 4:
        return "utf-16-le" if odd > even else "utf-16-be"
    if b"\0" in sample or _decoded(content, "utf-8") is not None:
        return "utf-8"
    if re.search(r"[A-Za-z][\xc0-\u017f]", content.decode("utf-8", "replace")):
        return _MIXED
    # Statistical guesses are poor on short files, so the commonest code pages go first.
    for encoding in ("cp1252", "mac-roman") if b"\n" not in content else ("cp1252",):
        text = _decoded(content, encoding)
        if text is not None and not _UNLIKELY_IN_A_WORD.search(text):
            return encoding
    from charset_normalizer import from_bytes

    lines = b"\n".join(line for line in content[:200_000].splitlines() if not line.isascii())
    guesses = (*(match.encoding for match in from_bytes(lines, cp_isolation=_LEGACY)), *_LEGACY)
    return next((guess for guess in guesses if _decoded(content, guess) is not None), "latin-1")


def _mended(content: bytes) -> str:
    """A UTF-8 file that another program has added to."""
    text = content.decode("utf-8", "surrogateescape")
    return re.sub(
        "[\udc80-\udcff]", lambda m: bytes([ord(m[0]) - 0xDC00]).decode("cp1252", "replace"), text
    )


def _decoded(content: bytes, encoding: str) -> str | None:
    try:
        return content.decode(encoding)
    except UnicodeError:
        return None


def encoding_notes(encoding: str) -> list[Note]:
    if encoding.startswith("utf"):
        return []
    text = f"The file was read as {encoding}. If names look wrong, name another --encoding."
    return [note("encoding", text)]
