"""A small dominantly absorbent set. Each node without a sensor needs a sensor of its own next to
it, so start from a large matching, and add sensors until Δ(S;E) is well conditioned."""

from heapq import heapify, heappop, heappush

import numpy as np
from scipy.sparse.csgraph import maximum_bipartite_matching

from solver.arrays import Flags
from solver.network import Network
from solver.options import Progress
from solver.sensors.absorbent import uncovered
from solver.sensors.dominant import faintest_motion
from solver.sensors.request import Sites
from solver.sensors.verdict import LOST_IN_NOISE, LOST_IN_ROUNDING

PRUNED_UP_TO = 400  # nodes: trying to drop a sensor costs a decomposition


def small_dominantly_absorbent(network: Network, sites: Sites, progress: Progress) -> Flags:
    """The allowed sites together must be dominantly absorbent."""
    target = min(LOST_IN_NOISE, (_margin(network, sites.allowed) + LOST_IN_ROUNDING) / 2)
    chosen = ~_matched(network, sites)
    while not chosen.all():
        margin, motion = faintest_motion(network, chosen)
        if margin >= target:
            break
        progress(0.5, f"Separating the unobserved nodes, with {chosen.sum():,} sensors")
        chosen[np.where(sites.allowed & ~chosen, np.abs(motion), -1).argmax()] = True
    if network.size <= PRUNED_UP_TO:
        for node in np.flatnonzero(chosen & ~sites.installed):
            chosen[node] = False
            chosen[node] = _margin(network, chosen) < target
    return chosen


def _margin(network: Network, observed: Flags) -> float:
    if observed.all():
        return 1.0
    if 2 * observed.sum() < network.size or uncovered(network, observed).any():
        return 0.0
    return faintest_motion(network, observed)[0]


def _matched(network: Network, sites: Sites) -> Flags:
    """Nodes to leave unobserved, each paired with a different observed neighbour.

    After the excluded nodes, those with the fewest free neighbours go first (Karp and Sipser).
    """
    links = network.adjacency != 0
    unobserved, allowed = ~sites.allowed, np.flatnonzero(sites.allowed)
    free = sites.allowed.copy()
    excluded_links = links[np.flatnonzero(unobserved)][:, allowed]
    free[allowed[maximum_bipartite_matching(excluded_links, perm_type="column")]] = False

    neighbours = np.split(links.indices, links.indptr[1:-1])
    choices = links @ free.astype(int)
    queue = [(choices[node], node) for node in np.flatnonzero(free & ~sites.installed)]
    heapify(queue)
    while queue:
        _, node = heappop(queue)
        partners = neighbours[node][free[neighbours[node]]]
        if not free[node] or not len(partners):
            continue
        partner = min(partners, key=lambda other: (not sites.installed[other], choices[other]))
        unobserved[node] = True
        free[[node, partner]] = False
        for other in np.append(neighbours[node], neighbours[partner]):
            choices[other] -= 1
            if free[other] and not sites.installed[other]:
                heappush(queue, (choices[other], other))
    return unobserved
