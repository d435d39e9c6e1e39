"""The whole `swingtrace analyze` process against plain SciPy, as ratios in one run.

    python -m benchmarks.scale [--edges FILE --nodes FILE [--record FILE]] [--plot FILE.svg]

Without files the large network is a synthetic grid of 9,241 nodes. Records are simulated: 200
sensors, 60 s at 30 samples/s. `--record` adds a record of your own, healthy for its first 20 s.
"""

import argparse
import json
import os
import subprocess
import sys
import tempfile
import time
from dataclasses import dataclass
from pathlib import Path

import numpy as np
from scipy import sparse
from scipy.sparse.csgraph import minimum_spanning_tree
from scipy.sparse.linalg import splu
from scipy.spatial import Delaunay

from solver import Network, Record
from solver.examples import paper_experiment
from solver.examples.networks import five_vertices
from solver.formats import (
    NetworkOptions,
    edges_csv,
    nodes_csv,
    read_network,
    read_record,
    record_csv,
)
from solver.scenarios import Force, Scenario, Shape, run_scenario

SIZES = (100, 300, 1000, 3000, 10_000)
BASELINE_FREQUENCIES = 80
REPEATS = 3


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


def synthetic_grid(size: int) -> Network:
    """Nearly planar with 1.4 edges a node, and inertia at one node in six, as real grids have."""
    random = np.random.default_rng(size)
    points = random.random((size, 2))
    triangles = Delaunay(points).simplices
    sides = np.vstack([triangles[:, pair] for pair in ([0, 1], [1, 2], [0, 2])])
    pairs = np.unique(np.sort(sides), axis=0)
    lengths = np.linalg.norm(points[pairs[:, 0]] - points[pairs[:, 1]], axis=1)
    tree = minimum_spanning_tree(sparse.coo_array((lengths, tuple(pairs.T)), shape=(size, size)))
    chords = pairs[random.random(len(pairs)) < 0.2]
    edges = np.unique(np.sort(np.vstack([np.transpose(tree.nonzero()), chords])), axis=0)
    inertia = (random.random(size) < 1 / 6) * random.uniform(0.02, 0.2, size)
    weights = np.exp(random.normal(4, 0.8, len(edges)))
    names = tuple(map(str, range(size)))
    return Network(names, edges, weights, inertia, inertia / 2, np.zeros(size))


