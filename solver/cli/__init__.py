"""The `swingtrace` command. Each module in `COMMANDS` has `add_parser(subparsers)` and `run(args)`.

Exit status: 0 when the job ran, whatever it found; 2 on bad input; 1 on a fault of the program.
"""

import argparse
import gc
import io
import os
import sys
from collections.abc import Sequence
from importlib import import_module
from types import ModuleType

from solver import __version__
from solver.errors import InputError
from solver.startup import collector_paused

COMMANDS = (
    "solver.cli.analyze",
    "solver.cli.oscillations",
    "solver.cli.inspect",
    "solver.cli.sensors",
    "solver.cli.simulate",
    "solver.cli.replay",
    "solver.cli.bridge",
    "solver.cli.serve",
)

BAD_INPUT = 2
INTERRUPTED = 130


def main(argv: Sequence[str] | None = None) -> int:
    _tolerate_narrow_encodings()
    with collector_paused():
        parser, commands = _build_parser(sys.argv[1:] if argv is None else argv)
        if argv is None:  # the process is this command's, and its modules stay to the end
            gc.freeze()
    args = parser.parse_args(argv)
    try:
        status = commands[args.command].run(args)
        sys.stdout.flush()
    except InputError as error:
        return _fail(str(error), BAD_INPUT)
    except BrokenPipeError:
        # The reader has left, as `head` does; Python's last flush must not complain of it.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return 0
    except OSError as error:
        return _fail(str(InputError(f"{error.strerror or error}.", file=error.filename)), BAD_INPUT)
    except KeyboardInterrupt:
        return INTERRUPTED
    except Exception as error:
        if os.environ.get("SWINGTRACE_TRACEBACK"):
            raise
        return _fail(f"Internal fault: {error!r}. Set SWINGTRACE_TRACEBACK=1 to see where.", 1)
    return int(status)


def _build_parser(argv: Sequence[str]) -> tuple[argparse.ArgumentParser, dict[str, ModuleType]]:
    parser = argparse.ArgumentParser(
        prog="swingtrace",
        description="Detect, locate and reconstruct disturbances on a network from a few sensors.",
    )
    parser.add_argument("--version", action="version", version=f"swingtrace {__version__}")
    subparsers = parser.add_subparsers(dest="command", metavar="COMMAND", required=True)
    commands: dict[str, ModuleType] = {}
    # A command that is named needs none of the others' imports.
    named = [name for name in COMMANDS if name.rpartition(".")[2] in argv[:1]]
    for module in map(import_module, named or COMMANDS):
        module.add_parser(subparsers)
        commands = dict.fromkeys(subparsers.choices, module) | commands
    return parser, commands


def _tolerate_narrow_encodings() -> None:
    """Messages hold symbols such as ε, which a Windows pipe or an ASCII locale lacks."""
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="backslashreplace")


def _fail(message: str, status: int) -> int:
    print(f"swingtrace: {message}", file=sys.stderr)
    return status
