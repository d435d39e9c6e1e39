"""Runs the timed benchmarks one after another, and then those of accuracy side by side.

    python -m benchmarks [NAME …]

The figures on real networks need third-party files, in `networks/` and `cases/` of the folder
BENCHMARK_DATA (`../shared` by default). Without them, the others still run.
`benchmarks.modes` needs ANDES, and is run by itself.
"""

import os
import subprocess
import sys
import time
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

# The suite gives none. Five are faults, read off the voltages; the oscillations start at 30 s.
CONTEST_ONSETS = "case01=30 case03=30 case05=30 case07=27 case08=27 case09=30 case11=29"


def timed(data: Path) -> list[list[str]]:
    def tables(name: str) -> list[str]:
        return [f"{data}/networks/{name}.csv", "--nodes", f"{data}/networks/{name}.nodes.csv"]

    general = [["bridge"], ["read_csv"], ["monitoring"], ["load"]]
    if not data.is_dir():
        return [["scale"], ["page"], *general]
    recorded = ["--record", f"{data}/cases/scale/pegase9241.csv"]
    contest = [f"{data}/cases/contest", f"{data}/cases/contest-currents"]
    return [
        ["scale", "--edges", *tables("pegase9241"), *recorded, "--plot", "docs/scaling.svg"],
        ["release", *contest, f"{data}/networks/L-TOWN.inp"],
        ["large_grid", f"{data}/networks/wecc.raw", f"{data}/networks/wecc_full.dyr"],
        ["oscillation_speed", f"{data}/field/ISO-NE_case3.csv.gz"],
        ["page", f"{data}/networks/pegase9241.csv"],
        ["placement", "cost", *tables("texas2000")],
        *general,
    ]


def untimed(data: Path) -> list[list[str]]:
    def grid(name: str) -> str:
        return f"{data}/networks/{name}.raw:{data}/networks/{name}_full.dyr"

    accuracy = ["accuracy", "--plot", "docs/calibration.svg"]
    general = [["noise"], ["measured_modes"]]
    if not data.is_dir():
        return [accuracy, ["switchings"], *general]
    return [
        accuracy,
        [
            *("alarms", f"{data}/cases/contest", f"{data}/cases/operations"),
            *("--alone", f"{data}/field/ISO-NE_case3.csv.gz", "--onset", *CONTEST_ONSETS.split()),
        ],
        ["bursts", f"{data}/networks/Tnet2.inp"],
        ["alarms", f"{data}/cases/grid", "--only", "npcc"],
        ["replays", f"{data}/cases/paper", "--only", "dominant-2"],
        ["replays", f"{data}/cases/grid", "--only", "npcc"],
        ["witnesses", f"{data}/cases/operations"],
        ["switchings", grid("npcc"), grid("wecc")],
        *general,
        ["placement", "misses", f"{data}/networks/ieee118.csv"],
    ]


def passes(command: list[str], environment: dict[str, str] | None = None) -> bool:
    (name, *arguments), started = command, time.perf_counter()
    done = subprocess.run(
        [sys.executable, "-m", f"benchmarks.{name}", *arguments],
        env=os.environ | (environment or {}),
        stdout=subprocess.PIPE,
        stderr=subprocess.STDOUT,
        text=True,
        check=False,
    )
    print(f"\n== {name} ({time.perf_counter() - started:.0f} s)\n{done.stdout}", end="", flush=True)
    return not done.returncode


def main() -> int:
    data = Path(os.environ.get("BENCHMARK_DATA", "../shared"))
    alone, together = (
        [command for command in commands if command[0] in (sys.argv[1:] or command)]
        for commands in (timed(data), untimed(data))
    )
    passed = [passes(command) for command in alone]
    with ThreadPoolExecutor(os.cpu_count()) as pool:
        passed += pool.map(lambda command: passes(command, {"OPENBLAS_NUM_THREADS": "1"}), together)
    failed = [one[0] for one, is_met in zip(alone + together, passed, strict=True) if not is_met]
    if failed:
        print(f"\nShort of their targets: {', '.join(failed)}")
    return 1 if failed else 0


if __name__ == "__main__":
    sys.exit(main())
