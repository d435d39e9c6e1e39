"""Timing whole processes, as a user starts them."""

import json
import os
import subprocess
import sys
import tempfile
import time
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

PROJECT = Path(__file__).parents[1]
# An installed package is compiled once, so no run here pays for that but the first.
_BYTECODE = tempfile.TemporaryDirectory()


@dataclass(frozen=True)
class Run:
    seconds: float
    megabytes: float
    output: str

    @property
    def found(self) -> str:
        return ", ".join(
            f"{source['node']} (a set of {1 + len(source['alternatives'])})"
            for source in json.loads(self.output)["sources"]
        )

    def names(self, node: str) -> bool:
        sources = json.loads(self.output)["sources"]
        return any(node in (source["node"], *source["alternatives"]) for source in sources)


def process(*arguments: str | Path, repeats: int = 1, tree: Path = PROJECT) -> Run:
    """The quickest of so many runs of Python, on the code in `tree`."""
    environment = os.environ | {"PYTHONPATH": str(tree), "PYTHONPYCACHEPREFIX": _BYTECODE.name}
    environment.pop("PYTHONDONTWRITEBYTECODE", None)
    call = [sys.executable, "-P", *arguments]
    runs = []
    for _ in range(repeats):
        started = time.perf_counter()
        with subprocess.Popen(call, stdout=subprocess.PIPE, env=environment) as child:
            output = child.stdout.read().decode()
            _, status, usage = os.wait4(child.pid, 0)
        if status:
            raise SystemExit(f"{arguments} failed")
        runs.append(Run(time.perf_counter() - started, usage.ru_maxrss / 1024, output))
    return min(runs, key=lambda run: run.seconds)


def analysis(arguments: Sequence[str | Path], repeats: int = 1, tree: Path = PROJECT) -> Run:
    return process("-m", "solver", "analyze", *arguments, "--json", repeats=repeats, tree=tree)
