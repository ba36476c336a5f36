"""Whether a text is a script, in which language, and which of its lines are code."""

import re
from typing import TYPE_CHECKING

from ....core.formulas.typed_matrix import is_typed

if TYPE_CHECKING:  # kept out of start-up
    from .language import Language

SUFFIXES = (".m", ".r", ".rmd", ".qmd", ".py")
_MAKES_A_MATRIX = r"\[|(?:t *\( *)?(?:np\.|numpy\.)?(?:matrix|array|rbind|cbind|zeros|diag) *\("
_ASSIGNS_A_MATRIX = re.compile(
    rf"(?:^|[;:])[ \t>]*+[A-Za-z_.][\w.]*+[ \t]*+(?:<-|=)\s*+(?:{_MAKES_A_MATRIX})", re.M
)
_PROMPT = re.compile(r"(>{1,3}|\+|\.\.\.|In \[\d+\]:| +\.\.\.:)(?: |$)")
_EVALUATES = re.compile(r"\beval\s*[=:]\s*([TtFf])")
_CHUNK = re.compile(r"\s*```+\s*(\{?\s*[rR]\b.*)?")


def is_script(text: str, suffix: str) -> bool:
    """A lone assignment of a matrix, in a file that is not named as a script, is a typed matrix."""
    if suffix in SUFFIXES:
        return bool(re.search(r"<-|->|=\s*\S", text)) and not _is_bare_matrix(text)
    if len(text) > 200_000 or not _ASSIGNS_A_MATRIX.search(text):
        return False
    return len(_ASSIGNS_A_MATRIX.findall(text)) > 1 or not _is_one_statement(text)


def _is_bare_matrix(text: str) -> bool:
    return bool(re.match(r"\s*(matrix|rbind|cbind)\b", text)) and _is_one_statement(text)


def _is_one_statement(text: str) -> bool:
    """Whether it is a typed matrix whose first bracket closes only at the end."""
    depth, text = 0, text.rstrip("; \t\r\n")
    for bracket in re.finditer(r"[()\[\]]", text):
        depth += 1 if bracket[0] in "([" else -1
        if not depth and bracket.end() < len(text):
            return False
    return is_typed(text)


def language_of(text: str, suffix: str) -> "Language":
    """By the file's name, or else by what only one language has."""
    if suffix not in SUFFIXES:
        code = re.sub(r"(?m)^\s*[%#].*", "", text)
        if re.search(r"<-|\bc\(|```", code):
            suffix = ".r"
        elif re.search(
            r"\b(np|numpy)\.|^[> ]*(import|from|def) |\[\s*\[[^;]*?\]\s*,\s*\[", code, re.M
        ):
            suffix = ".py"
    if suffix == ".py":
        from .python.language import PYTHON

        return PYTHON
    if suffix in (".r", ".rmd", ".qmd"):
        from .r.language import R

        return R
    from .matlab.language import MATLAB

    return MATLAB


def code_in(text: str) -> str:
    """The code of a script, of R Markdown or of a copied console. Each line keeps its number."""
    lines = re.split(r"\r\n|\n|\r", text.replace("\xa0", " "))
    if any(re.match(r"\s*```+\s*\{\s*[rR]\b", line) for line in lines):
        return "\n".join(_in_chunks(lines))
    first = next((line for line in lines if line.strip()), "")
    if first.startswith((">", "In [")) and _PROMPT.match(first):
        return "\n".join(_after_prompts(lines))
    return "\n".join(lines)


def _in_chunks(lines: list[str]) -> list[str]:
    """A chunk that is not evaluated is a comment, by its own option or by the document's."""
    kept, is_in_chunk, is_code, evaluates = [], False, False, True
    for line in lines:
        if fence := _CHUNK.fullmatch(line):
            header = fence[1] or ""
            own = _EVALUATES.search(header)
            is_in_chunk = header.startswith("{")
            is_code = is_in_chunk and (own[1] in "Tt" if own else evaluates)
        elif (own := _EVALUATES.search(line)) and is_in_chunk and line.startswith("#|"):
            is_code = own[1] in "Tt"
        elif own and ("opts_chunk" in line if is_in_chunk else re.match(r"\s+eval:", line)):
            evaluates = own[1] in "Tt"
        kept.append(line if is_code and not fence else "")
    return kept


def _after_prompts(lines: list[str]) -> list[str]:
    """The console's answers are left out. A line without a prompt is code inside open brackets."""
    kept, depth = [], 0
    for line in lines:
        prompt = _PROMPT.match(line)
        code = line[prompt.end() :] if prompt else line if depth > 0 else ""
        depth = max(0, depth + sum(map(code.count, "([")) - sum(map(code.count, ")]")))
        kept.append(code)
    return kept
