"""Rows that follow individuals from one census to the next, in any of the layouts."""

from abc import abstractmethod
from functools import cached_property

import pandas as pd

from ..arrays import Array
from ..errors import located
from ..report.notes import Note
from ..tables import cleaning, rates
from ..tables.census import wide
from ..tables.census.events import Events, Faulty, Roles
from ..tables.census.histories import from_histories
from ..tables.census.transitions import from_transitions
from ..tables.conditions import Condition, column_named, name_list, recipe_texts
from .rows import RowStudy


class SightingStudy(RowStudy):
    @cached_property
    @abstractmethod
    def blocks(self) -> wide.Blocks | None:
        """The columns of each census, in a wide table."""

    def raw_rows(self) -> pd.DataFrame:
        raw = super().raw_rows()
        return wide.as_long(raw, self.blocks) if self.blocks else raw

    @cached_property
    def columns(self) -> tuple[str, ...]:
        return tuple(self.recoded[0].columns)

    @cached_property
    def _derived(self) -> tuple[pd.DataFrame, Array, list[Note]]:
        frame = self.recoded[0]
        time = self.blocks.time if self.blocks else self.spec.get("time_column")
        censuses = rates.Censuses(frame, name_list(self.spec, "id"), time)
        return rates.with_rates(frame, recipe_texts(self.spec, "rates"), censuses, self.constants)

    @property
    def frame(self) -> pd.DataFrame:
        """All the rows: a filter is on transitions, each of which may take two."""
        return self._derived[0]

    @property
    def row_notes(self) -> list[Note]:
        return [*self.recoded[1], *self._derived[2]]

    def events_by(self, roles: Roles) -> Events:
        """Those that the filters keep. Raises Faulty where the rows give none."""
        frame, filters, filtering = self.frame, recipe_texts(self.spec, "where"), []
        for text in filters:
            with located(f"where {text}"):
                filtering.append(column_named(Condition.parse(text).column, list(frame.columns)))
        if roles.fate:
            events = from_transitions(frame, roles, "id" in self.spec)
        else:
            events = from_histories(frame, roles, list(dict.fromkeys((*filtering, *self.factors))))
        if not (events.stage >= 0).any():
            raise Faulty("no individual has a stage and a fate. Check --column and --classes.")
        numbered = events.starts.reset_index(drop=True)
        return events.taking(numbered.index.isin(cleaning.filtered(numbered, filters).index))
