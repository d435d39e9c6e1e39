"""Small random graphs, and the definitions in exact arithmetic to hold the checks against."""

from fractions import Fraction
from itertools import combinations

import networkx as nx
import numpy as np
from hypothesis import strategies as st

from tests.solver.graphs import network_of

FAMILIES = (
    lambda size: nx.star_graph(size - 1),
    nx.path_graph,
    nx.cycle_graph,
    nx.complete_graph,
    nx.wheel_graph,
    lambda size: nx.complete_bipartite_graph(2, size - 2),
)


def from_graph(graph, **physics):
    return network_of(list(nx.convert_node_labels_to_integers(graph).edges), **physics)


@st.composite
def networks(draw, largest=8):
    size = draw(st.integers(3, largest))
    if draw(st.booleans()):
        return from_graph(draw(st.sampled_from(FAMILIES))(size))
    tree = {(draw(st.integers(0, node - 1)), node) for node in range(1, size)}
    pairs = sorted(tree | draw(st.sets(st.sampled_from(list(combinations(range(size), 2))))))
    weights = draw(st.lists(st.sampled_from([1, 1, 2]), min_size=len(pairs), max_size=len(pairs)))
    return network_of(pairs, weights=np.array(weights))


@st.composite
def networks_with_sensors(draw):
    network = draw(networks())
    return network, sorted(draw(st.sets(st.sampled_from(network.nodes), min_size=1)))


def exact(matrix):
    return np.array([[Fraction(entry) for entry in row] for row in matrix], dtype=object)


def eliminate(matrix):
    """The reduced row echelon form, and the rank."""
    matrix, rank = matrix.copy(), 0
    for column in range(matrix.shape[1]):
        if pivots := [row for row in range(rank, len(matrix)) if matrix[row, column]]:
            matrix[[rank, pivots[0]]] = matrix[[pivots[0], rank]]
            pivot = matrix[rank] / matrix[rank, column]
            matrix -= np.outer(matrix[:, column], pivot)
            matrix[rank] = pivot
            rank += 1
    return matrix, rank


def is_strategic(network, sensors):
    """Kalman's rank test, which needs no eigenvalues."""
    stiffness = network.stiffness.toarray().astype(int).astype(object)
    blocks = [np.eye(network.size, dtype=int).astype(object)[network.indices(sensors)]]
    for _ in range(network.size - 1):
        blocks.append(blocks[-1] @ stiffness)
    return eliminate(exact(np.vstack(blocks)))[1] == network.size


def is_absorbent(network, sensors):
    return nx.is_dominating_set(nx.Graph(network.edges.tolist()), network.indices(sensors).tolist())


def is_dominantly_absorbent(network, sensors):
    observed = np.isin(network.nodes, sensors)
    block = network.stiffness.toarray()[observed][:, ~observed]
    return eliminate(exact(block))[1] == block.shape[1]


def proportional_groups(network, sensors):
    pencil = exact(network.stiffness.toarray()) + Fraction(1009, 997) * np.eye(
        network.size, dtype=int
    )
    solved, _ = eliminate(np.hstack([pencil, exact(np.eye(network.size))]))
    columns = solved[network.indices(sensors), network.size :].T
    groups = {}
    for node, column in zip(network.nodes, columns, strict=True):
        groups.setdefault(tuple(column / column[0]), []).append(node)
    return tuple(tuple(group) for group in groups.values() if len(group) > 1)
