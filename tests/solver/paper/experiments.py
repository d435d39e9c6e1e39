"""Records for the tests of the paper's method."""

from dataclasses import replace

import numpy as np

from solver import Options
from solver.examples import paper_experiment
from solver.scenarios import run_scenario
from tests.solver.graphs import PAPER_5, network_of

FIVE = network_of(PAPER_5)
DOMINANT, ABSORBENT = ("1", "4", "5"), ("1", "4")
HEALTHY_10 = Options(healthy_until=10)


def experiment(source, sensors, network=FIVE, **changes):
    return run_scenario(network, replace(paper_experiment(source, sensors), **changes))


def waveform_error(source, simulation):
    """Relative L² error, over the samples that the method gives."""
    truth = simulation.truth.values[:, simulation.truth.sensors.index(source.node)]
    given = np.isfinite(source.waveform)
    return np.linalg.norm((source.waveform - truth)[given]) / np.linalg.norm(truth[given])
