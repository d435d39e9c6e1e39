"""The appendix's algorithm for an absorbent set: the best-connected nodes of a spanning tree."""

import numpy as np
from scipy.sparse.csgraph import minimum_spanning_tree

from solver.arrays import Flags
from solver.network import Network
from solver.sensors.absorbent import coverage, uncovered


def spanning_tree_set(network: Network, installed: Flags, allowed: Flags) -> Flags:
    """Add the tree's nodes degree by degree, highest first, until the set is absorbent.

    The paper prints the stopping test inverted. Its loop also ends at degree 2, which can leave
    nodes uncovered when there are only two, or some are not allowed: leaves then fill the gaps.
    """
    lengths = abs(network.adjacency)
    lengths.eliminate_zeros()
    lengths.data = 1 / lengths.data  # Kruskal's tree keeps the strongest edges
    tree = minimum_spanning_tree(lengths)
    degrees = np.bincount(np.concatenate(tree.nonzero()), minlength=network.size)

    chosen = installed.copy()
    for degree in np.unique(degrees[degrees >= 2])[::-1]:
        if not uncovered(network, chosen).any():
            break
        chosen |= allowed & (degrees >= degree)
    covers = coverage(network)
    while (gains := allowed * (covers @ uncovered(network, chosen))).any():
        chosen[gains.argmax()] = True
    return chosen
