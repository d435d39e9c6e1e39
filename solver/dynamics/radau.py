"""One step of `M x'' + D x' + K x = B u` by Radau IIA collocation.

With m stages the scheme has order 2m − 1. It is L-stable, and a step ends on a collocation point,
so rows without inertia or damping are met exactly. Diagonalising its differentiation matrix splits
a step into m / 2 solves with the model's own sparse pencil.
"""

import numpy as np
from numpy.polynomial import legendre
from scipy import sparse
from scipy.sparse.linalg import splu

from solver.arrays import Floats
from solver.dynamics.elimination import THIN_FACTORS
from solver.dynamics.model import Equations
from solver.errors import InputError

STAGES = 6


def collocation_points(stages: int) -> Floats:
    """Where in a step, from 0 to 1, the equations are met."""
    return (legendre.legroots([0] * (stages - 1) + [-1, 1]) + 1) / 2


POINTS = collocation_points(STAGES)


def _differentiation_matrix(points: Floats) -> Floats:
    """From the values at these points of a polynomial that is 0 at 0, to its slopes there."""
    nodes = np.append(0.0, points)
    gaps = nodes[:, None] - nodes + np.eye(len(nodes))
    products = gaps.prod(axis=1)
    slopes = products[:, None] / products / gaps
    slopes -= np.diag(slopes.sum(axis=1))
    return slopes[1:, 1:]


class RadauStep:
    """The linear map from a state `(x, x')` and the forces at the points to the next state."""

    def __init__(
        self, model: Equations, inputs: sparse.csc_array, length: float, stages: int = STAGES
    ) -> None:
        rates, vectors = np.linalg.eig(_differentiation_matrix(collocation_points(stages)) / length)
        upper = rates.imag > 0  # the others are their conjugates
        self._rates = rates[upper]
        self._from_points = np.linalg.inv(vectors)[upper]
        self._constant = self._from_points.sum(axis=1)
        self._to_end = 2 * np.stack([vectors[-1, upper], vectors[-1, upper] * self._rates])
        self._mass, self._stiffness = model.mass.tocsr(), model.stiffness.tocsr()
        self._pushed = np.unique(inputs.indices)
        self._inputs = inputs[self._pushed].tocsr()
        pencils = map(model.pencil, self._rates)
        try:
            self._factors = [splu(one, "MMD_AT_PLUS_A", **THIN_FACTORS) for one in pencils]
        except RuntimeError:
            raise InputError(
                "The network's equations have no unique solution.",
                remedy="Give every part of it some inertia, damping or grounding.",
            ) from None

    def __call__(self, states: Floats, forces: Floats) -> Floats:
        """Advance J cases at once: `states` is (2n, J) and `forces` (stages, inputs, J)."""
        level, rate = states.reshape(2, -1, states.shape[1])
        momentum, pull = self._mass @ rate, self._stiffness @ level
        pushes = self._from_points @ forces.reshape(len(forces), -1)
        changes = np.empty((len(self._rates), *level.shape), dtype=complex)
        for stage, factors in enumerate(self._factors):
            load = self._constant[stage] * (self._rates[stage] * momentum - pull)
            load[self._pushed] += self._inputs @ pushes[stage].reshape(forces.shape[1:])
            changes[stage] = factors.solve(load)
        after = (self._to_end @ changes.reshape(len(changes), -1)).real.reshape(states.shape).copy()
        after[: len(level)] += level
        return after
