"""Planned sensors against random ones, and the cost of checking and planning on a large grid.

python -m benchmarks.placement misses ieee118.csv [--count 12] [--noise 0.1 0.15 0.2]
python -m benchmarks.placement cost texas2000.csv [--nodes texas2000.nodes.csv] [--count 100]

`misses` puts a source with a random waveform at each node in turn, and analyses it twice: from the
planned sensors, and from a fresh random set. Anything but the exact node is a miss.
"""

import argparse
import resource
from collections.abc import Callable, Sequence
from concurrent.futures import ProcessPoolExecutor
from dataclasses import replace
from functools import partial
from pathlib import Path
from time import perf_counter

import numpy as np
from threadpoolctl import threadpool_limits

import solver
from solver import Network, Options, Record
from solver.formats import NetworkOptions, read_network
from solver.scenarios import Force, Scenario, Shape, run_scenario
from solver.sensors import Goal, PlanRequest, check_sensors, plan_sensors

HEALTHY_UNTIL = 20.0
SHAPES = (Shape.SINE, Shape.PULSE, Shape.CHIRP, Shape.RAMP)


def random_source(node: str, random: np.random.Generator) -> Force:
    shape = SHAPES[random.integers(len(SHAPES))]
    return Force(
        node,
        shape,
        onset=random.uniform(22, 30),
        duration=random.uniform(3, 10) if shape in (Shape.PULSE, Shape.RAMP) else None,
        frequency_hz=random.uniform(0.03, 0.3),
        end_frequency_hz=random.uniform(0.03, 0.3),
    )


def is_missed(network: Network, everywhere: Record, sensors: Sequence[str], node: str) -> bool:
    columns = network.indices(list(sensors))
    channels = tuple(everywhere.channels[column] for column in columns)
    record = replace(everywhere, values=everywhere.values[:, columns], channels=channels)
    found = solver.analyze(network, record, Options(healthy_until=HEALTHY_UNTIL)).sources
    return not found or found[0].node != node


def trial(network: Network, planned: Sequence[str], noise: float, seed: int) -> list[bool]:
    """Whether a random set misses one source, and whether the planned set does."""
    random, node = np.random.default_rng(seed), network.nodes[seed % network.size]
    scenario = Scenario(
        sensors=network.nodes,
        sources=(random_source(node, random),),
        duration=80,
        sample_rate_hz=5,
        sensor_noise=noise,
        seed=seed,
    )
    scattered = random.choice(network.nodes, len(planned), replace=False).tolist()
    with threadpool_limits(1):
        record = run_scenario(network, scenario).record
        return [is_missed(network, record, sensors, node) for sensors in (scattered, planned)]


def misses(network: Network, args: argparse.Namespace) -> None:
    planned = plan_sensors(network, PlanRequest(count=args.count or 12)).sensors
    seeds = range(args.seed, args.seed + args.rounds * network.size, args.every)
    print(f"Planned: {','.join(planned)}. Misses among {len(seeds)} sources:\n")
    print(f"{'Noise':>8}{'Random':>8}{'Planned':>9}{'Ratio':>7}")
    with ProcessPoolExecutor() as pool:
        for noise in args.noise:
            outcomes = pool.map(partial(trial, network, planned, noise), seeds)
            at_random, by_plan = np.mean(list(outcomes), axis=0)
            ratio = f"{by_plan / at_random:7.2f}" if at_random else ""
            print(f"{noise:8g}{at_random:8.1%}{by_plan:9.1%}{ratio}", flush=True)


def cost(network: Network, args: argparse.Namespace) -> None:
    count = args.count or 100
    scattered = np.random.default_rng(args.seed).choice(network.nodes, count, replace=False)
    _timed(f"Check {count} sensors", lambda: check_sensors(network, scattered.tolist()).allows[0])
    requests = {f"Plan: {goal.words}": PlanRequest(goal=goal) for goal in Goal}
    for name, request in (requests | {f"Plan {count} sensors": PlanRequest(count=count)}).items():
        _timed(name, partial(_outcome, network, request))


def _outcome(network: Network, request: PlanRequest) -> str:
    return plan_sensors(network, request).outcome


def _timed(name: str, work: Callable[[], str]) -> None:
    start = perf_counter()
    outcome = work()
    peak_mb = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1024
    print(f"{name:28}{perf_counter() - start:7.1f} s, peak so far {peak_mb:5.0f} MB. {outcome}")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("part", choices=["misses", "cost"])
    parser.add_argument("network", type=Path)
    parser.add_argument("--nodes", type=Path)
    parser.add_argument("--count", type=int)
    parser.add_argument("--noise", type=float, nargs="+", default=[0.1, 0.15, 0.2])
    parser.add_argument("--rounds", type=int, default=2, help="sources at each node")
    parser.add_argument("--every", type=int, default=1, help="try only every nth node")
    parser.add_argument("--seed", type=int, default=10_000, help="lower ones guided the design")
    args = parser.parse_args()
    network = read_network(args.network, NetworkOptions(nodes=args.nodes))
    {"misses": misses, "cost": cost}[args.part](network, args)


if __name__ == "__main__":
    main()
