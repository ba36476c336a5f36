"""What each command does, given the words after its name."""

import json
import sys
from collections.abc import Container
from dataclasses import replace
from functools import partial, reduce
from typing import Any

from ...core.analyses.analysis import Analysis
from ...core.directory import analysis_named
from ...core.errors import InputError
from ...core.models.model import Model
from ...core.monitor import Monitor
from ...core.repeats.running import REPEAT_OPTIONS, run_repeated
from ...core.report.notes import warning
from ...core.report.report import Report
from ...data.changes import changed
from ...data.examples.__init__ import EXAMPLES, example_text
from ...data.files import require_not_a_source
from ...data.source_options import SOURCE_OPTIONS, split_options
from ...data.sources import load_sources, load_together_or_apart
from ...data.writing import write_atomically
from .arguments import analysis_parser, app_parser, command_parser, source_options_of
from .console import complain, is_styled, print_lines, progress_bar, terminal_width, write


def _only(given: dict[str, Any], names: Container[str]) -> dict[str, Any]:
    return {name: value for name, value in given.items() if name in names}


def app(words: list[str]) -> None:
    given = app_parser().read(words)
    sources, options = given["sources"], _only(given, SOURCE_OPTIONS)
    if options and not sources:
        raise InputError(f"--{next(iter(options))} needs a source. See: popterm --help")
    from ..app.actions.opening import open_sources
    from ..app.launch import launch

    launch(lambda workspace: open_sources(workspace, sources, options) if sources else None)


def analyse(name: str, words: list[str]) -> None:
    analysis = analysis_named(name)
    given = analysis_parser(analysis).read(words)
    sources, source_options = given["sources"], _only(given, source_options_of(analysis))
    if not sources:
        raise InputError(f"{name} needs a source. Try: popterm {name} example:loggerhead")
    options = _only(given, analysis.declared | REPEAT_OPTIONS)
    if "output" in given:
        from ...data.export.__init__ import REPORT_FORMATS, format_of

        format_of(given["output"], REPORT_FORMATS)
        require_not_a_source(given["output"], sources)
    if given.get("table") == "history" and "history" in analysis.declared:
        options["history"] = True
    with progress_bar() as monitor:
        if len(sources) == 1 and _is_session(sources[0]):
            model, report = _from_session(sources[0], analysis, source_options, options, monitor)
        else:
            model = load_sources(sources, source_options, monitor).model
            report = run_repeated(analysis, model, options, monitor)
    _deliver(report, model, given)


def _is_session(source: str) -> bool:
    if not source.lower().endswith(".json"):
        return False
    from ...data.sessions.files import is_session_file

    return is_session_file(source)


def _from_session(
    path: str,
    analysis: Analysis,
    source_options: dict[str, Any],
    options: dict[str, Any],
    monitor: Monitor,
) -> tuple[Model, Report]:
    """A session gives its options and seed too, so that the command agrees with the pane."""
    from ...data.sessions.files import load_session

    session = load_session(path)
    if not session.entries:
        raise InputError(f"{path}: the session holds no model.")
    entry, notes = session.entry, []
    if set(source_options) <= {"set"}:
        entry = replace(entry, model=changed(entry.model, split_options(source_options)[1]))
        model, report = entry.model, entry.run(analysis, None, monitor, options)
    else:
        model = load_sources([path], source_options, monitor).model
        report = run_repeated(analysis, model, options, monitor)
        if entry.options.get(analysis.name):
            text = "The session's saved options are not used with a source option other than --set."
            notes.append(warning("session-options", text))
    simulated = analysis.slow or bool(report.options.get("bootstrap"))
    return model, report.noting([*notes, *session.version_notes(simulated=simulated)])


def _deliver(report: Report, model: Model, given: dict[str, Any]) -> None:
    if given.keys() & {"output", "table", "view"}:
        from ...data.export.__init__ import REPORT_FORMATS, format_of, holds_warnings, report_as
        from ..render.blocks import block_text

        path = given.get("output") or ("-.csv" if "table" in given else "-.txt")
        log = given["log"] or None
        draw = partial(block_text, log=log)
        content = report_as(path, report, model, draw, given.get("table"), given.get("view"), log)
        if "output" in given:
            write_atomically(path, content)
        elif not given["json"]:
            write(str(content))
        if not (given["json"] or holds_warnings(format_of(path, REPORT_FORMATS))):
            for text in report.warnings:
                complain(f"warning: {text}")
    elif not given["json"]:
        from ..render.blocks import report_lines

        print_lines(
            report_lines(report, terminal_width(), given["full"], given["log"], is_styled())
        )
    if given["json"]:
        write(json.dumps(report.to_dict(), allow_nan=False) + "\n")


def report(words: list[str]) -> None:
    from ...data.export.__init__ import DOCUMENTS, format_of
    from ...data.export.session_report import session_sections, session_title
    from ...data.sessions.files import is_session_file, load_session
    from ...data.sessions.session import Entry, Session
    from ..render.blocks import block_text

    given = command_parser("report").read(words)
    sources, options, path = given["sources"], _only(given, SOURCE_OPTIONS), given.get("output")
    if not sources:
        raise InputError("report needs a session or a model. Try: popterm report work.json")
    document = DOCUMENTS[format_of(path, tuple(DOCUMENTS)) if path else "md"]
    require_not_a_source(path or "", sources)
    with progress_bar() as monitor:
        if len(sources) == 1 and not options and is_session_file(sources[0]):
            session = load_session(sources[0])
        else:
            models, _ = load_together_or_apart(sources, options, monitor)
            session = reduce(Session.opening, (Entry(one.model) for _, one in models), Session())
        sections = session_sections(session, monitor)
    text = document(session_title(session), sections, block_text)
    write_atomically(path, text) if path else write(text)


def _print_list(items: dict[str, str], advice: str) -> None:
    lines = [[(f"{name:<19}", "bold"), (text, "")] for name, text in items.items()]
    print_lines([*lines, [], [(advice, "dim")]])


def examples(words: list[str]) -> None:
    if name := command_parser("examples").read(words).get("name"):
        write(example_text(name.removeprefix("example:")))
    else:
        _print_list(EXAMPLES, "Open one with: popterm example:NAME")


def learn(words: list[str]) -> None:
    from ...data.lessons.__init__ import LESSONS

    name = command_parser("learn").read(words).get("name")
    if not name and not sys.stdout.isatty():
        _print_list(LESSONS, "Begin one with: popterm learn NAME")
        return
    from ..app.actions import learning
    from ..app.launch import launch

    launch(partial(learning.begin, name=name) if name else learning.choose)


def completion(words: list[str]) -> None:
    from .completion import completion_script

    write(completion_script(command_parser("completion").read(words)["shell"]))