def event(network: Network, shape: Shape, duration: float = 60.0) -> tuple[Record, str]:
    random = np.random.default_rng(0)
    sensors = random.choice(network.nodes, min(200, network.size // 5), replace=False)
    node = network.nodes[random.choice(np.flatnonzero(network.inertia))]
    hertz = 0.5 if shape is Shape.SINE else None
    scenario = Scenario(
        sensors=tuple(map(str, sensors)),
        duration=duration,
        sources=(Force(node, shape, amplitude=0.5, onset=25, frequency_hz=hertz),),
        sensor_noise=1e-4,
    )
    return run_scenario(network, scenario).record, node


def baseline_seconds(network: Network, record: Record) -> float:
    """At each frequency one `splu`, one solve per sensor, and every node's score."""
    started = time.perf_counter()
    times = record.times - record.times[0]
    decay = 3 / times[-1]
    weight = np.exp(-decay * times) * np.hanning(len(times))
    spectrum = np.fft.rfft(weight[:, None] * record.values, axis=0)
    mass, damping = sparse.diags_array(network.inertia), sparse.diags_array(network.damping)
    sensors = np.zeros((network.size, len(record.channels)), dtype=complex)
    sensors[network.indices(record.sensors), np.arange(len(record.channels))] = 1
    score = np.zeros(network.size)
    for k in range(1, BASELINE_FREQUENCIES + 1):
        s = decay + 2j * np.pi * k / times[-1]
        columns = splu((s * s * mass + s * damping + network.stiffness).tocsc()).solve(sensors)
        score += abs(columns.conj() @ spectrum[k]) ** 2 / (abs(columns) ** 2).sum(axis=1)
    return time.perf_counter() - started


def process(*arguments: str | Path, repeats: int = REPEATS) -> Run:
    """The quickest of a few runs of Python with these arguments."""
    runs = []
    for _ in range(repeats):
        started = time.perf_counter()
        with subprocess.Popen([sys.executable, *arguments], stdout=subprocess.PIPE) as child:
            output = child.stdout.read().decode()
            _, status, usage = os.wait4(child.pid, 0)
        if status:
            raise SystemExit(f"{arguments} failed")
        runs.append(Run(time.perf_counter() - started, usage.ru_maxrss / 1024, output))
    return min(runs, key=lambda run: run.seconds)


def analysis(network: Network, record: Record, healthy_until: float = 20, repeats: int = 1) -> Run:
    with tempfile.TemporaryDirectory() as folder:
        edges, nodes, values = (
            Path(folder, f"{name}.csv") for name in ("edges", "nodes", "record")
        )
        edges.write_text(edges_csv(network))
        nodes.write_text(nodes_csv(network))
        values.write_text(record_csv(record))
        options = ("--nodes", nodes, "--healthy-until", str(healthy_until), "--json")
        return process("-m", "solver", "analyze", edges, values, *options, repeats=repeats)


def against_the_baseline(network: Network, own: Record | None) -> None:
    events = {shape: event(network, shape) for shape in (Shape.SINE, Shape.STEP)}
    events |= {"given record": (own, "?")} if own else {}
    baseline = baseline_seconds(network, events[Shape.SINE][0])
    print(f"Baseline on {network.size:,} nodes: {baseline:.1f} s")
    for name, (record, node) in events.items():
        run = analysis(network, record, repeats=2)
        print(
            f"  {name}: {run.seconds:.1f} s, {run.seconds / baseline:.2f} times the baseline, "
            f"{run.megabytes:,.0f} MB; source {node}, found {run.found}"
        )


def against_length() -> None:
    network = synthetic_grid(1000)
    short, long = (analysis(network, event(network, Shape.SINE, s)[0]) for s in (60.0, 600.0))
    print(
        f"Ten times the record: {long.seconds / short.seconds:.1f} times the time "
        f"({short.seconds:.1f} s to {long.seconds:.1f} s), "
        f"{short.megabytes:,.0f} MB to {long.megabytes:,.0f} MB; "
        f"found {short.found} and {long.found}"
    )


def against_size(plot: Path | None) -> None:
    networks = map(synthetic_grid, SIZES)
    seconds = [analysis(network, event(network, Shape.SINE)[0]).seconds for network in networks]
    exponent, intercept = np.polyfit(np.log(SIZES), np.log(seconds), 1)
    print(f"Time against size, {SIZES}: {np.round(seconds, 1)} s, exponent {exponent:.2f}")
    if plot:
        from matplotlib.figure import Figure

        axes = Figure(figsize=(5, 3), layout="constrained").subplots()
        axes.loglog(SIZES, seconds, "o", label="whole process")
        axes.loglog(
            SIZES, np.exp(intercept) * np.array(SIZES) ** exponent, label=f"N^{exponent:.2f}"
        )
        axes.set(xlabel="Nodes", ylabel="Seconds", ylim=(1, 20))
        axes.set_yticks(ticks := [1, 2, 5, 10, 20], labels=map(str, ticks))
        axes.minorticks_off()
        axes.legend()
        axes.figure.savefig(plot, metadata={"Date": None})


def against_imports() -> None:
    imports = process("-c", "import scipy.signal, scipy.sparse.linalg, pandas")
    for name, sensors in (("1, 4, 5", ("1", "4", "5")), ("1, 4", ("1", "4"))):
        record = run_scenario(five_vertices(), paper_experiment("2", sensors)).record
        run = analysis(five_vertices(), record, healthy_until=10, repeats=REPEATS)
        print(
            f"The paper's example, sensors {name}: {run.seconds:.2f} s, "
            f"{run.seconds / imports.seconds:.2f} times the imports ({imports.seconds:.2f} s)"
        )


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    for name in ("edges", "nodes", "record", "plot"):
        parser.add_argument(f"--{name}", type=Path)
    arguments = parser.parse_args()
    network = synthetic_grid(9241)
    if arguments.edges:
        network = read_network(arguments.edges, NetworkOptions(nodes=arguments.nodes))
    against_the_baseline(network, arguments.record and read_record([arguments.record], network))
    against_length()
    against_size(arguments.plot)
    against_imports()


if __name__ == "__main__":
    main()
