"""Run the command line in this process, on files made for the test."""

import json
from dataclasses import dataclass
from pathlib import Path

from solver.cli import main


@dataclass
class Run:
    status: int
    out: str
    err: str

    @property
    def json(self):
        assert (self.status, self.err) == (0, "")
        return json.loads(self.out)


class Shell:
    def __init__(self, folder, capsys, monkeypatch):
        monkeypatch.chdir(folder)
        self._capsys = capsys

    def write(self, name, content):
        Path(name).write_text(content, encoding="utf-8")

    def run(self, line, *more):
        status = main([*line.split(), *more])
        return Run(status, *self._capsys.readouterr())
