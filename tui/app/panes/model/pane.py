"""The model itself, open to editing."""

from dataclasses import replace
from functools import partial

from .....core.models.life_cycle_model import LifeCycleModel
from .....core.models.model import Model
from .....core.models.population import PopulationModel
from .....core.report.blocks import View
from ....render.text import Line
from ...actions import editing, uncertainty
from ...command import Command
from ...state import Workspace
from ..report.pane import ReportPane
from . import community, structure
from .entering import Entering


class ModelPane(ReportPane):
    # The class of the accounting whose rows alone are shown, and the views that were made for it.
    record_class = ""
    _narrowed: tuple[object, tuple[View, ...]] = (None, ())

    def __init__(self, name: str, workspace: Workspace) -> None:
        super().__init__(name, workspace)
        self.entering = Entering(workspace, lambda: (self.table, self.cursor))

    def follow(self) -> None:
        super().follow()
        if self.workspace.awaits_numbers:
            self.workspace.awaits_numbers = False
            self.entering.begin()

    def leave(self) -> None:
        super().leave()
        self.entering.end()

    def takes(self, key: str) -> bool:
        return self.entering.takes(key)

    def edit_commands(self) -> list[Command]:
        """Here, a value that has been typed leads on to the next cell."""

        def go_on() -> None:
            self.entering.begin()
            self.entering.move_on(1, 0)

        edit = partial(editing.edit_value, self.workspace, self.address, then=go_on)
        enter = Command(("enter",), "type a number or a formula", edit, "Edit")
        return [enter, *self.entering.start_commands()]

    def commands(self) -> list[Command]:
        own = self.entering.commands() if self.entering.is_on else []
        return [*own, *super().commands()]

    def status(self) -> Line:
        if self.entering.is_on and self.address:
            return self.entering.status(editing.meaning_of(self.workspace.model, self.address))
        return super().status()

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
            if len(model.labels) > 1 and not model.kernel:
                own.append(
                    Command(("G",), "merge stages into one", partial(structure.merge, workspace))
                )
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
        rows = tuple(table.index) if table and len(table.index) <= len(model.labels) else ()
        reshaper = next((one for one in model.reshapers if one.labels == rows), None)
        if reshaper is None:
            return []
        part, at = reshaper.part, (self.workspace, reshaper, cursor.row)
        adding, others = (
            ("a A", f"add a {part} below; above"),
            ("r D", f"rename; delete this {part}"),
        )
        below, above = (partial(structure.add, *at, after, cursor) for after in (1, 0))
        rename, delete = (partial(change, *at) for change in (structure.rename, structure.remove))
        return [
            Command(("a",), f"add a {part} below this row", below, f"Add {part}", adding),
            Command(("A",), f"add a {part} above this row", above, summary=adding),
            Command(("r",), f"rename this row's {part}", rename, "Rename", others),
            Command(("D",), f"delete this row's {part}", delete, summary=others),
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
                ("K",),
                "marked individuals: a census, a kernel or recaptures",
                recipe.read_as_records,
            ),
        ]
        if model.kind == "census":
            from . import census

            own, closing = [*own, *self._for_records(title), *census.commands(self, title)], []
        if model.kind == "ipm":
            from . import fits

            own += [*self._for_records(title), *fits.commands(self.workspace, title, row)]
            closing = []
        if model.kind == "recapture":
            from ...actions import recaptures

            columns = partial(recaptures.ask_columns, self.workspace)
            own += recaptures.commands(self.workspace)
            closing = [Command(("C",), "the columns that hold the histories", columns, "Columns")]
        taken = {key for command in own for key in command.keys}
        taken |= set() if model.takes("by") else {"F"}
        steps = [
            Command(("r",), "recode a value", recipe.recode, "Recode"),
            Command(("f",), "filter the rows", recipe.filter, "Filter"),
            Command(("a",), "derive a rate", recipe.derive, "Rate"),
            Command(("F",), "pick the factors", recipe.factors, "Factors"),
        ]
        return [*own, *(one for one in steps if one.keys[0] not in taken), *closing]
