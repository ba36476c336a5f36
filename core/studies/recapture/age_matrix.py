"""The simplest matrix that a survival and a fertility make."""

from typing import Any

from ...fields import Fields, typed_entry
from ...formulas.parser import as_name
from .design import SINCE_MARKING, TIME, is_young
from .fit import Fit
from .years import years_of

_FEMALE = ("f", "female", "females")


def adult_survivals(fit: Fit) -> list[str]:
    """The names of the survivals that hold for all years. The likeliest to be that of adult females
    comes first, and that of the young just after marking comes last."""
    levels = {name: own.levels for name, own in years_of(fit).items()}
    for one in fit.rough_estimates:
        if one.rate == "survival" and one.is_known and TIME not in one.levels:
            levels[one.name] = one.levels

    def unlikeliness(name: str) -> tuple[bool, bool, bool]:
        own = levels[name].values()
        is_female = any(level.casefold() in _FEMALE for level in own)
        return levels[name].get(SINCE_MARKING) == "first", any(map(is_young, own)), not is_female

    return sorted(levels, key=unlikeliness)


def age_matrix_fields(
    *, fertility: Any, fertility_se: float | None, maturity: int, survival: str
) -> Fields:
    """Females, counted just before breeding. There is a class for each age below `maturity`, and
    an open-ended one after those. `fertility` counts the daughters that live to age 1."""
    size = max(2, maturity)
    matrix: list[list[Any]] = [[0] * size for _ in range(size)]
    for age in range(1, size + 1):
        matrix[0][age - 1] = "fertility" if age >= maturity else 0
        matrix[min(age, size - 1)][age - 1] = as_name(survival)
    error = {"fertility": {"distribution": "lognormal", "se": fertility_se}}
    return {
        "stages": [*(f"age {age}" for age in range(1, size)), f"age {size}+"],
        "matrix": matrix,
        "reproduction": ["1,*"],
        "census": "pre",
        "parameters": {"fertility": typed_entry(fertility)},
        "uncertainty": error if fertility_se else None,
    }
