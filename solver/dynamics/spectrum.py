"""The undamped modes `K v = ω² M v`. With M = I, these are the eigenvectors of the paper's −Δ."""

from dataclasses import dataclass

import numpy as np
from scipy.linalg import eigh
from scipy.sparse.linalg import splu

from solver.arrays import Floats, Ints
from solver.errors import ConditionError
from solver.network import Network

MAX_NODES = 4000  # the decomposition is dense: N³ work, and about 0.6 GB at this size
SAME_EIGENVALUE = 1e-11  # of the largest: well above what rounding does to a repeated one


@dataclass(frozen=True, eq=False)
class Spectrum:
    """K distinct eigenvalues and their modes: one mode for each node that has inertia."""

    eigenvalues: Floats  # (K,), ω_k², ascending
    multiplicities: Ints  # (K,), m_k
    vectors: Floats  # (N, modes), in the order of `eigenvalues`, with VᵀMV = I

    @property
    def mode_eigenvalues(self) -> Floats:
        """ω² for each column of `vectors`."""
        return np.repeat(self.eigenvalues, self.multiplicities)

    def eigenspaces(self) -> list[Floats]:
        """The (N, m_k) columns of each eigenvalue."""
        return np.split(self.vectors, np.cumsum(self.multiplicities)[:-1], axis=1)


def spectrum(network: Network, max_nodes: int = MAX_NODES) -> Spectrum:
    """Nodes without inertia follow the others. With no inertia anywhere, D stands in for M."""
    if network.size > max_nodes:
        raise ConditionError(
            f"The modes are computed for up to {max_nodes:,} nodes, "
            f"and this network has {network.size:,}.",
            remedy="The model fit and placement by budget need no modes.",
        )
    inertia = next(
        (diagonal for diagonal in (network.inertia, network.damping) if diagonal.any()),
        np.ones(network.size),
    )
    heavy, light = np.flatnonzero(inertia > 0), np.flatnonzero(inertia <= 0)
    follow = _followers(network, heavy, light)
    rows = network.stiffness[heavy]
    condensed = rows[:, heavy].toarray()
    if len(light):
        condensed += rows[:, light] @ follow

    scale = 1 / np.sqrt(inertia[heavy])[:, None]
    condensed *= scale
    condensed *= scale.T
    values, shapes = eigh(condensed, overwrite_a=True, driver="evd")
    shapes *= scale
    vectors = np.empty((network.size, len(heavy)))
    vectors[heavy], vectors[light] = shapes, follow @ shapes

    # Condensing cancels large terms, so rounding goes with K itself rather than with ω².
    largest = max(np.abs(values).max(), np.abs(rows[:, heavy].diagonal() / inertia[heavy]).max())
    return Spectrum(*_distinct(values, SAME_EIGENVALUE * largest), vectors)


def _followers(network: Network, heavy: Ints, light: Ints) -> Floats:
    """The matrix that gives x at the nodes without inertia from x at the others."""
    if not len(light):
        return np.empty((0, len(heavy)))
    rows = network.stiffness[light]
    try:
        return -splu(rows[:, light].tocsc()).solve(rows[:, heavy].toarray())
    except RuntimeError as error:
        raise ConditionError(
            "The network has no modes: a part of it has no inertia and is tied to nothing.",
            remedy="Connect that part, or give one of its nodes inertia.",
        ) from error


def _distinct(values: Floats, tolerance: float) -> tuple[Floats, Ints]:
    starts = np.flatnonzero(np.diff(values, prepend=-np.inf) > tolerance)
    multiplicities = np.diff(starts, append=len(values))
    means = np.add.reduceat(values, starts) / multiplicities
    return np.where(np.abs(means) <= tolerance, 0.0, means), multiplicities
