"""Runs the benchmarks one after another, so that none disturbs another's timing.

    python -m benchmarks [NAME …]

The figures on real networks need third-party files, in `networks/` and `cases/` of the folder
BENCHMARK_DATA (`../shared` by default). Without them, the others still run.
`benchmarks.modes` needs ANDES, and is run by itself.
"""

import os
import subprocess
import sys
from pathlib import Path

# The suite gives none. Five are faults, read off the voltages; the oscillations start at 30 s.
CONTEST_ONSETS = "case01=30 case03=30 case05=30 case07=27 case08=27 case09=30 case11=29"


def commands(data: Path) -> list[list[str]]:
    def tables(name: str) -> list[str]:
        return [f"{data}/networks/{name}.csv", "--nodes", f"{data}/networks/{name}.nodes.csv"]

    def grid(name: str) -> str:
        return f"{data}/networks/{name}.raw:{data}/networks/{name}_full.dyr"

    general = [["read_csv"], ["monitoring"], ["bridge"], ["load"], ["noise"], ["measured_modes"]]
    general += [["accuracy", "--plot", "docs/calibration.svg"]]
    if not data.is_dir():
        return [["scale"], ["page"], ["switchings"], *general]
    recorded = ["--record", f"{data}/cases/scale/pegase9241.csv"]
    return [
        ["scale", "--edges", *tables("pegase9241"), *recorded, "--plot", "docs/scaling.svg"],
        [
            *("release", f"{data}/cases/contest", f"{data}/cases/contest-currents"),
            f"{data}/networks/L-TOWN.inp",
        ],
        ["large_grid", *grid("wecc").split(":")],
        ["page", f"{data}/networks/pegase9241.csv"],
        ["placement", "cost", *tables("texas2000")],
        ["placement", "misses", f"{data}/networks/ieee118.csv"],
        ["replays", f"{data}/cases/paper", "--only", "dominant-2"],
        ["replays", f"{data}/cases/grid", "--only", "npcc"],
        [
            *("alarms", f"{data}/cases/contest", f"{data}/cases/operations"),
            *("--alone", f"{data}/field/ISO-NE_case3.csv.gz", "--onset", *CONTEST_ONSETS.split()),
        ],
        ["oscillation_speed", f"{data}/field/ISO-NE_case3.csv.gz"],
        ["witnesses", f"{data}/cases/operations"],
        ["bursts", f"{data}/networks/Tnet2.inp"],
        ["switchings", grid("npcc"), grid("wecc")],
        ["alarms", f"{data}/cases/grid", "--only", "npcc"],
        *general,
    ]


def main() -> int:
    failed = []
    for name, *arguments in commands(Path(os.environ.get("BENCHMARK_DATA", "../shared"))):
        if name in (sys.argv[1:] or [name]):
            print(f"\n== {name}", flush=True)
            if subprocess.call([sys.executable, "-m", f"benchmarks.{name}", *arguments]):
                failed.append(name)
    if failed:
        print(f"\nShort of their targets: {', '.join(failed)}")
    return 1 if failed else 0


if __name__ == "__main__":
    sys.exit(main())
