"""A full AC grid of 10,000 buses with 300 PMUs and their currents, against plain SciPy.

    python -m benchmarks.large_grid CASE.raw CASE.dyr

The grid is this case many times over: see `benchmarks.tiling`.
"""

import argparse
import tempfile
from pathlib import Path

from benchmarks.baseline import baseline_seconds
from benchmarks.processes import analysis
from benchmarks.tiling import tiled_case
from solver.formats import NetworkOptions, read_network, read_record

MOST_TIME, MOST_MEGABYTES = 2.0, 3000


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("raw", type=Path)
    parser.add_argument("dyr", type=Path)
    args = parser.parse_args()
    with tempfile.TemporaryDirectory() as folder:
        case = tiled_case(args.raw, args.dyr, Path(folder))
        run = analysis(case.arguments)
        network = read_network(case.raw, NetworkOptions(dynamics=case.dyr))
        record = read_record([case.record], network)
    baseline = baseline_seconds(network, record)
    print(f"{network.size:,} buses, {len(record.channels):,} channels. Baseline: {baseline:.0f} s")
    print(
        f"Analysis: {run.seconds:.0f} s, {run.seconds / baseline:.2f} times the baseline, "
        f"{run.megabytes:,.0f} MB; source {case.source}, found {run.found}"
    )
    is_within = run.seconds <= MOST_TIME * baseline and run.megabytes <= MOST_MEGABYTES
    return 0 if is_within and run.names(case.source) else 1


if __name__ == "__main__":
    raise SystemExit(main())
