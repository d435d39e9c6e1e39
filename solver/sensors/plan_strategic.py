"""A small strategic set: add the node that sees the most unseen modes, then drop the spare ones."""

import numpy as np

from solver.arrays import Flags, Floats
from solver.options import Progress
from solver.sensors.request import Sites
from solver.sensors.strategic import Eigenspace
from solver.sensors.verdict import LOST_IN_NOISE


def small_strategic(spaces: list[Eigenspace], sites: Sites, progress: Progress) -> Flags:
    """A mode counts as seen only with a margin that survives noise, where the sites allow one."""
    targets = np.array([_target(space, sites.allowed) for space in spaces])
    chosen = _greedy(spaces, targets, sites, progress)
    # Sensors that each add to an eigenspace's rank can still be nearly dependent together.
    for space, target in zip(spaces, targets, strict=True):
        while space.visibility(chosen) < target:
            size = np.abs(space.faintest_mode(chosen))
            chosen[np.where(sites.allowed & ~chosen, size, -1).argmax()] = True
    return _without_spares(spaces, targets, chosen, sites, progress)


def _target(space: Eigenspace, allowed: Flags) -> float:
    best = space.visibility(allowed)
    return min(max(LOST_IN_NOISE, 2 * space.rounding), (best + space.rounding) / 2)


def _greedy(spaces: list[Eigenspace], targets: Floats, sites: Sites, progress: Progress) -> Flags:
    unseen = [space.basis / target for space, target in zip(spaces, targets, strict=True)]
    strength = np.array([np.linalg.norm(basis, axis=1) for basis in unseen])  # (K, N)
    modes = missing = sum(basis.shape[1] for basis in unseen)
    chosen = np.zeros_like(sites.installed)
    waiting = np.flatnonzero(sites.installed).tolist()
    while waiting or (gains := _gains(strength) * (sites.allowed & ~chosen)).any():
        node = waiting.pop() if waiting else int(gains.argmax())
        chosen[node] = True
        for k in np.flatnonzero(strength[:, node] >= 1):
            seen = unseen[k][node] / strength[k, node]
            unseen[k] = unseen[k] - np.outer(unseen[k] @ seen, seen)
            strength[k] = np.linalg.norm(unseen[k], axis=1)
            missing -= 1
        progress(0.7 * (1 - missing / modes), "Covering the modes")
    return chosen


def _gains(strength: Floats) -> Floats:
    """The number of modes that each node would reveal; the stronger view breaks a tie."""
    visible = strength >= 1
    return visible.sum(axis=0) + np.tanh(1e-3 * strength.mean(axis=0)) * visible.any(axis=0) / 2


def _without_spares(
    spaces: list[Eigenspace], targets: Floats, chosen: Flags, sites: Sites, progress: Progress
) -> Flags:
    added = np.flatnonzero(chosen & ~sites.installed)
    for done, node in enumerate(added):
        progress(0.7 + 0.3 * done / len(added), "Dropping spare sensors")
        chosen[node] = False
        # The modes that are large at this node are the likeliest to need it.
        likeliest = np.argsort([-np.abs(space.basis[node]).max() for space in spaces])
        chosen[node] = any(spaces[k].visibility(chosen) < targets[k] for k in likeliest)
    return chosen
