"""Small networks for the solver's tests, built without a reader."""

import numpy as np

from solver import Network

PAPER_5 = [(1, 4), (1, 5), (2, 3), (2, 4), (2, 5), (3, 4), (4, 5)]
PAPER_6 = [(1, 2), (1, 4), (2, 3), (2, 4), (3, 4), (3, 5), (3, 6), (5, 6)]


def network_of(pairs, damping=0.1, weights=1.0, inertia=1.0, grounding=0.0):
    """The paper's model on these edges; `damping` is over inertia."""
    nodes = sorted({node for pair in pairs for node in pair})
    ones = np.ones(len(nodes))
    return Network(
        nodes=tuple(map(str, nodes)),
        edges=np.searchsorted(nodes, np.array(pairs)),
        weights=weights * np.ones(len(pairs)),
        inertia=inertia * ones,
        damping=damping * inertia * ones,
        grounding=grounding * ones,
    )
