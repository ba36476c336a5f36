"""The model itself, open to editing."""

from dataclasses import replace
from functools import partial

from .....core.models.life_cycle_model import LifeCycleModel
from .....core.models.model import Model
from .....core.models.population import PopulationModel
from .....core.report.blocks import View
from ...actions import uncertainty
from ...command import Command
from ..report.pane import ReportPane
from . import community, structure


class ModelPane(ReportPane):
    # The class of the accounting whose rows alone are shown, and the views that were made for it.
    record_class = ""
    _narrowed: tuple[object, tuple[View, ...]] = (None, ())

    def views(self) -> tuple[View, ...]:
        views, model = super().views(), self.workspace.model
        if not (self.record_class and self.report and "accounting" in self.report.tables):
            return views
        if self._narrowed[0] != (key := (self.report, self.record_class)) and not self.job.busy:
            from .records import rows_of_class

            rows = rows_of_class(self.report.tables["rows"], model, self.record_class)
            own = (replace(one, blocks=(rows,)) if one.title == "Rows" else one for one in views)
            self._narrowed = key, tuple(own)
        return self._narrowed[1] or views

    def _show_rows_of(self, record_class: str) -> None:
        self.record_class, self.view_title = record_class, "Rows"
        self.cursor.row = 0

    def _for_records(self, title: str) -> list[Command]:
        from .records import RecordsForm

        def read() -> None:
            self.workspace.host.ask(RecordsForm(self.workspace))

        own = [Command(("C",), "columns, death, losses, plots and recruits", read, "Columns")]
        if title == "Records" and self.table:
            show = partial(self._show_rows_of, str(self.table.index[self.cursor.row]))
            own.insert(0, Command(("enter",), "show the rows of this class", show, "Rows"))
        if title == "Rows" and self.record_class:
            own.insert(
                0, Command(("enter",), "show all rows", partial(self._show_rows_of, ""), "All")
            )
        return own

    def own_commands(self) -> list[Command]:
        workspace, model, title = (
            self.workspace,
            self.workspace.model,
            self.view.title if self.view else "",
        )
        own = self._for_parameters() if title == "Parameters" else self._for_stages()
        if model.takes("rows") and title != "Parameters":
            own += self._for_table(model, title)
        if model.community and title != "Parameters":
            own += self._for_community(model, title)
        if isinstance(model, PopulationModel) and model.names.can_toggle(self.address):
            toggle = partial(structure.toggle_reproduction, workspace, model, self.address)
            own.append(Command(("f",), "reproduction or survival", toggle, "Fertility"))
        if model.ensemble and not model.kernel:
            own.append(
                Command(
                    ("J",),
                    "join the matrices as seasons",
                    partial(structure.join_seasons, workspace),
                )
            )
        if isinstance(model, LifeCycleModel) and not model.season_stages:
            key = "B" if workspace.model.study else "C"  # a table's C names its censuses
            census = partial(structure.switch_census, workspace, model)
            own.append(Command((key,), "pre- or post-breeding census", census, "Census"))
            if not model.no_sample_size:
                sizes = partial(uncertainty.ask_sample_size, workspace)
                own.append(Command(("Z",), "sample sizes, for intervals", sizes))
        if not model.community:
            own.append(
                Command(("Y",), "the length of a step", partial(structure.step_length, workspace))
            )
        return [
            *own,
            Command(("t",), "edit the model as text", partial(structure.edit_as_text, workspace)),
        ]

    def _for_parameters(self) -> list[Command]:
        own = [
            Command(
                ("a",),
                "add a parameter",
                partial(structure.add_parameter, self.workspace, self.cursor),
                "Add",
            )
        ]
        if self.table:
            remove = partial(
                structure.remove_parameter, self.workspace, str(self.table.index[self.cursor.row])
            )
            own.append(Command(("D",), "delete this parameter", remove, "Delete"))
        return own

    def _for_stages(self) -> list[Command]:
        model, table, cursor = self.workspace.model, self.table, self.cursor
        if not (model.reshaping and table):
            return []
        if len(table.index) != len(model.labels) or tuple(table.index) != model.labels:
            return []
        part, at = model.reshaping.part, (self.workspace, model.reshaping, cursor.row)
        return [
            Command(
                ("a",),
                f"add a {part} below this row",
                partial(structure.add, *at, 1, cursor),
                "Add",
            ),
            Command(("A",), f"add a {part} above this row", partial(structure.add, *at, 0, cursor)),
            Command(("r",), f"rename this row's {part}", partial(structure.rename, *at), "Rename"),
            Command(("D",), f"delete this row's {part}", partial(structure.remove, *at)),
        ]

    def _for_community(self, model: Model, title: str) -> list[Command]:
        at = self.workspace, model
        own = [
            Command(
                ("a",),
                "add an interaction",
                partial(community.add_interaction, *at),
                "Add interaction",
            )
        ]
        if title == "Interactions" and self.table:
            remove = partial(community.remove_interaction, *at, self.cursor.row)
            own.append(Command(("D",), "delete this interaction", remove, "Delete"))
        return [
            *own,
            Command(
                ("B",), "reflect, absorb or wrap", partial(community.next_boundary, *at), "Boundary"
            ),
        ]

    def _for_table(self, model: Model, title: str) -> list[Command]:
        from .recipes import Recipe

        recipe, row, own = Recipe(self, model), self.cursor.row, []
        if title == "Recipe" and self.table:
            own.append(
                Command(("enter",), "change this step", partial(recipe.edit_step, row), "Edit")
            )
            own.append(
                Command(("D",), "delete this step", partial(recipe.delete_step, row), "Delete")
            )
        if title == "Template":
            fill = partial(recipe.fill_cell, row, self.cursor.column)
            own.append(Command(("enter",), "fill this cell", fill, "Fill"))
        closing = [
            Command(("M",), "start a matrix template", recipe.template, "Matrix"),
            Command(("C",), "units and census times", recipe.censuses),
            Command(
                ("K",), "marked individuals: a census or a kernel (ipm)", recipe.read_as_records
            ),
        ]
        if model.kind == "census":
            from . import census

            own, closing = [*own, *self._for_records(title), *census.commands(self, title)], []
        if model.kind == "ipm":
            from . import fits

            own += [*self._for_records(title), *fits.commands(self.workspace, title, row)]
            closing = []
        taken = {key for command in own for key in command.keys}
        steps = [
            Command(("r",), "recode a value", recipe.recode, "Recode"),
            Command(("f",), "filter the rows", recipe.filter, "Filter"),
            Command(("a",), "derive a rate", recipe.derive, "Rate"),
            Command(("F",), "pick the factors", recipe.factors, "Factors"),
        ]
        return [*own, *(one for one in steps if one.keys[0] not in taken), *closing]
