"""What a pane shows at one moment, for the actions that explain or export it."""

from typing import NamedTuple

from .....core.analyses.analysis import Analysis
from .....core.report.blocks import Table, View
from .....core.report.report import Report


class Shown(NamedTuple):
    """`view` is as the report has it, and `drawn` as it is on screen, with any baseline and cursor.
    `table` is the one under the cursor."""

    analysis: Analysis
    report: Report | None
    view: View | None
    drawn: View | None
    table: Table | None
    flip_scale: bool
