"""False alarms and coverage of the fit, on seeded random networks of several families.

python -m benchmarks.accuracy [--records 400] [--first-seed 2000]
"""

import argparse
from concurrent.futures import ProcessPoolExecutor
from dataclasses import dataclass, replace
from itertools import product

import networkx as nx
import numpy as np
from threadpoolctl import threadpool_limits

from solver import Network, Options, analyze
from solver.scenarios import Force, Scenario, Shape, run_scenario

DURATION, HEALTHY_UNTIL, SAMPLE_RATE_HZ = 80.0, 20.0, 8.0
MODEL_ERRORS = (0.0, 0.15)
FAMILIES = {
    "small world": lambda n, seed: nx.connected_watts_strogatz_graph(n, 4, 0.2, seed=seed),
    "scale free": lambda n, seed: nx.barabasi_albert_graph(n, 2, seed=seed),
    "lattice": lambda n, seed: nx.grid_2d_graph(5, n // 5),
    "tree": lambda n, seed: nx.random_labeled_tree(n, seed=seed),
    "ring with chords": lambda n, seed: nx.newman_watts_strogatz_graph(n, 2, 0.3, seed=seed),
}


@dataclass(frozen=True)
class Outcome:
    detected: bool
    early: bool  # an alarm before the onset
    explained: bool = False
    exact: bool = False
    covered: bool = False
    set_size: float = np.nan
    extra_sources: int = 0
    waveform_error: float = np.nan
    in_band: float = np.nan
    is_square: bool = False


def random_network(seed: int, random: np.random.Generator) -> Network:
    family = list(FAMILIES.values())[seed % len(FAMILIES)]
    graph = nx.convert_node_labels_to_integers(family(int(random.integers(20, 46)), seed))
    inertia = random.uniform(0.5, 2, len(graph))
    return Network(
        nodes=tuple(map(str, graph)),
        edges=np.array(graph.edges),
        weights=random.uniform(0.5, 2, len(graph.edges)),
        inertia=inertia,
        damping=random.uniform(0.1, 0.5) * inertia,
        grounding=np.zeros(len(graph)),
    )


def misjudged(network: Network, error: float, random: np.random.Generator) -> Network:
    """Every weight, inertia and damping off by its own factor, of this standard deviation."""
    return replace(
        network,
        **{
            name: values * np.exp(error * random.standard_normal(len(values)))
            for name in ("weights", "inertia", "damping")
            for values in [getattr(network, name)]
        },
    )


def random_scenario(network: Network, seed: int, random: np.random.Generator) -> Scenario:
    count = max(round(random.uniform(0.1, 0.25) * network.size), 3)
    frequency = random.uniform(0.08, 0.35)
    shapes = {
        Shape.SINE: {"frequency_hz": frequency},
        Shape.SQUARE: {"frequency_hz": frequency},
        Shape.CHIRP: {"frequency_hz": 0.05, "end_frequency_hz": 0.1 + frequency},
        Shape.STEP: {},
        Shape.RAMP: {"duration": random.uniform(3, 20)},
        Shape.PULSE: {"duration": random.uniform(2, 8)},
    }
    shape = list(shapes)[random.integers(len(shapes))]
    node, onset = str(random.choice(network.nodes)), random.uniform(24, 40)
    initial = random.choice([0.0, 0.2]) * random.standard_normal(network.size)
    return Scenario(
        sensors=tuple(map(str, random.choice(network.nodes, count, replace=False))),
        duration=DURATION,
        sample_rate_hz=SAMPLE_RATE_HZ,
        sources=(Force(node=node, shape=shape, amplitude=1.0, onset=onset, **shapes[shape]),),
        initial_state=dict(zip(network.nodes, initial.tolist(), strict=True)),
        sensor_noise=10 ** random.uniform(-3.5, -2),
        ambient_noise=float(random.choice([0.0, 0.005, 0.02])),
        seed=seed,
    )


def claims_on_the_wrong_network(seed: int) -> bool:
    """Whether a source is claimed when the edges join other nodes than they really do."""
    random = np.random.default_rng([seed, True])
    network = random_network(seed, random)
    record = run_scenario(network, random_scenario(network, seed, random)).record
    wrong = replace(network, edges=random.permutation(network.size)[network.edges])
    result = analyze(wrong, record, Options(healthy_until=HEALTHY_UNTIL))
    return bool(result.sources) and result.explained


def trial(seed: int, disturbed: bool, model_error: float) -> Outcome:
    random = np.random.default_rng([seed, disturbed])
    network = random_network(seed, random)
    scenario = random_scenario(network, seed, random)
    simulation = run_scenario(network, scenario if disturbed else replace(scenario, sources=()))
    believed = misjudged(network, model_error, random)
    result = analyze(believed, simulation.record, Options(healthy_until=HEALTHY_UNTIL))
    true = scenario.sources[0]
    early = result.detected_at is not None and result.detected_at < true.onset - 0.2
    outcome = Outcome(result.detected, early)
    if not (disturbed and result.sources):
        return outcome
    source, truth = result.sources[0], simulation.truth.values[:, 0]
    outcome = replace(
        outcome,
        explained=result.explained,
        exact=source.node == true.node,
        covered=true.node in (source.node, *source.alternatives),
        set_size=1 + len(source.alternatives),
        extra_sources=len(result.sources) - 1,
    )
    if not outcome.exact:
        return outcome
    judged = slice(int(0.95 * len(truth)))
    errors, active = abs(source.waveform - truth), result.times >= true.onset
    return replace(
        outcome,
        waveform_error=float(np.linalg.norm(errors[judged]) / np.linalg.norm(truth[judged])),
        in_band=float(np.mean((errors <= source.band)[active])),
        is_square=true.shape is Shape.SQUARE,
    )


def column(healthy: list[Outcome], disturbed: list[Outcome]) -> dict[str, str]:
    def of(name: str) -> np.ndarray:
        return np.array([getattr(outcome, name) for outcome in disturbed], dtype=float)

    square = of("is_square") > 0
    return {
        "False alarms on healthy records": f"{sum(o.detected for o in healthy)} of {len(healthy)}",
        "Alarms before the onset": f"{of('early').sum():.0f} of {len(disturbed)}",
        "Disturbances detected": f"{of('detected').mean():.1%}",
        "Reported as explained": f"{of('explained').mean():.1%}",
        "True node named": f"{of('exact').mean():.1%}",
        "True node among the alternatives (coverage)": f"{of('covered').mean():.1%}",
        "Median and mean size of that set": "{:g}, {:.1f}".format(
            np.nanmedian(of("set_size")), np.nanmean(of("set_size"))
        ),
        "Records with an extra source": f"{(of('extra_sources') > 0).mean():.1%}",
        "Median waveform error": f"{np.nanmedian(of('waveform_error')):.1%}",
        "Time inside the band, square waves aside": f"{np.nanmean(of('in_band')[~square]):.0%}",
        "Time inside the band, square waves": f"{np.nanmean(of('in_band')[square]):.0%}",
    }


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--records", type=int, default=400, help="healthy, and as many disturbed")
    parser.add_argument("--first-seed", type=int, default=2000, help="lower ones guided the design")
    arguments = parser.parse_args()
    seeds = range(arguments.first_seed, arguments.first_seed + arguments.records)
    with ProcessPoolExecutor(initializer=threadpool_limits, initargs=(1,)) as pool:
        claims = list(pool.map(claims_on_the_wrong_network, seeds[: len(seeds) // 4]))
        runs = {
            kind: [pool.submit(trial, seed, *kind) for seed in seeds]
            for kind in product((False, True), MODEL_ERRORS)
        }
        columns = [
            column(*([run.result() for run in runs[kind, error]] for kind in (False, True)))
            for error in MODEL_ERRORS
        ]
    print(f"| | Exact model | Parameters off by {MODEL_ERRORS[1]:.0%} |\n|---|---|---|")
    for name in columns[0]:
        print(f"| {name} | {columns[0][name]} | {columns[1][name]} |")
    print(f"\nOn a rewired network, {sum(claims)} of {len(claims)} results claim a source.")


if __name__ == "__main__":
    main()
