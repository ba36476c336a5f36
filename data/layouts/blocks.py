"""Find the blocks on a sheet: cut between rows, then between columns, and again in each piece."""

from collections.abc import Callable, Iterator
from dataclasses import replace
from itertools import compress, dropwhile, groupby, pairwise

from ..formats.grid import BLANK, GAP, NUMBER, WORD, Grid, Row
from ..survey import Survey
from .block import Block
from .records import counts_up
from .words import is_year, key

# What a block is by itself: "matrix", "other" for another known layout, or "" for neither.
Judge = Callable[[Block], str]
_MOST_PANELS = 200
_SAMPLE = 30


def blocks_in(grid: Grid, survey: Survey, judge: Judge) -> list[Block]:
    """Those that hold numbers, each with its titles; the whole grid where there are none."""
    found = [] if _is_one_run(grid) else list(_blocks(grid, None, survey, judge))
    return found or [Block(_trimmed(grid), survey)]


def _is_one_run(grid: Grid) -> bool:
    """Whether it is one column of numbers under any titles. A count of 2000 in it is no year."""
    body = list(dropwhile(lambda row: not row.has_numbers, grid.rows))
    shapes = {row.kinds.replace(GAP, NUMBER) for row in body}
    return len(body) > 2 and len(shapes) == 1 and shapes.pop().lstrip() == NUMBER


def _blocks(grid: Grid, lent: Row | None, survey: Survey, judge: Judge) -> Iterator[Block]:
    for rows, header in _bands(grid):
        band = grid.part(rows)
        if not any(row.has_numbers for row in rows):
            continue
        panels = [] if grid.is_spaced else _panels(band, survey, judge)
        if len(panels) > 1:
            for positions in panels:
                yield from _blocks(band.part(rows, positions), None, survey, judge)
        else:
            band = _trimmed(band)
            borrowed = (row for row in band.rows if header and row.line == header.line)
            yield Block(band, survey, next(borrowed, lent))


def _data_flags(grid: Grid) -> list[bool]:
    """Which rows hold numbers, other than years as titles or a number among words."""
    rows = grid.rows

    def is_data(k: int) -> bool:
        kinds = rows[k].kinds.strip()
        if NUMBER not in kinds:
            return False
        if grid.is_spaced and WORD in kinds[-2:]:
            return 2 * kinds.count(WORD) <= len(kinds)
        if not (is_year(rows[k].cells[-1]) and all(map(is_year, rows[k].filled))):
            return True
        first = len(rows[k].kinds) - len(kinds)
        around = (*rows[max(k - 1, 0) : k], *rows[k + 1 : k + 2])
        is_full = len(kinds) > 1 and BLANK not in kinds
        return any(is_year(one.cell(first)) and (is_full or len(one.filled) > 1) for one in around)

    # Most rows of a long table are settled at a glance.
    flags = [
        (row.kinds[-2:] == NUMBER * 2 and not row.cells[-1].startswith(("18", "19", "20")))
        or is_data(k)
        for k, row in enumerate(rows)
    ]
    return flags if grid.is_spaced or all(flags[1:]) else _with_blank_numbers(rows, flags)


def _with_blank_numbers(rows: tuple[Row, ...], flags: list[bool]) -> list[bool]:
    """A row of a table whose numbers are all blank is data too. It follows the header or another
    such row, and has two words or more, all in columns that hold only words."""
    patterns = {row.kinds for row in compress(rows, flags)}
    numbers = {j for kinds in patterns for j, kind in enumerate(kinds) if kind == NUMBER}
    words = {j for kinds in patterns for j, kind in enumerate(kinds) if kind == WORD} - numbers
    in_table, flags = False, list(flags)
    for k, row in enumerate(rows if len(words) > 1 else ()):
        if not flags[k]:
            own = row.where(WORD)
            flags[k] = in_table and len(own) > 1 and own <= words and NUMBER not in row.kinds
            in_table = in_table or words | numbers <= own
    return flags


