"""Joints: nodes whose removal splits the network, and what they hide from the sensors."""

from collections.abc import Sequence

import numpy as np
from scipy import sparse
from scipy.sparse.csgraph import depth_first_order

from solver.arrays import Flags, Ints
from solver.network import Network
from solver.sensors.verdict import flags_at

UNREACHED = -1


def hidden_by_joints(network: Network, sensors: Sequence[str]) -> dict[str, tuple[str, ...]]:
    """For each outermost joint with no sensor beyond it, the nodes that lie behind it."""
    gates = gateways(network.adjacency != 0, flags_at(network, sensors))
    hidden: dict[str, list[str]] = {}
    for position, gate in enumerate(gates):
        if gate not in (position, UNREACHED):
            hidden.setdefault(network.nodes[gate], []).append(network.nodes[position])
    return {joint: tuple(nodes) for joint, nodes in hidden.items()}


def gateways(links: sparse.csr_array, observed: Flags) -> Ints:
    """For each vertex, the last one that all its paths to the observed ones must pass.

    That is the vertex itself unless it lies behind a joint, and `UNREACHED` if it has no path.
    """
    order, parents, cut_off = _search(links, observed)
    source = len(observed)
    gates = np.full(source, UNREACHED)
    for vertex in order[1:].tolist():
        parent = parents[vertex]
        hidden = parent != source and (cut_off[vertex] or gates[parent] != parent)
        gates[vertex] = gates[parent] if hidden else vertex
    return gates


def _search(links: sparse.csr_array, entries: Flags) -> tuple[Ints, Ints, Flags]:
    """Depth-first search from an extra, last vertex that is joined to the entries.

    Gives the order, the parents, and whether each vertex's subtree has no way round its parent
    (Hopcroft and Tarjan's low points).
    """
    border = sparse.csr_array(entries[None, :])
    graph = sparse.block_array([[links, border.T], [border, None]], format="csr", dtype=float)
    order, parents = depth_first_order(graph, len(entries))
    rank = np.zeros(graph.shape[0], dtype=np.intp)
    rank[order] = np.arange(len(order))
    low = rank.copy()
    starts, ends = graph.nonzero()
    np.minimum.at(low, starts, rank[ends])
    for vertex in order[:0:-1].tolist():
        low[parents[vertex]] = min(low[parents[vertex]], low[vertex])
    cut_off = np.zeros(graph.shape[0], dtype=bool)
    cut_off[order[1:]] = low[order[1:]] >= rank[parents[order[1:]]]
    return order, parents, cut_off
