"""One step of `M x'' + D x' + K x = B u` by Radau IIA collocation.

The scheme has order 11 and is L-stable, and a step ends on a collocation point, so rows without
inertia or damping are met exactly. Diagonalising its differentiation matrix splits a step into
three solves with the model's own sparse pencil.
"""

import numpy as np
from numpy.polynomial import legendre
from scipy import sparse
from scipy.sparse.linalg import splu

from solver.arrays import Floats
from solver.dynamics.model import Model
from solver.errors import InputError

STAGES = 6
# Where in a step, from 0 to 1, the equations are met.
POINTS = (legendre.legroots([0] * (STAGES - 1) + [-1, 1]) + 1) / 2
# Networks are nearly trees: SuperLU's default blocks would pad their factors to twice the size.
_THIN_FACTORS = {"permc_spec": "MMD_AT_PLUS_A", "relax": 1, "panel_size": 1}


def _differentiation_matrix() -> Floats:
    """From the values at `POINTS` of a polynomial that is 0 at 0, to its slopes there."""
    nodes = np.append(0.0, POINTS)
    gaps = nodes[:, None] - nodes + np.eye(STAGES + 1)
    products = gaps.prod(axis=1)
    slopes = products[:, None] / products / gaps
    slopes -= np.diag(slopes.sum(axis=1))
    return slopes[1:, 1:]


class RadauStep:
    """The linear map from a state `(x, x')` and the forces at `POINTS` to the next state."""

    def __init__(self, model: Model, inputs: sparse.csc_array, length: float) -> None:
        rates, vectors = np.linalg.eig(_differentiation_matrix() / length)
        upper = rates.imag > 0  # the others are their conjugates
        self._rates = rates[upper]
        self._from_points = np.linalg.inv(vectors)[upper]
        self._constant = self._from_points.sum(axis=1)[:, None, None]
        self._to_end = 2 * np.stack([vectors[-1, upper], vectors[-1, upper] * self._rates])
        self._model = model
        self._inputs = inputs
        try:
            self._factors = [splu(model.pencil(rate), **_THIN_FACTORS) for rate in self._rates]
        except RuntimeError:
            raise InputError(
                "The network's equations have no unique solution.",
                remedy="Give every part of it some inertia, damping or grounding.",
            ) from None

    def __call__(self, states: Floats, forces: Floats) -> Floats:
        """Advance J cases at once: `states` is (2n, J) and `forces` (STAGES, inputs, J)."""
        level, rate = states[: self._model.size], states[self._model.size :]
        momentum = self._rates[:, None, None] * (self._model.mass @ rate)
        loads = self._constant * (momentum - self._model.stiffness @ level)
        pushes = np.tensordot(self._from_points, forces, 1)
        changes = [
            factor.solve(load + self._inputs @ push)
            for factor, load, push in zip(self._factors, loads, pushes, strict=True)
        ]
        change, new_rate = np.tensordot(self._to_end, changes, 1).real
        return np.concatenate([level + change, new_rate])
