"""Numbers as people read them."""

import math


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


def plural(noun: str) -> str:
    if noun.endswith("matrix"):
        return noun[:-1] + "ces"
    return noun + ("es" if noun.endswith(("ch", "us")) else "" if noun.endswith("s") else "s")


def per(unit: str) -> str:
    """'a year', 'an hour', 'every 5 years'."""
    if unit[:1].isdigit():
        return f"every {unit}"
    return f"an {unit}" if unit.startswith(("hour", "a", "e", "i", "o")) else f"a {unit}"


def growth_in_words(growth: float, unit: str) -> str:
    """What a growth factor means: 'shrinks 5.5% a year, and halves in 12.3 years'."""
    if growth == 0:
        return "dies out: no individual can replace itself"
    if math.isclose(growth, 1, rel_tol=1e-9):
        return "neither grows nor shrinks"
    time = math.log(2) / abs(math.log(growth))
    span = counted(time, "step" if unit[:1].isdigit() else unit)
    if growth >= 11:
        return f"grows {brief(growth, 3)}-fold {per(unit)}, and doubles in {span}"
    if growth > 1:
        return f"grows {percent(growth - 1)} {per(unit)}, and doubles in {span}"
    return f"shrinks {percent(1 - growth)} {per(unit)}, and halves in {span}"
