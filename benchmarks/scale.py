"""The whole `swingtrace analyze` process against plain SciPy, as ratios in one run.

    python -m benchmarks.scale [--edges FILE --nodes FILE [--record FILE]] [--plot FILE.svg]

Without files the large network is a synthetic grid of 9,241 nodes. Records are simulated: 200
sensors, 60 s at 30 samples/s. `--record` adds a record of your own, healthy for its first 20 s.
"""

import argparse
import tempfile
from pathlib import Path

import numpy as np
from scipy import sparse
from scipy.sparse.csgraph import minimum_spanning_tree
from scipy.spatial import Delaunay

from benchmarks import processes
from benchmarks.baseline import baseline_seconds
from benchmarks.processes import Run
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
SHAPES = (Shape.SINE, Shape.STEP)
REPEATS = 3
MOST_OVER_BASELINE, MOST_FOR_TEN_TIMES = 0.2, 12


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


def event(
    network: Network, shape: Shape, seed: int = 0, duration: float = 60.0
) -> tuple[Record, str]:
    random = np.random.default_rng(seed)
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


def analysis(network: Network, record: Record, healthy_until: float = 20, repeats: int = 1) -> Run:
    with tempfile.TemporaryDirectory() as folder:
        edges, nodes, values = (
            Path(folder, f"{name}.csv") for name in ("edges", "nodes", "record")
        )
        edges.write_text(edges_csv(network))
        nodes.write_text(nodes_csv(network))
        values.write_text(record_csv(record))
        options = ("--nodes", nodes, "--healthy-until", str(healthy_until))
        return processes.analysis([edges, values, *options], repeats)


def against_the_baseline(network: Network, own: Record | None) -> bool:
    events = {shape: event(network, shape, seed) for seed, shape in enumerate(SHAPES)}
    events |= {"given record": (own, None)} if own else {}
    baseline, is_met = baseline_seconds(network, events[Shape.SINE][0]), True
    print(f"Baseline on {network.size:,} nodes: {baseline:.1f} s")
    for name, (record, node) in events.items():
        run = analysis(network, record, repeats=REPEATS)
        is_met &= run.seconds <= MOST_OVER_BASELINE * baseline and (not node or run.names(node))
        print(
            f"  {name}: {run.seconds:.1f} s, {run.seconds / baseline:.2f} times the baseline, "
            f"{run.megabytes:,.0f} MB; source {node or 'unknown'}, found {run.found}"
        )
    return is_met


def against_length() -> bool:
    network = synthetic_grid(1000)
    short, long = (
        analysis(network, event(network, Shape.SINE, duration=s)[0]) for s in (60.0, 600.0)
    )
    print(
        f"Ten times the record: {long.seconds / short.seconds:.1f} times the time "
        f"({short.seconds:.1f} s to {long.seconds:.1f} s), "
        f"{short.megabytes:,.0f} MB to {long.megabytes:,.0f} MB; "
        f"found {short.found} and {long.found}"
    )
    return long.seconds <= MOST_FOR_TEN_TIMES * short.seconds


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
    statement = "import scipy.signal, scipy.sparse.linalg, pandas"
    imports = processes.process("-c", statement, repeats=REPEATS)
    for name, sensors in (("1, 4, 5", ("1", "4", "5")), ("1, 4", ("1", "4"))):
        record = run_scenario(five_vertices(), paper_experiment("2", sensors)).record
        run = analysis(five_vertices(), record, healthy_until=10, repeats=REPEATS)
        print(
            f"The paper's example, sensors {name}: {run.seconds:.2f} s, "
            f"{run.seconds / imports.seconds:.2f} times the imports ({imports.seconds:.2f} s)"
        )


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    for name in ("edges", "nodes", "record", "plot"):
        parser.add_argument(f"--{name}", type=Path)
    arguments = parser.parse_args()
    network = synthetic_grid(9241)
    if arguments.edges:
        network = read_network(arguments.edges, NetworkOptions(nodes=arguments.nodes))
    own = arguments.record and read_record([arguments.record], network)
    met = against_the_baseline(network, own), against_length()
    against_size(arguments.plot)
    against_imports()
    return 0 if all(met) else 1


if __name__ == "__main__":
    raise SystemExit(main())
