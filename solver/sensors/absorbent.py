"""Absorbent sets: every node without a sensor has a neighbour with one."""

from collections.abc import Sequence

import numpy as np
from scipy import sparse

from solver.arrays import Flags
from solver.network import Network
from solver.sensors.verdict import Verdict, flags_at, names_at
from solver.wording import node_listing


def coverage(network: Network) -> sparse.csr_array:
    """(N, N) of 0 and 1: a sensor covers its own node and that node's neighbours."""
    return sparse.csr_array((network.adjacency != 0) + sparse.eye_array(network.size), dtype=float)


def uncovered(network: Network, observed: Flags) -> Flags:
    return ~observed & (abs(network.adjacency) @ observed == 0)


def check_absorbent(network: Network, sensors: Sequence[str]) -> Verdict:
    """The margin is the least share of an unobserved node's edge weight that leads to sensors."""
    observed = flags_at(network, sensors)
    if observed.all():
        return Verdict(True, "Every node has a sensor.", 1.0)
    if nodes := names_at(network, np.flatnonzero(uncovered(network, observed))):
        return Verdict(False, f"No sensor is on or next to {node_listing(nodes)}.", 0.0, nodes)

    unobserved = np.flatnonzero(~observed)
    weights = abs(network.adjacency)[unobserved]
    shares = (weights @ observed) / weights.sum(axis=1)
    weakest = network.nodes[unobserved[shares.argmin()]]
    reason = f"Every node has a sensor or is next to one. Node {weakest} is the most weakly tied."
    return Verdict(True, reason, min(float(shares.min()), 1.0), (weakest,))
