import networkx as nx
import numpy as np
import pytest

from solver import ConditionError
from solver.dynamics.spectrum import spectrum
from tests.solver.graphs import PAPER_5, PAPER_6, network_of


def test_the_papers_five_vertices():
    modes = spectrum(network_of(PAPER_5))
    assert modes.eigenvalues == pytest.approx([0, 3 - np.sqrt(2), 3, 3 + np.sqrt(2), 5])
    assert modes.eigenvalues[0] == 0


def test_repeated_eigenvalues_are_counted():
    modes = spectrum(network_of(PAPER_6))
    assert modes.eigenvalues[modes.multiplicities == 2] == pytest.approx([3])
    star = spectrum(network_of(list(nx.star_graph(30).edges)))
    assert [space.shape[1] for space in star.eigenspaces()] == [1, 29, 1]


def test_modes_solve_the_equation_where_some_nodes_have_no_inertia():
    network = network_of(PAPER_6, weights=np.arange(1, 9), inertia=np.array([2, 0, 0, 1, 0, 0.5]))
    modes = spectrum(network)
    momenta = network.inertia[:, None] * modes.vectors
    assert network.stiffness @ modes.vectors == pytest.approx(momenta * modes.mode_eigenvalues)
    assert modes.vectors.T @ momenta == pytest.approx(np.eye(3))


def test_a_large_network_is_refused():
    with pytest.raises(ConditionError, match="up to 4,000 nodes, and this network has 4,001"):
        spectrum(network_of(list(nx.path_graph(4001).edges)))
