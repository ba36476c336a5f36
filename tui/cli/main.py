"""The `popterm` command. Heavy libraries are imported only on the paths that need them."""

import os
import sys
from collections.abc import Sequence

from ...core.catalogue import ANALYSES
from ...core.errors import InputError, unknown
from ...data.examples.__init__ import EXAMPLES
from ..render import glyphs
from . import subcommands
from .arguments import COMMANDS
from .console import complain, prepare_output


def main(argv: Sequence[str] | None = None) -> int:
    """Exit status: 0 with a result, 2 for bad input, 130 on Ctrl+C, 1 for a fault of popterm's."""
    words = list(sys.argv[1:] if argv is None else argv)
    glyphs.mode.ascii = "--ascii" in words or not glyphs.terminal_is_utf8()
    prepare_output()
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
        subcommands.analyse(command, words[1:])
    elif command in COMMANDS:
        getattr(subcommands, command)(words[1:])
    elif command.isalpha() and command not in EXAMPLES and not os.path.exists(command):
        raise unknown("command or file", command, ANALYSES | COMMANDS)
    else:
        subcommands.app(words)