def _bands(grid: Grid) -> Iterator[tuple[list[Row], Row | None]]:
    """Runs of rows that belong together, each with any header that it takes from the last."""
    rows = grid.rows
    flags = _data_flags(grid)
    above: list[Row] = []  # the titles and the header of the band in hand
    body: list[Row] = []
    lent = None
    for is_data, group in groupby(enumerate(rows), lambda pair: flags[pair[0]]):
        run = list(group)
        own = [row for _, row in run]
        if is_data:
            for first, piece in enumerate(_at_gaps(above, body, own)):
                if first:
                    yield [*above, *body], lent
                    above, body, lent = [], [], None
                body += piece
            continue
        below = rows[run[-1][0] + 1 :][:_SAMPLE]
        cut = _heading_start(above, body, own, below) if body and below else None
        if cut is None:
            (body if body else above).extend(own)
            continue
        yield [*above, *body, *own[:cut]], lent
        shared = _header_of(above, body[0])
        lends = not _header_of(own[cut:], below[0]) and below[0].kinds == body[0].kinds
        lent = shared if lends else None
        above, body = [*own[cut:], *([lent] if lent else [])], []
    yield [*above, *body], lent


def _header_of(rows: list[Row], first: Row) -> Row | None:
    """The last of these rows that has a word over each number of the first row of data."""
    numbers = first.where(NUMBER) - {0}
    for row in reversed(rows):
        words = row.where(WORD)
        is_short = len(row.cells) == len(first.cells) - 1 == len(words)  # as R writes it
        if len({row.cells[j] for j in words}) > 1 and (numbers <= words or is_short):
            return row
    return None


def _usual_gap(body: list[Row]) -> int:
    return min((b.line - a.line for a, b in pairwise(body[:_SAMPLE])), default=1)


def _heading_start(
    above: list[Row], body: list[Row], run: list[Row], below: tuple[Row, ...]
) -> int | None:
    """Where a new block starts in a run of rows without numbers; None if the old one goes on."""
    old, new = _header_of(above, body[0]), _header_of(run, below[0])
    numbers = set().union(*(row.where(NUMBER) for row in body[:_SAMPLE]))
    stages = set(map(key, old.cells)) if old and _is_labelled(above, body) else set()
    if old and [row.cells for row in run] == [old.cells] and not _is_square(body):
        firsts = zip(body[:2], below, strict=False)
        if any(one.cells[0] != other.cells[0] for one, other in firsts):
            return None  # the header again, at the top of a page
    gap = _usual_gap(body)
    for k, (before, row) in enumerate(pairwise((body[-1], *run))):
        is_stage = key(row.cells[0]) in stages - {""} and WORD not in row.kinds[1:]
        if is_stage or GAP in row.kinds:
            continue
        is_title = len(row.filled) == 1 and (len(row.cells) - 1 in numbers or new or not old)
        if row.line - before.line > gap or row is new or is_title:
            return k
    return None


def _is_square(body: list[Row]) -> bool:
    """Whether the rows are as many as their columns of numbers, the first of which is no count."""
    if not 1 < len(body) <= len(max(body, key=lambda row: len(row.cells)).cells):
        return False
    unlike = {row.kinds: row for row in body}.values()
    columns = set().union(*(row.where(NUMBER + GAP) for row in unlike))
    return len(columns) == len(body) and not counts_up([row.cell(min(columns)) for row in body])


def _at_gaps(above: list[Row], body: list[Row], run: list[Row]) -> list[list[Row]]:
    """A run of data rows, cut at blank lines after which the rows are of another kind. The first
    piece goes on from `body`."""
    gap = _usual_gap(run) if len(run) > 2 else 1
    starts = [k for k, (a, b) in enumerate(pairwise(run), 1) if b.line - a.line > gap]
    pieces = [run[start:end] for start, end in pairwise((0, *starts, len(run)))]
    if len(pieces) > 1 and all(map(_is_square, pieces)):
        return pieces
    joined, has_header = [pieces[0]], bool(_header_of(above, (body or run)[0]))
    for piece in pieces[1:]:
        last = joined[-1] if len(joined) > 1 or not body else body
        is_labelled = len(joined) == 1 and _is_labelled(above, last)
        is_table = has_header and len(joined) == 1 and not is_labelled
        if is_labelled and _is_labelled(above, piece):
            goes_on = key(piece[0].filled[0]) not in (key(row.filled[0]) for row in last)
        else:
            goes_on = (is_table or not _is_square(last)) and _goes_on(last, piece, is_table)
        if not goes_on:
            joined.append(list(piece))
        else:
            joined[-1] += piece
    return joined


def _is_labelled(above: list[Row], body: list[Row]) -> bool:
    header = _header_of(above, body[0])
    return bool(header) and key(body[0].filled[0]) in map(key, header.cells if header else ())


