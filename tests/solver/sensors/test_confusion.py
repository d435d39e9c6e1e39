import networkx as nx
import numpy as np
import pytest

from solver.dynamics import build_model
from solver.options import ignore_progress
from solver.sensors.confusion import MODEL_ERROR, Rivalry, quality
from solver.sensors.signatures import BANDS, signatures
from tests.solver.graphs import PAPER_6, network_of
from tests.solver.sensors.brute_force import from_graph

NODES = np.arange(12)


@pytest.fixture(scope="module")
def columns():
    model = build_model(from_graph(nx.grid_2d_graph(3, 4)))
    return signatures(model, NODES, ignore_progress)


def chance_by_least_squares(band, source):
    misfits = np.zeros(len(NODES))
    for line in band:
        for rival in NODES:
            misfits[rival] += np.linalg.lstsq(line[:, [rival]], line[:, source])[1][0]
    signal = np.sum(np.abs(band[:, :, source]) ** 2)
    return 1 / np.exp(-misfits / (1 + MODEL_ERROR**2 * signal)).sum()


def test_quality_matches_fitting_every_rival_by_least_squares(columns):
    seen = columns[[0, 1, 5]]
    bands = np.split(seen.transpose(1, 0, 2).astype(complex), BANDS)
    expected = np.mean([chance_by_least_squares(band, node) for band in bands for node in NODES])
    assert quality(seen, NODES) == pytest.approx(expected, rel=1e-4)


def test_adding_a_sensor_matches_starting_again(columns):
    grown = Rivalry.under(columns[[0, 1]], NODES).with_sensor(columns[5])
    assert grown.quality() == pytest.approx(quality(columns[[0, 1, 5]], NODES), rel=1e-4)


def test_without_noise_only_a_group_is_left_to_chance():
    nodes = np.arange(6)
    loud = 100 * signatures(build_model(network_of(PAPER_6)), nodes[:4], ignore_progress)
    # Nodes 3, 5 and 6 look the same, so each is right one time in three.
    assert quality(loud, nodes) == pytest.approx(4 / 6, abs=1e-3)
