"""A minimum absorbent set, as an integer program: the fewest sensors that cover every node."""

import math

import numpy as np

from solver.arrays import Flags
from solver.network import Network
from solver.sensors.absorbent import coverage
from solver.sensors.request import Sites


def minimum_absorbent(
    network: Network, sites: Sites, known: Flags, time_limit: float
) -> tuple[Flags, int]:
    """The best set found in the time, no larger than `known`, and a size that none can beat."""
    from scipy.optimize import Bounds, LinearConstraint, milp  # slow to import

    ones = np.ones(network.size)
    found = milp(
        ones,
        integrality=ones,
        bounds=Bounds(sites.installed, sites.allowed),
        constraints=LinearConstraint(coverage(network), lb=1),
        options={"time_limit": time_limit, "mip_rel_gap": 0},
    )
    sets = [known] if found.x is None else [found.x > 0.5, known]
    best = min((_without_spares(network, chosen, sites) for chosen in sets), key=np.count_nonzero)
    return best, math.ceil(max(found.mip_dual_bound or 1, 1) - 1e-6)


def _without_spares(network: Network, chosen: Flags, sites: Sites) -> Flags:
    covers = coverage(network)
    chosen, covered = chosen.copy(), covers @ chosen
    for node in np.flatnonzero(chosen & ~sites.installed):
        around = covers.indices[covers.indptr[node] : covers.indptr[node + 1]]
        if covered[around].min() > 1:
            chosen[node] = False
            covered[around] -= 1
    return chosen
