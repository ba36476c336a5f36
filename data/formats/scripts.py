"""The literal matrices in a MATLAB, R or Python script. It is parsed, and never run."""

import re
from collections.abc import Iterator
from contextlib import suppress
from typing import Any

import numpy as np

from ...core.errors import InputError
from ...core.fields import as_entry, freeze, split_commas
from ...core.formulas.scope import Scope, names_in, needed_for
from ...core.formulas.typed_matrix import is_typed, transposed, typed_matrix
from ...core.report.notes import warning
from .variables import Numeric, Typed, Unread, Variable

_NAME = r"[A-Za-z_.][\w.]*"
_LITERAL = r"(?:t\s*\(\s*)?(?:\[|(?:np\.|numpy\.)?(?:matrix|array|rbind|cbind)\s*\()"
_ASSIGNS_A_MATRIX = re.compile(rf"(?:^|;)[ \t>]*{_NAME}\s*(?:<-|=)\s*{_LITERAL}", re.M)
_ASSIGNMENT = re.compile(rf"({_NAME})\s*(?:<<?-|=(?!=))\s*(.*)", re.S)
# A name on the left of an assignment, with any index, or as the variable of a loop.
_CHANGE = re.compile(
    rf"(?<![\w.])({_NAME})\s*(?:[(\[][^=\n]*?[)\]]\s*)?(?:<<?-|[-+*/]?=(?!=)|\sin\s)|->\s*({_NAME})"
)
_LABELLING = re.compile(rf"(?:row|col|dim)names\s*\(\s*({_NAME})\s*\)\s*(?:<-|=)\s*")
_TEXT = r""""[^"\n]*"|(?<![\w\])'.])'[^'\n]*'"""
_OPENS, _CLOSES = (
    re.compile(r"(if|for|while|switch)\b"),
    re.compile(r"\bend(if|for|while|switch)?$"),
)


def is_script(text: str, suffix: str) -> bool:
    """A lone assignment without a comment is just a typed matrix."""
    if not _ASSIGNS_A_MATRIX.search(text[:2_000_000]):
        return suffix in (".m", ".r") and bool(re.search(r"<-|=\s*\S", text))
    if suffix in (".m", ".r", ".rmd", ".py"):
        return True
    return len(text) < 200_000 and (len(list(_statements(text))) > 1 or not is_typed(text))


def _statements(text: str) -> Iterator[tuple[int, str]]:
    """Each with its line, and without comments. Brackets hold a statement together."""
    is_matlab = "<-" not in text and "np." not in text and not re.search(r"\bc\(", text)
    comment = r"(?m:^\s*%\{\s*$)[\s\S]*?%\}|[%#][^\n]*|\.\.\.[^\n]*\n" if is_matlab else r"#[^\n]*"
    line = start = 1
    depth, pieces = 0, []
    for token in re.finditer(rf"({comment})|{_TEXT}|[^\n;()\[\]{{}}%#\"'.]+|[\s\S]", f"{text}\n"):
        piece = " " if token[1] else token[0]
        depth = max(0, depth + (piece in "([{") - (piece in ")]}"))
        goes_on = piece == "\n" and "".join(pieces[-3:]).rstrip().endswith(("<-", "+", "*", "%"))
        if piece in ";\n" and not depth and not goes_on:
            if statement := "".join(pieces).strip(" \t\n>"):
                yield start, statement
            pieces = []
        else:
            start = start if "".join(pieces[:3]).strip() else line
            pieces.append(piece)
        line += token[0].count("\n")


def _unescaped(text: str) -> str:
    return re.sub(r"\\u([0-9a-cA-C][0-9a-fA-F]{3})", lambda match: chr(int(match[1], 16)), text)


