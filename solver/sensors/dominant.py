"""Dominantly absorbent sets: Δ(S;E) has full column rank, so the sensors give every state."""

from collections.abc import Sequence

import numpy as np
from scipy import sparse
from scipy.sparse.linalg import LinearOperator, eigsh, norm, splu

from solver.arrays import Flags, Floats
from solver.network import Network
from solver.sensors.absorbent import uncovered
from solver.sensors.joints import hidden_by_joints
from solver.sensors.verdict import LOST_IN_ROUNDING, Verdict, flags_at, names_at
from solver.wording import node_listing

DENSE_COLUMNS = 200


def check_dominantly_absorbent(network: Network, sensors: Sequence[str]) -> Verdict:
    """The margin is the least singular value of Δ(S;E), with its columns scaled to norm 1."""
    observed = flags_at(network, sensors)
    if observed.all():
        return Verdict(True, "Every node has a sensor.", 1.0)
    if flaw := _flaw_in_the_graph(network, sensors, observed):
        return flaw

    margin, motion = faintest_motion(network, observed)
    size = np.abs(motion)
    nodes = names_at(network, np.flatnonzero(size > 0.1 * size.max()))
    if margin > LOST_IN_ROUNDING:
        reason = f"The sensors determine every other node, and {node_listing(nodes)} least well."
        return Verdict(True, reason, min(margin, 1.0), nodes)
    reason = (
        f"The sensors cannot separate {node_listing(nodes)}: "
        "these can move together so that their pulls cancel at every sensor."
    )
    return Verdict(False, reason, 0.0, nodes)


def faintest_motion(network: Network, observed: Flags) -> tuple[float, Floats]:
    """The margin of an absorbent set, and its singular vector spread over all N nodes."""
    block = network.adjacency[np.flatnonzero(observed)][:, np.flatnonzero(~observed)]
    block = block @ sparse.diags_array(1 / norm(block, axis=0))
    vector = _last_singular_vector(block)
    motion = np.zeros(network.size)
    motion[~observed] = vector
    return float(np.linalg.norm(block @ vector)), motion


def _flaw_in_the_graph(network: Network, sensors: Sequence[str], observed: Flags) -> Verdict | None:
    """The failures that need no arithmetic, which are also the easiest to act on."""
    reasons = []
    nodes = names_at(network, np.flatnonzero(uncovered(network, observed)))
    if (count := int(observed.sum())) < (half := (network.size + 1) // 2):
        reasons.append(f"It takes sensors on half of the nodes or more: {half:,}, not {count:,}.")
    if nodes:
        reasons.append(f"No sensor is on or next to {node_listing(nodes)}.")
    hidden = hidden_by_joints(network, sensors)
    joint = max(hidden, key=lambda name: len(hidden[name]), default=None)
    # A joint's own sensor can determine one node behind it, but never two.
    if joint is not None and len(hidden[joint]) > 1 and len(hidden[joint]) < network.size - 1:
        beyond = node_listing(hidden[joint])
        reasons.append(f"Node {joint} is a joint, with {beyond} unobserved beyond.")
        nodes = tuple(dict.fromkeys(hidden[joint] + nodes))
    return Verdict(False, " ".join(reasons), 0.0, nodes) if reasons else None


def _last_singular_vector(block: sparse.csr_array) -> Floats:
    rows, columns = block.shape
    if columns <= DENSE_COLUMNS:
        dense = block[np.flatnonzero(norm(block, axis=1))].toarray()
        return np.linalg.svd(dense, full_matrices=len(dense) < columns)[2][-1]

    # Solving with this matrix applies (AᵀA + shift²)⁻¹ without squaring A's condition number.
    shift = LOST_IN_ROUNDING / 10
    upper, lower = shift * sparse.eye_array(rows), -shift * sparse.eye_array(columns)
    factors = splu(sparse.block_array([[upper, block], [block.T, lower]], format="csc"))
    inverse = LinearOperator(
        (columns, columns),
        lambda vector: -factors.solve(np.append(np.zeros(rows), vector))[rows:] / shift,
        dtype=float,
    )
    start = np.random.default_rng(0).standard_normal(columns)
    return eigsh(inverse, k=1, v0=start, tol=1e-4)[1][:, 0]
