"""Strategic sets: every eigenspace has full rank at the sensors, so no mode goes unseen."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from solver.arrays import Flags, Floats
from solver.dynamics.spectrum import MAX_NODES, spectrum
from solver.errors import ConditionError
from solver.network import Network
from solver.sensors.verdict import LOST_IN_ROUNDING, Verdict, flags_at, names_at
from solver.wording import node_listing


@dataclass(frozen=True, eq=False)
class Eigenspace:
    eigenvalue: float  # ω²
    basis: Floats  # (N, m), orthonormal
    rounding: float  # an entry below this may be a true zero

    def visibility(self, observed: Flags) -> float:
        """The least norm at the sensors of any unit mode in this space."""
        rows = self.basis[observed]
        if len(rows) < rows.shape[1]:
            return 0.0
        return float(np.linalg.svd(rows, compute_uv=False)[-1])

    def faintest_mode(self, observed: Flags) -> Floats:
        rows = self.basis[observed]
        return self.basis @ np.linalg.eigh(rows.T @ rows)[1][:, 0]


def eigenspaces(network: Network, max_nodes: int = MAX_NODES) -> list[Eigenspace]:
    modes = spectrum(network, max_nodes)
    steps = np.diff(modes.eigenvalues, prepend=-np.inf, append=np.inf)
    # Rounding mixes into each mode a little of its neighbours, the more the closer they are.
    mixing = 50 * np.finfo(float).eps * np.abs(modes.eigenvalues).max()
    rounding = np.maximum(mixing / np.minimum(steps[:-1], steps[1:]), LOST_IN_ROUNDING)
    return [
        Eigenspace(float(eigenvalue), np.linalg.qr(vectors)[0], float(floor))
        for eigenvalue, vectors, floor in zip(
            modes.eigenvalues, modes.eigenspaces(), rounding, strict=True
        )
    ]


def check_strategic(
    network: Network, sensors: Sequence[str], max_nodes: int = MAX_NODES
) -> Verdict:
    """The margin is the least norm at the sensors of any mode of norm 1."""
    observed = flags_at(network, sensors)
    try:
        spaces = eigenspaces(network, max_nodes)
    except ConditionError as error:
        return Verdict(None, f"Not checked. {error.cause}")
    return judge_modes(network, spaces, observed)


def judge_modes(network: Network, spaces: list[Eigenspace], observed: Flags) -> Verdict:
    seen = {space: space.visibility(observed) for space in spaces}
    unseen = [space for space in spaces if seen[space] <= space.rounding]
    worst = unseen[0] if unseen else min(spaces, key=seen.__getitem__)
    nodes = _moving_nodes(network, worst.faintest_mode(observed))
    mode = f"{_frequency(worst.eigenvalue)}, which is largest at {node_listing(nodes)}"
    if not unseen:
        reason = f"Every mode reaches a sensor. The faintest is the one at {mode}."
        return Verdict(True, reason, min(seen[worst], 1.0), nodes)

    reason = f"No sensor sees a mode at {mode}."
    if (repeats := worst.basis.shape[1]) > 1:
        reason += f" This eigenvalue has {repeats} modes, so it takes at least {repeats} sensors."
    if len(unseen) > 1:
        reason += f" In all, {len(unseen):,} eigenvalues have an unseen mode."
    return Verdict(False, reason, 0.0, nodes)


def _frequency(eigenvalue: float) -> str:
    if eigenvalue <= 0:
        return f"ω² = {eigenvalue:.4g}"
    return f"ω² = {eigenvalue:.4g} ({np.sqrt(eigenvalue) / (2 * np.pi):.3g} Hz)"


def _moving_nodes(network: Network, mode: Floats) -> tuple[str, ...]:
    """The nodes that move at least half as much as any, largest first."""
    size = np.round(np.abs(mode) / np.abs(mode).max(), 6)
    order = np.argsort(-size, kind="stable")
    return names_at(network, order[size[order] >= 0.5])