class _Script:
    """What is known of each name, as the statements are gone through in order."""

    def __init__(self) -> None:
        self.numbers: dict[str, Any] = {}
        self.texts: dict[str, list[str]] = {}
        self.variables: dict[str, Variable] = {}
        self.vectors: dict[str, str] = {}
        self.latest: dict[str, str] = {}

    def assign(self, line: int, name: str, source: str) -> None:
        is_again = name in self.latest
        source = self._written_out(source)
        self.vectors.pop(name, None)
        if re.match(_LITERAL, source):
            self.latest[name] = f"{name} (line {line})" if is_again else name
            self.variables[self.latest[name]] = self._matrix(line, source)
            self.numbers.pop(name, None)
        elif texts := self._texts(source):
            self.texts[name] = texts
        elif is_again:
            self.change(line, name)
        elif re.fullmatch(r"c\s*\(.*\)", source, re.S):
            self.vectors[name] = source
            with suppress(ValueError):
                items = split_commas(source[source.index("(") + 1 : -1])
                self.variables[name] = Numeric(np.array(items, float))
        else:
            self._set_number(name, as_entry(source.replace("**", "^")))

    def _written_out(self, source: str) -> str:
        """With the vectors, lengths and sizes that a call of R's names, and no L after integers."""

        def size(match: re.Match[str]) -> str:
            texts, number = self.texts.get(match[2] or ""), self.numbers.get(match[3] or "")
            return f"{match[1]}{len(texts) if texts else number}" if texts or number else match[0]

        source = re.sub(r"(?<![\w.])(\d+)L\b", r"\1", source)
        if not re.match(r"(t\s*\(\s*)?(matrix|rbind|cbind)", source):
            return source
        source = re.sub(rf"(n(?:row|col)\s*=\s*)(?:length\(({_NAME})\)|({_NAME}))", size, source)
        return re.sub(
            rf"(?<=[(,=])\s*({_NAME})(?=\s*[,)])", lambda m: self.vectors.get(m[1], m[0]), source
        )

    def _set_number(self, name: str, entry: Any) -> None:
        """What used its earlier value keeps that value."""
        try:
            scope = Scope(self.numbers)
            value = float(scope.number(entry, name))
        except InputError:
            self.change(0, name)
            return
        if name in self.numbers:
            self.numbers = {key: float(one) for key, one in scope.scalars().items()}
        self.numbers[name] = value if name in self.numbers else entry

    def change(self, line: int, name: str) -> None:
        """A statement that is not followed makes a number unknown, and a matrix doubtful."""
        self.vectors.pop(name, None)
        if name in self.numbers:
            values = Scope(self.numbers).scalars().items()
            self.numbers = {key: float(value) for key, value in values if key != name}
        known = self.variables.get(self.latest.get(name, ""))
        if isinstance(known, Typed) and not any(map(any, known.fields["matrix"])):
            reason = f"line {line} fills it in, and scripts are not run. Save the matrix to a file."
            self.variables[self.latest[name]] = Unread(reason)
        elif isinstance(known, Typed) and "notes" not in known.fields:
            text = f"Line {line} changes {name}. Scripts are not run, so it is read as first typed."
            known.fields["notes"] = [warning("script", text)]

    def label(self, names: list[str], source: str) -> None:
        for name in names:
            known, stages = self.variables.get(self.latest.get(name, "")), self._labels(source)
            if isinstance(known, Typed) and len(stages) == len(known.fields["matrix"]):
                known.fields["stages"] = stages

    def _labels(self, source: str) -> list[str]:
        inner = re.fullmatch(r"list\s*\((.*)\)", source.strip(), re.S)
        axes = split_commas(inner[1]) if inner else [source]
        lists = (self._texts(re.sub(r"^\w+\s*=", "", axis.strip())) for axis in axes)
        return next(filter(None, lists), [])

    def _texts(self, source: str) -> list[str]:
        source = source.strip()
        if re.fullmatch(rf"(?:c\s*\(|\{{)(?:\s*(?:{_TEXT})\s*[,;]?)+[)}}]", source):
            return [_unescaped(text[1:-1]) for text in re.findall(_TEXT, source)]
        return self.texts.get(source, [])

    def _matrix(self, line: int, source: str) -> Variable:
        turned = re.fullmatch(r"t\s*\((.*)\)|(.*\])\s*\.?'|(.*\))\.T", source, re.S)
        literal = next(filter(None, turned.groups())) if turned else source
        try:
            if re.match(r"matrix\s*\(\s*(data\s*=\s*)?(0|NA|rep\(0.*?\))\s*,", literal):
                if len(set(re.findall(r",\s*(?:n\w+\s*=\s*)?([\w+ ]+)(?=[,)])", literal)[:2])) > 1:
                    return None  # not square: room for a projection
                raise InputError("it starts empty, and scripts are not run. Save it to a file.")
            if not is_typed(literal) or re.search(r"[\])]\s*[-+*/%.]+\s*(\[|matrix)", literal):
                raise InputError("it is computed, and scripts are not run. Save it to a file.")
            rows = transposed(typed_matrix(literal)) if turned else typed_matrix(literal)
            used = names_in(freeze(rows))
            if unknown := [name for name in used if name not in self.numbers]:
                raise InputError(f"it uses {unknown[0]}, which no line above plainly sets.")
            if len(rows) == 1 or {len(row) for row in rows} not in ({len(rows)}, set()):
                scope = Scope(self.numbers)
                return Numeric(
                    np.array([scope.vector(freeze(r), len(rows[0]), "a row") for r in rows])
                )
        except InputError as fault:
            return Unread(f"line {line}: {fault}")
        named = re.search(r"dimnames\s*=\s*(list\s*\((?:[^()]|\([^()]*\))*\))", literal)
        stages = self._labels(named[1]) if named else []
        parameters = needed_for(self.numbers, used)
        return Typed(
            {
                "matrix": rows,
                "stages": stages if len(stages) == len(rows) else None,
                "parameters": {k: v for k, v in self.numbers.items() if k in parameters} or None,
            }
        )


def script_variables(text: str) -> dict[str, Variable]:
    script, depth = _Script(), 0
    has_ends = re.search(r"(?m)(^|[;,])\s*end", text)  # MATLAB's blocks; R's are in brackets
    for line, statement in _statements(text):
        if has_ends and _OPENS.match(statement):
            depth += 1
        if depth and _CLOSES.search(statement):
            depth -= 1
        assignment = _ASSIGNMENT.fullmatch(statement)
        if labelled := _LABELLING.findall(statement):
            script.label(labelled, _LABELLING.split(statement)[-1])
        elif assignment and not depth and not assignment[2].startswith("function"):
            script.assign(line, assignment[1], assignment[2].strip())
        elif not assignment or depth:
            unquoted = re.sub(_TEXT, "", statement)
            # Inside a call, `name =` gives an argument and changes nothing.
            outer = re.sub(r"(?<=[(,])\s*[\w.]+\s*=(?!=)", "", unquoted)
            for names in _CHANGE.findall(outer):
                script.change(line, max(names))
    if not any(isinstance(one, Typed | Unread | Numeric) for one in script.variables.values()):
        raise InputError("it is a script with no matrix typed in it, and scripts are not run.")
    return script.variables