def _goes_on(before: list[Row], piece: list[Row], is_table: bool) -> bool:
    """Whether the first row of a piece has its numbers and words where the rows before do."""
    sample, row = before[:_SAMPLE], piece[0]
    numbers = set().union(*(one.where(NUMBER + GAP) for one in sample))
    words = set().union(*(one.where(WORD + GAP) for one in sample))
    if row.kinds == before[-1].kinds:
        return True
    if not is_table:
        return len(row.cells) == len(before[-1].cells) and row.where(WORD) == before[-1].where(WORD)
    is_full = 2 * len(row.filled) > len(before[-1].filled)
    return is_full and row.where(WORD) & numbers <= words and bool(row.where(NUMBER) & numbers)


def _body(band: Grid) -> list[Row]:
    """The rows that say which columns are in use: those with numbers, and their header."""
    rows = band.rows
    data = list(compress(rows, _data_flags(band)))
    if not data:
        return [row for row in rows if len(row.filled) > 1] or list(rows)
    heads = [row for row in rows[: rows.index(data[0])] if len(row.filled) > 1]
    header = _header_of(heads, data[0])
    return [*([header] if header else heads[-1:]), *data]


def _filled(rows: list[Row]) -> list[int]:
    patterns = {row.kinds for row in rows}
    return sorted({j for kinds in patterns for j, kind in enumerate(kinds) if kind != BLANK})


def _trimmed(band: Grid) -> Grid:
    """Without the blank columns. A title that stands in one of them moves to the first."""
    used = _filled(_body(band))
    if band.is_spaced or not used or len(used) == len(band.columns):
        return band
    rows, span = [], range(used[0], used[-1] + 1)
    for row in band.rows:
        inside = row.part(span if len(span) == len(used) else used)
        rows.append(inside if inside.cells else Row.of(row.line, row.filled))
    return replace(band, rows=tuple(rows), columns=[band.columns[j] for j in used])


def _panels(band: Grid, survey: Survey, judge: Judge) -> list[list[int]]:
    """The positions of each thing that stands beside another, with the gap to its left."""
    body = _body(band)
    used = _filled(body)
    runs = [[j for _, j in run] for _, run in groupby(enumerate(used), lambda p: p[1] - p[0])]

    def block(positions: list[int]) -> Block:
        return Block(_trimmed(band.part(band.rows, positions)), survey)

    if len(runs) > _MOST_PANELS:
        return []
    groups = runs[:1]
    for run in runs[1:]:
        if _stand_apart(block(groups[-1]), block(run), judge):
            groups.append(run)
        else:
            groups[-1] = [*groups[-1], *run]
    if len(groups) == 1:
        repeats = _repeats(body[0], used)
        return repeats if repeats and all(judge(block(one)) for one in repeats) else []
    edges = [0, *(group[-1] + 1 for group in groups[:-1]), len(band.columns)]
    return [list(range(left, right)) for left, right in pairwise(edges)]


def _stand_apart(left: Block, right: Block, judge: Judge) -> bool:
    """Whether a blank column parts two things, and is no mere spacer in one table."""
    kinds = judge(left), judge(right)
    if "matrix" in kinds:
        return True
    lines, other_lines = ({row.line for row in one.grid.rows} for one in (left, right))
    if not (left.number_rows and right.number_rows):
        is_column = len(other_lines) > 1 and left.extent.top in other_lines
        return bool(left.number_rows) and not is_column
    if left.extent.top != right.extent.top or right.extent.bottom > left.extent.bottom:
        return True
    is_uneven = other_lines - lines or 3 * len(right.number_rows) < 2 * len(left.number_rows)
    if all(kinds) or (kinds[0] and is_uneven):
        return True
    headers = [set(b.records.header) for b in (left, right) if b.records and b.records.header_line]
    return len(headers) == 1 or (len(headers) == 2 and bool(headers[0] & headers[1]))


def _repeats(header: Row, used: list[int]) -> list[list[int]]:
    """Where a header repeats itself with no gap: each repeat, with any first column they share."""
    names = [header.cell(j) for j in used]
    if header.has_numbers or len(set(names)) == len(names):
        return []
    for shared in (0, 1):
        own = names[shared:]
        for size in (size for size in range(2, len(own) // 2 + 1) if len(own) % size == 0):
            if own == own[:size] * (len(own) // size):
                starts = range(shared, len(used), size)
                return [[*used[:shared], *used[start : start + size]] for start in starts]
    return []
