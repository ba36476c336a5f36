"""Sensitivities and elasticities, with the exact response for the cell under the cursor."""

from typing import Any

from ....core.report.words import brief
from ....data.sessions.session import Plan
from ...render.text import Line, clean
from .report.pane import ReportPane


class PerturbPane(ReportPane):
    _cell = (0, 0)

    def options(self, plan: Plan | None = None) -> dict[str, Any]:
        if self.workspace.model.patch_cycles or self.workspace.model.kernel:
            return super().options(plan)
        last = len(self.workspace.model.labels) - 1
        row, column = (min(k, last) for k in self.cell_in_hand() or self._cell)
        self._cell = row, column
        return super().options(plan) | {"cell": f"{row + 1},{column + 1}"}

    def follow(self) -> None:
        super().follow()
        super().follow()  # the first pass may have moved the cell in hand

    def status(self) -> Line:
        report, line = self.report, super().status()
        if (
            self.job.busy
            or not report
            or not self.cell_in_hand()
            or not self.address.startswith("a[")
            or report.draws
            or "response" not in report.tables
        ):
            return line
        response = report.tables["response"]
        last = min((row for row, _ in response.marks), default=len(response.index)) - 1
        ends = ((response.index[row], response.data[row, 0]) for row in (0, last))
        reach = ", ".join(f"{brief(growth)} at {brief(rate)}" for rate, growth in ends)
        return [*line[:3], (clean(f"  λ would be {reach}"), "dim")]
