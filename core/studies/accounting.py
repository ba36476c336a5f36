"""Where every record went, and the growth that the records show beside what the model expects."""

from typing import NamedTuple

import numpy as np

from ..arrays import Array, ratio
from ..report.blocks import Figures, Table, View
from ..report.notes import Note, warning
from ..report.words import brief, counted
from ..tables.census.events import Account, Events
from .records import Records

MEANINGS = {
    "survived": "alive at the next census, even if dormant or unmeasured",
    "died": "dead by the next census",
    "lost": "fate unknown; its offspring still count",
    "last": "alive at the last census, so with no fate yet",
    "recruit": "a newcomer's row, with only a later size",
    "absent": "no living individual, as after a death or a loss",
    "filtered": "left out by a filter",
    "unusable": "no size, stage or group, or an uneven interval",
}
assert tuple(MEANINGS) == tuple(account.name.lower() for account in Account)
_LABELS = {"observed_growth": "one step's growth seen (not λ)", "fitted_growth": "by the model"}


class Agreement(NamedTuple):
    """Growth in one step as it was `observed`, as the model has it `fitted` to the same starters,
    and the sampling `error` of the first."""

    observed: float
    fitted: float
    error: float

    @property
    def values(self) -> dict[str, float]:
        return dict(zip(_LABELS, self, strict=False))

    def notes(self) -> list[Note]:
        if not abs(self.observed - self.fitted) > 2 * self.error + 1e-3:
            return []
        text = (
            "The model misses something that happened in the records. The recorded population "
            f"grows by a factor of {brief(self.observed)} a step, but the model expects "
            f"{brief(self.fitted)} for the same individuals. Check the Records view, and the other "
            "warnings."
        )
        return [warning("growth-gap", text)]


def agreement_of(events: Events, recruits: float, survival: Array, births: Array) -> Agreement:
    """Observed: survivors over known fates, plus recruits over all starters. Its variance is that
    of a binomial share and a Poisson count. `survival` and `births` are the model's for each
    event."""
    has_stage = events.weight * (events.stage >= 0)
    fated = has_stage * (events.survives | events.dies)
    starters = events.weight[~events.is_newcomer].sum()
    share = ratio(fated @ events.survives, fated.sum())
    variance = ratio(share * (1 - share), fated.sum()) + ratio(recruits, starters**2)
    fitted = ratio(fated @ survival, fated.sum()) + ratio(has_stage @ births, has_stage.sum())
    return Agreement(
        float(share + ratio(recruits, starters)), float(fitted), float(np.sqrt(variance))
    )


def accounting_table(records: Records) -> Table:
    counts = np.bincount(records.accounts, minlength=len(Account))
    meanings = np.array(list(MEANINGS.values()), dtype=object)
    if records.has_newcomers and not counts[Account.RECRUIT]:
        meanings[Account.RECRUIT] = "here, each recruit is counted above, by its next fate"
    columns = {"records": counts, "meaning": meanings}
    title = "Every record, by the fate that follows it"
    return Table.of(title, tuple(MEANINGS), columns, corner="class")


def accounting_view(table: Table, agreement: Agreement | None) -> View:
    figures = (Figures.of(agreement.values, _LABELS),) if agreement else ()
    return View("Records", (table, *figures))


def accounting_in_words(records: Records) -> str:
    """With a column of counts a record stands for many, so this is of individuals."""
    events = records.events
    has_stage = events.stage >= 0
    survived, died, starters, recruits = (
        round(events.weight[own].sum())
        for own in (
            has_stage & events.survives,
            has_stage & events.dies,
            has_stage,
            events.is_newcomer,
        )
    )
    unused = np.isin(records.accounts, (Account.LAST, Account.FILTERED, Account.UNUSABLE)).sum()
    parts = [f"{survived:,} survived", f"{died:,} died", f"{starters - survived - died:,} lost"]
    parts += [f"{recruits:,} recruited"] * records.has_newcomers
    parts += [f"{round(records.late):,} tagged late"] * bool(records.late)
    return f"{', '.join(parts)}; {counted(int(unused), 'record')} not used."
