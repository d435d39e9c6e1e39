import tracemalloc
from dataclasses import replace

import numpy as np
from hypothesis import given
from hypothesis import strategies as st
from scipy.spatial import procrustes
from scipy.spatial.distance import pdist

from solver.layout import layout
from tests.frontend.factory import lattice
from tests.solver.graphs import PAPER_5, network_of

pairs = st.frozensets(st.integers(0, 14), min_size=2, max_size=2).map(lambda pair: (*sorted(pair),))
graphs = st.lists(pairs, min_size=1, max_size=25, unique=True).map(network_of)


@given(graphs)
def test_any_graph_gets_a_place_for_each_node(network):
    positions = layout(network)
    assert positions.shape == (network.size, 2)
    assert pdist(positions).min() > 0.05


def test_it_is_the_same_on_every_call_and_ignores_weights():
    weighted = network_of(PAPER_5, weights=np.array([1, -2, 1e6, 1, 0, 1, 1]))
    assert (layout(weighted) == layout(network_of(PAPER_5))).all()


def test_a_large_lattice_comes_out_as_one_without_a_dense_matrix():
    network = lattice(60, 50)
    tracemalloc.start()
    positions = layout(replace(network, coordinates=None))
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert procrustes(network.coordinates, positions)[2] < 0.02
    assert peak < 8 * network.size**2 / 3


def test_real_coordinates_are_kept():
    network = lattice()
    assert (layout(network) == network.coordinates).all()


def test_missing_coordinates_come_from_the_neighbours():
    network = lattice(10, 8)
    true = network.coordinates * [-100, 100] + 5000
    known = np.random.default_rng(0).random(network.size) < 0.3
    positions = layout(replace(network, coordinates=np.where(known[:, None], true, np.nan)))
    assert (positions[known] == true[known]).all()
    assert np.hypot(*(positions - true).T).max() < 50


def test_coordinates_all_on_one_spot_count_as_none():
    assert pdist(layout(replace(lattice(), coordinates=np.zeros((24, 2))))).min() > 0.5
