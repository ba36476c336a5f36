"""Words as the user's shell must be given them: a POSIX shell, or PowerShell on Windows."""

import re
import shlex
import sys
from collections.abc import Sequence

_PLAIN_ON_WINDOWS = re.compile(r"[\w:/\\][\w:./\\=+-]*|--?[\w-]*")


def shell_line(words: Sequence[str], standard_input: str | None = None) -> str:
    if sys.platform != "win32":
        line = shlex.join(words)
        return line if standard_input is None else f"{line} <<'END'\n{standard_input}END"
    line = " ".join(map(_for_windows, words))
    if standard_input is None:
        return line
    # Windows PowerShell would pipe the text as ASCII.
    return f"$OutputEncoding = [Text.Encoding]::UTF8\n@'\n{standard_input}'@ | {line}"


def _for_windows(word: str) -> str:
    """Double quotes serve cmd as well, but PowerShell acts on $ and ` inside them."""
    if _PLAIN_ON_WINDOWS.fullmatch(word):
        return word
    if not re.search(r'[$`"“”„%]|\\$', word):
        return f'"{word}"'
    return "'" + re.sub("['‘’‚‛]", r"\g<0>\g<0>", word) + "'"
