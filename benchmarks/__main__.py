"""Runs the benchmarks one after another, so that none disturbs another's timing.

    python -m benchmarks [NAME …]

The figures on real networks need their files: set BENCHMARK_NETWORKS to a folder that holds
`ieee118.csv`, and `texas2000` and `pegase9241` as `.csv` and `.nodes.csv`.
"""

import os
import subprocess
import sys
from pathlib import Path


def commands(folder: Path | None) -> list[list[str]]:
    def tables(name: str) -> list[str]:
        return [f"{folder}/{name}.csv", "--nodes", f"{folder}/{name}.nodes.csv"]

    general = [["accuracy"], ["noise"], ["read_csv"], ["monitoring"], ["load"]]
    if folder is None:
        return [["scale"], ["page"], *general]
    return [
        ["scale", "--edges", *tables("pegase9241")],
        ["page", f"{folder}/pegase9241.csv"],
        ["placement", "cost", *tables("texas2000")],
        ["placement", "misses", f"{folder}/ieee118.csv"],
        *general,
    ]


def main() -> int:
    folder = os.environ.get("BENCHMARK_NETWORKS")
    failed = []
    for name, *arguments in commands(Path(folder) if folder else None):
        if name in (sys.argv[1:] or [name]):
            print(f"\n== {name}", flush=True)
            if subprocess.call([sys.executable, "-m", f"benchmarks.{name}", *arguments]):
                failed.append(name)
    if failed:
        print(f"\nShort of their targets: {', '.join(failed)}")
    return 1 if failed else 0


if __name__ == "__main__":
    sys.exit(main())
