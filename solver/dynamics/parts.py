"""Branches and nodes as uncertain parts of a model."""

import numpy as np
from scipy import sparse

from solver.arrays import Floats, Ints
from solver.dynamics.model import Parts


def incidence(pairs: Ints, size: int, far_sign: float = -1.0) -> sparse.csc_array:
    """(size, pairs): 1 at each pair's first end and `far_sign` at its second."""
    count = len(pairs)
    signs = np.tile([1.0, far_sign], count)
    columns = np.repeat(np.arange(count), 2)
    return sparse.csc_array((signs, (pairs.ravel(), columns)), shape=(size, count))


def branch_parts(ends: sparse.csc_array, weights: Floats) -> Parts:
    return Parts(ends, (sparse.csr_array(sparse.diags_array(weights) @ ends.T),))


def node_parts(grounding: Floats, damping: Floats, inertia: Floats) -> Parts:
    """One part for each node that stores, loses or leaks anything."""
    used = np.flatnonzero((grounding != 0) | (damping != 0) | (inertia != 0))
    return Parts(
        sparse.eye_array(len(inertia), format="csc")[:, used],
        tuple(sparse.diags_array(d, format="csr")[used] for d in (grounding, damping, inertia)),
    )
