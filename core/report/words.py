"""Numbers as people read them."""

import math
import re
from collections.abc import Container
from typing import TypeVar

Spoken = TypeVar("Spoken")
# The value `iucn` where Red List criterion E is not met.
NOT_MET = "not threatened"


def brief(value: float | None, digits: int = 4) -> str:
    """A number to `digits` significant figures, whole numbers in full up to ten million."""
    if value is None or math.isnan(value):
        return "undefined"
    if math.isinf(value):
        return "inf" if value > 0 else "-inf"
    if 10**digits - 0.5 <= abs(value) < 1e7:
        return f"{value:.0f}"
    text = f"{value + 0.0:.{digits}g}"
    return text.replace("e+0", "e").replace("e+", "e").replace("e-0", "e-")


def signed(value: float, digits: int = 3) -> str:
    return ("+" if value > 0 else "") + brief(value, digits)


def exact(value: float) -> str:
    """The shortest text that reads back as the same number."""
    return repr(float(value)).removesuffix(".0")


def percent(fraction: float) -> str:
    """A share as a percentage that never rounds to 0% or 100% unless it is that."""
    value = 100 * fraction
    if 0 < value < 0.001:
        return "<0.001%"
    if 99.5 <= value < 100:
        return f"{min(value, 99.99):.2f}%"
    return f"{brief(value, 2)}%"


def counted(count: float, noun: str, digits: int = 3) -> str:
    """'1 year', '12.3 years'."""
    text = f"{count:,}" if isinstance(count, int) else brief(count, digits)
    return f"{text} {noun if text == '1' else plural(noun)}"


def with_article(noun: str) -> str:
    """'a matrix', 'an ipm'."""
    return f"{'an' if noun[:1] in 'aeio' else 'a'} {noun}"


def plural(noun: str) -> str:
    if noun.endswith("matrix"):
        return noun[:-1] + "ces"
    if noun == "century":
        return "centuries"
    if noun.endswith(("ch", "us")):
        return noun + "es"
    return noun if noun.endswith("s") else noun + "s"


def percent_with_interval(estimate: float, low: float, high: float) -> tuple[str, str]:
    """A share and ' (low to high)', with the digits that it takes to tell the three apart. The
    second is empty where the ends still read alike."""
    shares = estimate, low, high
    texts = [percent(share) for share in shares]
    if low >= 1e-5 and high < 0.995:
        if len(set(texts)) < 3:
            texts = [f"{brief(100 * share, 3)}%" for share in shares]
        if texts[1] == texts[2]:
            texts = [f"{brief(100 * share, 4)}%" for share in shares]
    return texts[0], f" ({texts[1]} to {texts[2]})" if texts[1] != texts[2] else ""


def spoken_category(value: Spoken) -> Spoken | str:
    """One criterion that is not met does not make a species safe, whatever the value is called."""
    return "E not met" if value == NOT_MET else value


def words_in(name: str) -> list[str]:
    """The words of a header or a name, also where only capitals part them, as in `ageWeeks`."""
    return re.findall(r"[^\W\d_]+", re.sub(r"(?<=[a-z])(?=[A-Z])", " ", name))


def value_in_words(name: str) -> str:
    """The name of a report's value as a reader would say it."""
    special = {"lambda": "λ", "lambda_yearly": "λ per year", "extinction_probability": "the risk"}
    return special.get(name) or name.replace("lambda_s", "λs").replace("lambda", "λ").replace(
        "_", " "
    )


def opening(words: str, own_names: Container[str] = ()) -> str:
    """`words` at the start of a sentence. Symbols and the user's own names keep their case."""
    keeps_case = words in own_names or not words[:1].isascii() or words.partition(" ")[0] == "r"
    return words if keeps_case else words[:1].upper() + words[1:]
