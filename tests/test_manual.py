"""The manual's examples run, and its links lead somewhere."""

import re
import shlex
import subprocess
from pathlib import Path

import numpy as np
import pytest

from solver.cli import main

ROOT = Path(__file__).parent.parent
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]


def blocks(page, language):
    return re.findall(rf"```{language}\n(.*?)```", (ROOT / page).read_text(), re.DOTALL)


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_to_files(page):
    targets = re.findall(r"\]\((?!https?:|#)([^)#]+)", page.read_text())
    assert [target for target in targets if not (page.parent / target).exists()] == []


@pytest.mark.parametrize("page", ["architecture", "scenarios", "sensors"])
def test_python_examples_hold_their_own_assertions(page):
    (example,) = blocks(f"docs/{page}.md", "python")
    assert "assert" in example
    exec(example, {})


def test_the_streaming_example_raises_an_alarm(capsys):
    samples = np.random.default_rng(0).standard_normal((600, 3))
    samples[500:, 1] += 50
    exec(blocks("docs/monitoring.md", "python")[0], {"chunks": np.split(samples, 6)})
    assert "Alarm(sample=500" in capsys.readouterr().out


@pytest.mark.parametrize("page", ["README.md", "docs/scenarios.md"])
def test_the_command_line_examples_find_their_source(page, tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    subprocess.run(blocks("README.md", "sh")[1].splitlines()[0], shell=True, check=True)
    lines = "".join(blocks(page, "sh")).replace("\\\n", "").splitlines()
    commands = [shlex.split(line)[1:] for line in lines if line.startswith("swingtrace ")]
    assert [main(command) for command in commands] == [0] * len(commands)
    capsys.readouterr()
    assert main([*commands[-1], "--json"]) == 0
    assert '"node": "2"' in capsys.readouterr().out
