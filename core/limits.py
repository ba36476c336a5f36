"""Sizes past which input is refused, set well above real use."""

from .errors import InputError

STAGES = 2_000
# Up to this many stages in all patches together, their whole matrix is built.
DENSE_NETWORK = 300
STEPS = 1_000_000
TABLE_CELLS = 20_000_000
FORMULA_LENGTH = 2_000
FORMULA_DEPTH = 50
RAMAS_CELLS = 2_000_000
RAMAS_RATES = 20_000
SCRIPT_LENGTH = 5_000_000
NESTING = 50
R_NESTING = 200
UNPACKED_BYTES = 400_000_000
FILE_BYTES = 100_000_000
COMBINATIONS = 250_000
RUNS = 10_000_000
RANDOM_STEPS = 100_000
COMMUNITY_STAGES = 200
PLANTS = 10_000_000
RESAMPLES = 1_000_000
LTRE_TERMS = 500_000
COLUMNS = 10_000
ROWS = 1_000_000
OCCASIONS = 200
RECAPTURE_PARAMETERS = 400


def at_most(count: float, limit: int, what: str, mend: str = "") -> None:
    """Refuse a count past its limit."""
    if count > limit:
        raise InputError(
            f"too many {what}: {count:,.0f}, and the limit is {limit:,}. {mend}".strip()
        )
