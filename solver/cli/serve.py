"""`swingtrace serve` and `manage`: the process becomes the web application's, Django and all."""

import argparse
import os
import sys

from solver.errors import InputError


def add_parser(subparsers: argparse._SubParsersAction) -> None:
    serve = subparsers.add_parser(
        "serve",
        help="run the web application",
        description="Run the web server, a worker and a broker until Ctrl-C.",
    )
    serve.add_argument("--host", default="127.0.0.1", help="default: this machine only")
    serve.add_argument("--port", type=int, default=8000, help="default: %(default)s")
    manage = subparsers.add_parser(
        "manage",
        help="administer the web application",
        description="Run a management command, such as createsuperuser, backup or help.",
    )
    manage.add_argument("arguments", nargs=argparse.REMAINDER, metavar="COMMAND …")


def run(args: argparse.Namespace) -> int:
    if sys.platform == "win32":
        raise InputError(
            "The web application does not run on Windows.", remedy="Use WSL or Docker."
        )
    if args.command == "serve":
        arguments = ["serve", f"--host={args.host}", f"--port={args.port}"]
    else:
        arguments = args.arguments
    os.execv(sys.executable, [sys.executable, "-P", "-m", "webapp", *arguments])
