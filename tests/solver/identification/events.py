"""Simulated events for the fit's tests."""

from dataclasses import replace

import networkx as nx
import numpy as np

from solver import Method, Options, analyze
from solver.scenarios import Force, Scenario, run_scenario
from tests.solver.equipment import water_of
from tests.solver.graphs import network_of

MESH = network_of(list(nx.connected_watts_strogatz_graph(24, 4, 0.3, seed=3).edges), damping=0.3)
SENSORS = ("0", "4", "9", "13", "17", "21")
SINE = Force("6", "sine", onset=25, frequency_hz=0.2)
PIPES = [(1, 2), (2, 3), (3, 4), (4, 5), (5, 2), (4, 6), (6, 7), (7, 3)]
LENGTHS = np.array([500, 420, 610, 380, 730, 450, 560, 340])


def simulated(*sources, network=MESH, sensors=SENSORS, **changes):
    settings = {"duration": 80, "sample_rate_hz": 6, "sensor_noise": 1e-3} | changes
    return run_scenario(network, Scenario(sensors=sensors, sources=sources, **settings))


def burst():
    return simulated(
        Force("6", "ramp", amplitude=8, onset=5, duration=0.7),
        network=water_of(PIPES, LENGTHS, wave_speed=900),
        sensors=("2", "5", "7"),
        duration=20,
        sample_rate_hz=20,
        sensor_noise=0.02,
    )


def misjudged(network, seed=0):
    factors = np.exp(0.15 * np.random.default_rng(seed).standard_normal(len(network.weights)))
    return replace(network, weights=network.weights * factors)


def fit(record, network=MESH, healthy_until=20, **options):
    return analyze(
        network, record, Options(method=Method.FIT, healthy_until=healthy_until, **options)
    )


def error(found, true):
    judged = slice(int(0.95 * len(true)))
    return np.linalg.norm((found - true)[judged]) / np.linalg.norm(true[judged])


def named(result):
    return [source.node for source in result.sources]
