"""Getting results out of the app: files, and the clipboard."""

from collections.abc import Callable, Sequence
from functools import partial

from .....core.errors import InputError
from .....core.monitor import Monitor
from .....core.report.blocks import Table
from .....core.report.charts import LineChart
from .....core.report.notes import Note
from .....data.files import require_not_a_source
from .....data.model_files import exported_text
from .....data.sessions.session import Session
from .....data.writing import write_atomically
from ....render.blocks import block_text
from ...actions.informing import copy
from ...actions.saving import file_stem, unless_kept
from ...dialogs.menu import Item
from ...dialogs.simple import Pick, Prompt
from ...jobs import Job
from ...state import Workspace
from .shown import Shown

Make = Callable[[str, Monitor], str | bytes]
_MOST_COPIED = 70_000


def copy_view(workspace: Workspace, shown: Shown) -> None:
    """A table as cells that a spreadsheet takes; anything else as text."""
    from .....data.export.__init__ import tables_as

    if shown.view is None:
        raise InputError("there is no result to copy yet.")
    text = (
        str(tables_as("tsv", {"": shown.table}))
        if shown.table
        else "\n\n".join(map(block_text, shown.view.blocks))
    )
    if len(text) > _MOST_COPIED:
        raise InputError("this is too large for a terminal's clipboard. Export it with x.")
    copy(workspace, text)


def export(workspace: Workspace, shown: Shown) -> None:
    from .....data import export as formats
    from .....data.export.session_report import alone, session_sections, session_title

    model, session, report, view = workspace.model, workspace.session, shown.report, shown.drawn
    notes = [Note(workspace.worded(n), n.kind, n.level) for n in (report.notes if report else ())]
    warnings = [one for one in notes if one.is_warning]
    stem, items = f"{file_stem(model.name)}-{shown.analysis.name}", []

    def offer(
        label: str, name: str, allowed: Sequence[str], make: Make, slow: bool = False
    ) -> None:
        items.append(
            Item(
                label,
                " ".join(allowed),
                partial(
                    _ask, workspace, f"{name}.{allowed[0]}", allowed, make, slow, bool(warnings)
                ),
            )
        )

    def offer_table(label: str, name: str, table: Callable[[], Table]) -> None:
        offer(
            label,
            f"{stem}-{file_stem(name)}",
            formats.TABLE_FORMATS,
            lambda kind, _: formats.tables_as(kind, {name: table()}, notes),
            slow=True,
        )

    if report and view:
        if table := shown.table:
            offer_table("this table", view.title, lambda: table)
        lines = [block for block in view.blocks if isinstance(block, LineChart)]
        log = lines[0].log != shown.flip_scale if lines else None
        draw = partial(block_text, log=log)
        offer(
            "this view, as a chart",
            f"{stem}-{file_stem(view.title)}",
            formats.CHART_FORMATS,
            lambda kind, _: formats.blocks_as(kind, view.blocks, draw, log, warnings),
        )
        everything = formats.all_tables(report)
        offer(
            "all tables of this pane",
            stem,
            formats.TABLE_FORMATS[2:],
            lambda kind, _: formats.tables_as(kind, everything, notes),
            slow=True,
        )
    options = workspace.entry.options
    offer("the model", file_stem(model.name), ("toml",), lambda *_: exported_text(model, options))

    def offer_report(label: str, part: Session) -> None:
        def document(kind: str, monitor: Monitor) -> str:
            sections = session_sections(part, monitor.part(0, 2))
            return formats.DOCUMENTS[kind](
                session_title(part), sections, block_text, monitor.part(1, 2)
            )

        offer(
            label, f"{file_stem(model.name)}-report", tuple(formats.DOCUMENTS), document, slow=True
        )

    offer_report("a report on this model", alone(session))
    if len(session.entries) > 1:
        offer_report("a report on all open models", session)
    for name, one in report.tables.items() if report else ():
        offer_table(f"table {name}", name, partial(lambda table: table, one))
    if report and (timelapse := report.timelapse):
        from .....core.analyses.simulate import history_table

        offer_table("table history", "history", partial(history_table, timelapse))
    workspace.host.ask(Pick("Export what?", items))


def _ask(
    workspace: Workspace, default: str, allowed: Sequence[str], make: Make, slow: bool, warned: bool
) -> None:
    from .....data.export.__init__ import format_of, holds_warnings

    def write(path: str, kind: str) -> None:
        def work(monitor: Monitor) -> str:
            content = make(kind, monitor)
            monitor.step(1)  # the last moment at which Esc leaves no file
            write_atomically(path, content)
            if warned and not holds_warnings(kind):
                return f"Wrote {path}. It has no place for this result's warnings; xlsx has."
            return f"Wrote {path}."

        def done() -> None:
            workspace.say(job.result or job.error, "" if job.result else "bold warn")

        job: Job[str] = Job(workspace.host, done)
        workspace.exports = [*(other for other in workspace.exports if other.busy), job]
        job.request(path, work, slow)

    def submit(text: str) -> None:
        path = (
            f"{default.rpartition('.')[0]}.{text.lstrip('.')}"
            if text.lstrip(".") in allowed
            else text
        )
        kind = format_of(path, allowed)
        sources = [
            word
            for entry in workspace.session.entries
            if entry.origin
            for word in entry.origin.words
        ]
        require_not_a_source(path, [*sources, workspace.path or ""] if kind != "toml" else [])
        unless_kept(
            workspace,
            path,
            partial(write, path, kind),
            partial(_ask, workspace, path, allowed, make, slow, warned),
        )

    workspace.host.ask(
        Prompt(
            "Export to", default, submit, f"A file name, or just its ending: {', '.join(allowed)}"
        )
    )
