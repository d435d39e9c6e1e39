"""Waveform error against sensor noise on the paper's experiment, for each method.

python -m benchmarks.noise [--seeds 10]
"""

import argparse
from dataclasses import replace

import numpy as np

from solver import ConditionError, Method, Network, Options, analyze
from solver.examples import paper_experiment
from solver.examples.networks import five_vertices
from solver.scenarios import Scenario, run_scenario

NOISE_LEVELS = (0.0, 1e-6, 1e-5, 1e-4, 1e-3, 1e-2)
# The sensors, the source's vertex, and the methods whose conditions hold there.
SETTINGS = (
    (("1", "4", "5"), "2", (Method.DIRECT, Method.LEGENDRE, Method.FIT)),
    (("1", "4"), "5", (Method.LEGENDRE, Method.FIT)),
    (("1", "4"), "2", (Method.LEGENDRE, Method.FIT)),
)


def waveform_error(network: Network, scenario: Scenario, method: Method) -> float:
    """The relative L² error where the method gives a waveform; NaN if it misses the vertex."""
    simulation = run_scenario(network, scenario)
    try:
        result = analyze(network, simulation.record, Options(method=method, healthy_until=10))
    except ConditionError:
        return np.nan
    if not result.sources:
        return np.nan
    source, truth = result.sources[0], simulation.truth.values[:, 0]
    if scenario.sources[0].node not in (source.node, *source.alternatives):
        return np.nan
    given = np.isfinite(source.waveform)
    return float(np.linalg.norm((source.waveform - truth)[given]) / np.linalg.norm(truth[given]))


def cell(network: Network, scenario: Scenario, method: Method, seeds: int) -> str:
    errors = np.array(
        [
            waveform_error(network, replace(scenario, seed=seed), method)
            for seed in range(seeds if scenario.sensor_noise else 1)
        ]
    )
    missed = np.isnan(errors)
    if missed.all():
        return "missed"
    percent = 100 * np.median(errors[~missed])
    median = f"{percent:.2g}%" if percent < 10 else f"{percent:,.0f}%"
    return f"{median} ({missed.sum()} missed)" if missed.any() else median


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--seeds", type=int, default=10, help="records for each noise level")
    seeds, network = parser.parse_args().seeds, five_vertices()

    print("| Sensors | Source | Method |", *(f"σ = {noise:g} |" for noise in NOISE_LEVELS))
    print("|---" * (3 + len(NOISE_LEVELS)) + "|")
    for sensors, vertex, methods in SETTINGS:
        experiment = paper_experiment(vertex, sensors)
        scenarios = [replace(experiment, sensor_noise=noise) for noise in NOISE_LEVELS]
        for method in methods:
            cells = [cell(network, scenario, method, seeds) for scenario in scenarios]
            print("|", " | ".join([", ".join(sensors), vertex, f"`{method}`", *cells]), "|")
    print(
        f"\nMedian relative L² error over {seeds} records. `legendre` is scored up to its T̄_k, "
        "a few seconds after the onset, and the others over the whole record."
    )


if __name__ == "__main__":
    main()
