"""One block of a sheet, seen as records and as a square of numbers."""

from dataclasses import dataclass
from functools import cached_property
from itertools import takewhile

from ...core.errors import InputError
from ..formats.grid import Grid, Row
from ..formats.ranges import Range
from ..survey import Survey
from .records import Records, records_of
from .square.finding import squares_in
from .square.square import Square
from .words import is_caption, is_year


@dataclass(frozen=True, eq=False)
class Block:
    """The grid holds the block's title too. `lent` is a header that it shares with one above, and
    `given` its records where those were put together from several blocks."""

    grid: Grid
    survey: Survey
    lent: Row | None = None
    given: Records | None = None

    @cached_property
    def records(self) -> Records | None:
        return self.given or records_of(self.grid, self.survey)

    @cached_property
    def _squares(self) -> tuple[list[Square], InputError | None]:
        try:
            return squares_in(self.grid), None
        except InputError as fault:
            return [], fault

    @property
    def squares(self) -> list[Square]:
        return self._squares[0]

    @property
    def size(self) -> int:
        """The side of its square, or 0."""
        return len(self.squares[0].rows) if self.squares else 0

    @property
    def fault(self) -> InputError:
        """Why there is no square."""
        text = "no matrix was found" if self.grid.number_count else "it holds no numbers"
        return self._squares[1] or InputError(f"{text}. It should hold a matrix or a table.")

    @cached_property
    def number_rows(self) -> list[Row]:
        return [row for row in self.grid.rows if row.has_numbers]

    @cached_property
    def extent(self) -> Range:
        """From the header to the last number."""
        rows = [row for row in self.grid.rows if row is not self.lent]
        numbered = [k for k, row in enumerate(rows) if row.has_numbers]
        if not numbered:
            return self.grid.extent(rows)
        if self.squares:  # a year above it is its title
            top = self.squares[0].rows[0].line
            numbered = [
                k for k in numbered if rows[k].line >= top or len(rows[k].filled) > 1
            ] or numbered
        first, last = numbered[0], numbered[-1]
        head = self.squares[0].header if self.squares else None
        lines = [head.line] if head else []
        lines += [self.records.header_line] if self.records and not head else []
        first = next((k for k, row in enumerate(rows[:first]) if row.line in lines), first)
        return self.grid.extent(rows[first : last + 1])

    def title_above(self, line: int) -> str:
        """The nearest words above a line, other than a caption of the columns."""
        for row in reversed([row for row in self.grid.rows if row.line < line]):
            text = " ".join(row.filled)
            if row is not self.lent and not is_caption(text):
                return text
        comments = self.grid.comments
        above = takewhile(comments.__contains__, range(line - 1, 0, -1))
        return next(filter(None, map(comments.get, above)), "") or self._title_on_the_sheet(
            line - 1
        )

    def _title_on_the_sheet(self, line: int) -> str:
        """A title is cut off from its block where a neighbour has numbers on the same line."""
        sheet, columns = self.survey.sheet, self.grid.columns
        above = sheet.within(Range(line, columns[0], line, columns[-1])).rows if sheet else ()
        texts = [cell for row in above for cell in row.filled]
        is_words = not any(row.has_numbers for row in above)
        is_title = len(texts) == 1 and (is_words or is_year(texts[0]))
        return texts[0] if is_title and not is_caption(texts[0]) else ""
