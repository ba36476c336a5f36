"""One number as people type it, where the app asks for just one."""

import re

from ...core.errors import InputError, quoted
from ...core.report.words import exact

_ONE_NUMBER = re.compile(r"([-+]?\d*(?:[.,]\d+)?(?:[eE][-+]?\d+)?) ?(%?)")
_IN_THOUSANDS = re.compile(r"[-+]?[1-9]\d{0,2}(,\d{3})+")


def single_number(text: str, *, is_whole: bool = False) -> str:
    """A decimal comma or a percentage as a plain number. A fraction or a formula stays as it is.

    1,200 is thousands where the number `is_whole`, and is otherwise refused.
    """
    text = text.strip()
    if _IN_THOUSANDS.fullmatch(text):
        if is_whole or text.count(",") > 1:
            return text.replace(",", "")
        raise InputError(
            f"{quoted(text)} could mean two numbers. Type {text.replace(',', '')} or "
            f"{text.replace(',', '.')}."
        )
    match = _ONE_NUMBER.fullmatch(text)
    if not match or not re.match(r"[-+]?[.,]?\d", text):
        return text
    number = match[1].replace(",", ".")
    return exact(float(f"{float(number) / 100:.15g}")) if match[2] else number
