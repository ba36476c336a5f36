"""Random scripts in R, MATLAB and Python, which build a matrix A and then analyse it.

A grammar in tests/files/scripts maps each symbol to its alternatives, one to a line, with `⏎` for a
line break. In them, `‹x›` is a number, `‹v›` a vector as long as A, `‹w›` one that is shorter by
one, `‹M›` a matrix and `‹i›` an index. A `use` is a calculation from A, and a `rare` statement is
one that is hard to follow.
"""

import random
import re
from functools import cache
from typing import NamedTuple

from samples import FILES

SUFFIXES = ("R", "m", "py")


@cache
def _grammar(suffix):
    text = (FILES / "scripts" / f"grammar-{suffix}.txt").read_text("utf-8")
    rules = (rule.splitlines() for rule in text.split("\n\n"))
    return {symbol.strip("‹›"): [line.strip() for line in lines] for symbol, *lines in rules}


class Script(NamedTuple):
    """`recording` is the script with its analysis replaced by a call of `record(A)`, and another
    such call before each earlier use. `varied` is that with the number `q` set to `VARIED_Q`."""

    suffix: str
    text: str
    recording: str
    varied: str


VARIED_Q = 0.83


def generated(suffix, seed):
    rng, grammar = random.Random(f"{suffix}{seed}"), _grammar(suffix)
    size, first = rng.choice((2, 3, 3, 4)), int(suffix != "py")

    def numbers(count, between):
        return between.join(expanded("cell", 2) for _ in range(count))

    def expanded(symbol, depth=0):
        plain = {
            "n": lambda: size,
            "n-1": lambda: size - 1,
            "i": lambda: rng.randrange(size) + first,
            "k": lambda: rng.randrange(size - 1) + first,
            "d": lambda: round(rng.uniform(0.05, 0.95), 2),
            "labels": lambda: ", ".join(f'"{name}"' for name in "abcd"[:size]),
            "label": lambda: f'"{rng.choice("abcd"[:size])}"',
            "row": lambda: numbers(size, ", "),
            "short": lambda: numbers(size - 1, ", "),
            "spaced": lambda: numbers(size, rng.choice((" ", "  ", ", ", ","))),
            "all": lambda: numbers(size * size, rng.choice((", ", ",\n  "))),
        }
        if symbol in plain:
            return str(plain[symbol]())
        if symbol.startswith("each "):
            between, _, one = symbol.removeprefix("each ").rpartition(" ")
            return f"{between} ".join(expanded(one, depth) for _ in range(size))
        choices = grammar[symbol]
        choice = rng.choice(choices[:2] if depth > 3 else choices).replace("⏎", "\n")
        return re.sub("‹(.*?)›", lambda match: expanded(match[1], depth + 1), choice, flags=re.S)

    kinds = rng.choices(("change", "aside", "rare", "use"), (10, 7, 2, 0.5), k=rng.randrange(7))
    body = [(kind, expanded(kind)) for kind in ("definition", *kinds)]
    start, record = expanded("start"), "record(A);"
    after = [
        expanded(rng.choice(("change", "aside", "rare", "use"))) for _ in range(rng.randrange(3))
    ]
    text = "\n".join([start, *(line for _, line in body), expanded("analysis"), *after, ""])
    recorded = (f"{record}\n{line}" if kind == "use" else line for kind, line in body)
    recording = "\n".join([start, *recorded, record, ""])
    varied = re.sub(r"(?m)^(q (?:<-|=) )[\d.]+", rf"\g<1>{VARIED_Q}", recording, count=1)
    return Script(suffix, text, recording, varied)
