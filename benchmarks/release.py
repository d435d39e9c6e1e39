"""Today's `swingtrace analyze` against the first release's, on real physics, as ratios in one run.

    python -m benchmarks.release CONTEST CONTEST_WITH_CURRENTS WATER.inp

The first two are folders with a `suite.json`. The burst is simulated: 33 sensors, 25 s at 50
samples/s. The release comes from this repository's history, and runs on the same libraries.
"""

import argparse
import json
import subprocess
import tempfile
from pathlib import Path

import numpy as np

from benchmarks.processes import PROJECT, Run, analysis, process
from solver.formats import read_network, record_csv
from solver.scenarios import Force, Scenario, Shape, run_scenario

RELEASE = "adbecc1"
MOST_TIME, MOST_TIME_WITH_CURRENTS, MOST_MEGABYTES = 0.35, 1.0, 1500
REPEATS = 2


def unpacked_release(folder: Path) -> Path:
    archive = subprocess.check_output(["git", "archive", RELEASE], cwd=PROJECT)
    subprocess.run(["tar", "-x", "-C", folder], input=archive, check=True)
    return folder


def cases_in(suite: Path) -> dict[str, list[str | Path]]:
    return {
        case["name"]: [suite / one if (suite / one).exists() else one for one in case["arguments"]]
        for case in json.loads((suite / "suite.json").read_text())
    }


def burst_in(path: Path, folder: Path) -> list[str | Path]:
    network, random = read_network(path), np.random.default_rng(0)
    junctions = np.array(network.nodes)[~network.physics.fixed_head]
    burst = Force(str(random.choice(junctions)), Shape.STEP, amplitude=10, onset=8)
    scenario = Scenario(
        sensors=tuple(map(str, random.choice(junctions, 33, replace=False))),
        duration=25,
        sample_rate_hz=50,
        sources=(burst,),
        sensor_noise=0.02,
    )
    (folder / "burst.csv").write_text(record_csv(run_scenario(network, scenario).record))
    return [path, folder / "burst.csv", "--healthy-until", "6"]


def cell(run: Run, before: Run | None = None) -> str:
    ratio = f" | {run.seconds / before.seconds:.2f}" if before else ""
    return f"{run.seconds:.1f} s, {run.megabytes:,.0f} MB{ratio}"


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    for name in ("contest", "currents", "water"):
        parser.add_argument(name, type=Path)
    args, is_met = parser.parse_args(), True
    with tempfile.TemporaryDirectory() as scratch:
        release = unpacked_release(Path(scratch))
        for tree in (release, PROJECT):
            process("-c", "import solver.analysis, solver.cli", tree=tree)
        cases = cases_in(args.contest) | {args.water.name: burst_in(args.water, release)}
        with_currents = cases_in(args.currents)
        print(f"| Case | {RELEASE} | Today | Ratio | With currents | Ratio |")
        print("|---" + "|--:" * 5 + "|")
        for name, arguments in cases.items():
            before, now = analysis(arguments, REPEATS, release), analysis(arguments, REPEATS)
            is_met &= now.seconds <= MOST_TIME * before.seconds and now.megabytes <= MOST_MEGABYTES
            cells = [name, cell(before), cell(now, before), "|"]
            if name in with_currents:
                full = analysis(with_currents[name])
                is_met &= full.seconds <= MOST_TIME_WITH_CURRENTS * before.seconds
                cells[-1] = cell(full, before)
            print("|", " | ".join(cells), "|", flush=True)
    return 0 if is_met else 1


if __name__ == "__main__":
    raise SystemExit(main())
