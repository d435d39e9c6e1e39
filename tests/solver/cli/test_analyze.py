import json
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest

import solver
from solver.formats import edges_csv
from tests.solver.cli.running import Shell
from tests.solver.formats import savings

ANALYZE = "analyze edges.csv record.csv --healthy-until 7"


@pytest.fixture
def shell(tmp_path, capsys, monkeypatch):
    shell = Shell(tmp_path, capsys, monkeypatch)
    shell.write("edges.csv", edges_csv(savings.NETWORK))
    shell.write("record.csv", savings.text())
    return shell


def test_json_and_the_files_of_out(shell):
    answer = shell.run(f"{ANALYZE} --json --out results/first").json
    assert answer["detected"] and answer["sources"][0]["node"] == "2"
    out = Path("results/first")
    assert json.loads((out / "result.json").read_text()) == answer
    assert (out / "residuals.csv").read_text().startswith("time,1,4,5\n")
    assert (out / "disturbances.csv").read_text().startswith("time,2\n")
    times, force = np.genfromtxt(out / "disturbances.csv", delimiter=",", skip_header=1).T
    true_force = np.sin(2.5 * (times - savings.ONSET)) * (times > savings.ONSET)
    assert np.nanmedian(abs(force - true_force)) < 0.05
    assert "<html" in (out / "report.html").read_text(encoding="utf-8")


def test_the_verdict_in_words_with_progress_on_a_terminal(shell, monkeypatch):
    monkeypatch.setattr(sys.stderr, "isatty", lambda: True)
    run = shell.run(ANALYZE)
    assert run.out.startswith("A disturbance was detected at 8")
    assert "Source 1: node 2" in run.out
    assert "Damping over inertia: 0.1 1/s (--damping)" in run.out
    assert "Reading the files" in run.err and run.err.endswith(" \r")


def test_every_option_reaches_the_solver(shell, monkeypatch):
    def spy(network, record, options, progress):
        seen.extend([network, record, options])
        raise KeyboardInterrupt

    seen = []
    monkeypatch.setattr(solver, "analyze", spy)
    shell.write("forcing.csv", "time,3\n0,1\n20,1\n")
    run = shell.run(
        f"{ANALYZE} --method legendre --forcing forcing.csv --false-alarm-rate 0.2 --epsilon 3 "
        "--alpha 4 --legendre-degree 5 --legendre-until 16 --damping 0.5 --ignore 4 --end 18"
    )
    network, record, options = seen
    assert run.status == 130
    assert (network.damping[0], record.sensors, record.times[-1]) == (0.5, ("1", "5"), 18)
    assert options.forcing.sensors == ("3",)
    assert options == solver.Options(
        method="legendre",
        healthy_until=7,
        forcing=options.forcing,
        false_alarm_rate=0.2,
        epsilon=3,
        alpha=4,
        legendre_degree=5,
        legendre_until=16,
    )


@pytest.mark.parametrize(
    ("file", "content", "more", "message"),
    [
        ("record.csv", "time,1,9\n0,1,2\n1,2,3\n", "", "record.csv, line 1: The column '9'"),
        ("record.csv", "time,1\n0,1\n2,2\n1,3\n", "", "record.csv, line 4: Time runs backwards"),
        ("edges.csv", "from,to\n1,2\n4,5\n", "", "edges.csv: The network is disconnected"),
        ("unused", "", "--healthy-until 99", "healthy"),
        ("unused", "", "--damping -1", "damping must be zero or more"),
        ("unused", "", "--nodes absent.csv", "absent.csv: The file cannot be opened"),
        ("unused", "", "--channel 4", "NAME=NODE"),
        ("unused", "", "--max-nodes 3", "--max-nodes"),
        ("taken", "", "--out taken", "taken: This is a file"),
    ],
)
def test_bad_input_exits_2_and_leaves_nothing(shell, file, content, more, message):
    shell.write(file, content)
    run = shell.run(f"{ANALYZE} --json --out results {more}")
    assert (run.status, run.out) == (2, "")
    assert message in run.err
    assert not Path("results").exists()


def test_a_fault_of_the_program_shows_no_traceback(shell, monkeypatch):
    monkeypatch.delenv("SWINGTRACE_TRACEBACK", raising=False)
    monkeypatch.setattr(solver, "analyze", lambda *_: 1 / 0)
    run = shell.run(ANALYZE)
    assert run.status == 1
    assert run.err.startswith("swingtrace: Internal fault: ZeroDivisionError")


def test_the_module_runs_without_the_heavy_libraries(shell):
    command = [sys.executable, "-X", "importtime", "-m", "solver", "inspect", "record.csv"]
    done = subprocess.run(command, capture_output=True, text=True, check=True)
    assert "600 samples at 30/s" in done.stdout
    imported = {line.rpartition("|")[2].strip() for line in done.stderr.splitlines()}
    assert "numpy" in imported and not imported & {"pandas", "networkx", "django", "plotly"}
