"""The model itself, open to editing."""

from functools import partial

from ...core.models.life_table import LifeTableModel
from ...core.models.matrix import MatrixModel
from ...core.models.staged import StagedModel
from ..actions import structure
from ..command import Command
from .report import ReportPane


class ModelPane(ReportPane):
    def commands(self) -> list[Command]:
        bench, model, table, cursor = self.bench, self.bench.model, self.table, self.cursor
        own = []
        if self.view and self.view.title == "Parameters":
            own.append(
                Command(("a",), "add a parameter", partial(structure.add_parameter, bench), "Add")
            )
            if table:
                remove = partial(structure.remove_parameter, bench, str(table.index[cursor.row]))
                own.append(Command(("D",), "delete this parameter", remove, "Delete"))
        elif (
            isinstance(model, StagedModel)
            and model.reshapable
            and table
            and tuple(table.index) == model.labels
        ):
            part, at = model.part, (bench, model, cursor.row)
            own += [
                Command(
                    ("a",),
                    f"add a {part} below this row",
                    partial(structure.add, *at, 1, cursor),
                    "Add",
                ),
                Command(
                    ("A",), f"add a {part} above this row", partial(structure.add, *at, 0, cursor)
                ),
                Command(
                    ("r",), f"rename this row's {part}", partial(structure.rename, *at), "Rename"
                ),
                Command(("D",), f"delete this row's {part}", partial(structure.remove, *at)),
            ]
        if isinstance(model, MatrixModel) and self.address.startswith("a["):
            toggle = partial(structure.toggle_reproduction, bench, model, cursor.row, cursor.column)
            own.append(Command(("f",), "reproduction or survival", toggle, "Fertility"))
        if isinstance(model, LifeTableModel):
            census = partial(structure.switch_census, bench, model)
            own.append(Command(("C",), "pre- or post-breeding census", census, "Census"))
        own.append(Command(("t",), "edit the model as text", partial(structure.as_text, bench)))
        general = super().commands()
        return [*general[:3], *own, *general[3:]]
