"""Command-line parsers, built from the declared options."""

import argparse
from collections.abc import Mapping, Sequence
from typing import Any, NoReturn

from ...core.analyses.analysis import Analysis
from ...core.catalogue import ANALYSES
from ...core.errors import InputError, unknown
from ...core.options import SPELLINGS, Option
from ...core.repeats.running import REPEAT_OPTIONS
from ...core.version import VERSION
from ...data.source_options import SOURCE_OPTIONS

_SOURCE_HELP = "a file, - for standard input, example:NAME, or a matrix such as '[0 2; 0.25 0.5]'"
COMMANDS = {
    "report": "a session or a model as one Markdown or HTML document",
    "learn": "follow a guided lesson in the app",
    "examples": "list the examples, or print one's model file",
    "completion": "print the script that completes commands in a shell",
}
SOURCE_ONLY = {name: one for name, one in SOURCE_OPTIONS.items() if name not in REPEAT_OPTIONS}
SHELLS = ("bash", "zsh")


class Parser(argparse.ArgumentParser):
    """Raises InputError, so that every refusal looks alike."""

    def __init__(self, prog: str, **settings: Any) -> None:
        formatter = argparse.RawDescriptionHelpFormatter
        super().__init__(prog, allow_abbrev=False, formatter_class=formatter, **settings)

    def error(self, message: str) -> NoReturn:
        raise InputError(f"{message}. See: {self.prog} --help")

    @property
    def flags(self) -> list[str]:
        return [flag for action in self._actions for flag in action.option_strings]

    @property
    def flags_with_values(self) -> list[str]:
        taking = (action for action in self._actions if action.nargs != 0)
        return [flag for action in taking for flag in action.option_strings]

    def read(self, words: Sequence[str]) -> dict[str, Any]:
        """The arguments that were given."""
        given, extra = self.parse_known_intermixed_args(words)
        if extra:
            raise unknown("option", extra[0].partition("=")[0], self.flags)
        return {name: value for name, value in vars(given).items() if value is not None}

    def declare(self, title: str, options: Mapping[str, Option]) -> None:
        group = self.add_argument_group(title)
        for name, option in options.items():
            flag, text = "--" + name.replace("_", "-"), option.described.replace("%", "%%")
            if option.kind == "flag":
                group.add_argument(flag, action=argparse.BooleanOptionalAction, help=text)
            else:
                action = "append" if option.kind == "texts" else "store"
                others = [f"--{other}" for other, own in SPELLINGS.items() if own == name]
                group.add_argument(
                    flag, *others, action=action, metavar=placeholder(option), help=text
                )

    def declare_ascii(self) -> None:
        self.add_argument("--ascii", action="store_true", help="draw with plain ASCII only")


def placeholder(option: Option) -> str:
    return option.metavar or "|".join(option.choices) or ("N" if option.is_numeric else "TEXT")


def app_parser() -> Parser:
    commands = "\n".join(f"  {name:<13}{text}" for name, text in (ANALYSES | COMMANDS).items())
    parser = Parser(
        "popterm",
        usage="popterm [SOURCE... | SESSION.json] [options]\n"
        "       popterm COMMAND SOURCE... [options]",
        description="A terminal workbench for population models. With no command, it opens the "
        f"app.\n\ncommands:\n{commands}",
    )
    parser.add_argument("sources", nargs="*", metavar="SOURCE", help=_SOURCE_HELP)
    parser.add_argument("--version", action="version", version=f"popterm {VERSION}")
    parser.declare_ascii()
    parser.declare("reading and changing the source", SOURCE_OPTIONS)
    return parser


def analysis_parser(analysis: Analysis) -> Parser:
    parser = Parser(
        f"popterm {analysis.name}",
        usage="%(prog)s SOURCE... [options]",
        description=f"{analysis.name}: {ANALYSES[analysis.name]}.",
    )
    parser.add_argument("sources", nargs="*", metavar="SOURCE", help=_SOURCE_HELP)
    parser.add_argument("--json", action="store_true", help="print the report as strict JSON")
    parser.add_argument("--full", action="store_true", help="print every chart, row and column")
    parser.add_argument("--log", action="store_true", help="draw charts on a log scale")
    parser.add_argument(
        "-o", "--output", metavar="FILE", help="write a file, in the format that its ending names"
    )
    parser.add_argument("--table", metavar="NAME", help="only this table; CSV unless -o says")
    parser.add_argument("--view", metavar="NAME", help="only this view; text unless -o says")
    parser.declare_ascii()
    parser.declare("the analysis", analysis.declared | REPEAT_OPTIONS)
    parser.declare("reading and changing the source", source_options_of(analysis))
    return parser


def source_options_of(analysis: Analysis) -> dict[str, Option]:
    """Those of a source, less any that the analysis takes itself."""
    return {name: one for name, one in SOURCE_ONLY.items() if name not in analysis.declared}


def command_parser(name: str) -> Parser:
    """For the commands that are not analyses."""
    parser = Parser(f"popterm {name}", description=f"{name}: {COMMANDS[name]}.")
    parser.declare_ascii()
    if name == "report":
        parser.add_argument("sources", nargs="*", metavar="SOURCE", help=_SOURCE_HELP)
        parser.add_argument("-o", "--output", metavar="FILE", help="a .md or .html file")
        parser.declare("reading and changing the source", SOURCE_OPTIONS)
    elif name == "completion":
        parser.add_argument("shell", choices=SHELLS)
    else:
        parser.add_argument("name", nargs="?", metavar="NAME")
    return parser
