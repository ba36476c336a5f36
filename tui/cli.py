"""The `popterm` command. Heavy libraries are imported only on the paths that need them."""

import json
import os
import sys
from collections.abc import Sequence
from typing import Any

from ..core.analyses import ANALYSES, analysis_named
from ..core.errors import InputError, unknown
from ..core.sweeps.running import REPEAT_OPTIONS, run_repeated
from ..data.examples import EXAMPLES, example_text
from ..data.sources import SOURCE_OPTIONS, load_sources
from .arguments import COMMANDS, Parser, analysis_parser, workbench_parser
from .console import complain, print_lines, progress_bar, terminal_width, write
from .render import glyphs


def main(argv: Sequence[str] | None = None) -> int:
    """Exit status: 0 with a result, 2 for bad input, 130 on Ctrl+C, 1 for a fault of popterm's."""
    words = list(sys.argv[1:] if argv is None else argv)
    glyphs.mode.ascii = "--ascii" in words or not glyphs.terminal_is_utf8()
    try:
        _dispatch(words)
        sys.stdout.flush()
    except InputError as error:
        complain(str(error))
        return 2
    except KeyboardInterrupt:
        return 130
    except BrokenPipeError:
        # The reader has all it wants. Keep the interpreter from flushing into the closed pipe.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
    except Exception as error:
        if os.environ.get("POPTERM_DEBUG"):
            raise
        complain(f"something went wrong ({error!r}). POPTERM_DEBUG=1 shows where.")
        return 1
    return 0


def _dispatch(words: list[str]) -> None:
    if words[:1] == ["--ascii"] and len(words) > 1:
        words = [*words[1:], "--ascii"]
    command = words[0] if words else ""
    if command in ANALYSES:
        _analyse(command, words[1:])
    elif command == "examples":
        _examples(words[1:])
    elif command.isalpha() and command not in EXAMPLES and not os.path.exists(command):
        raise unknown("command or file", command, ANALYSES | COMMANDS)
    else:
        from .launch import launch

        given = workbench_parser().read(words)
        launch(given["sources"], _only(given, SOURCE_OPTIONS))


def _only(given: dict[str, Any], names: Any) -> dict[str, Any]:
    return {name: value for name, value in given.items() if name in names}


def _analyse(name: str, words: list[str]) -> None:
    analysis = analysis_named(name)
    given = analysis_parser(analysis).read(words)
    if not given["sources"]:
        raise InputError(f"{name} needs a source. Try: popterm {name} example:loggerhead")
    with progress_bar() as monitor:
        model = load_sources(given["sources"], _only(given, SOURCE_OPTIONS), monitor).model
        report = run_repeated(
            analysis, model, _only(given, analysis.declared | REPEAT_OPTIONS), monitor
        )
    if given["json"]:
        write(json.dumps(report.to_dict(), allow_nan=False) + "\n")
        return
    from .render.blocks import report_lines

    print_lines(report_lines(report, terminal_width(), given["full"], given["log"]))


def _examples(words: list[str]) -> None:
    parser = Parser("popterm examples", description=COMMANDS["examples"].capitalize() + ".")
    parser.add_argument("name", nargs="?", metavar="NAME")
    parser.declare_ascii()
    name = parser.read(words).get("name")
    if name:
        write(example_text(name.removeprefix("example:")))
        return
    lines = [[(f"{name:<19}", "bold"), (text, "")] for name, text in EXAMPLES.items()]
    print_lines([*lines, [], [("Open one with: popterm example:NAME", "dim")]])
