"""The model's modes near a frequency, by Arnoldi's method with shift and invert.

The eigenvalues λ of `(λ²M + λD + K) x = 0` nearest to s are those for which μ = 1/(λ − s) is
largest. On z = (x, λx), the operator with eigenvalues μ needs one sparse solve at s:

    u = −(s²M + sD + K)⁻¹ (M z₂ + (D + sM) z₁),    μz = (u, z₁ + s u).
"""

from collections.abc import Sequence

import numpy as np
from scipy.sparse.linalg import ArpackNoConvergence, LinearOperator, eigs

from solver.arrays import Complexes
from solver.dynamics.condensation import condensed
from solver.dynamics.model import Model
from solver.dynamics.response import factoriser_of
from solver.oscillations.findings import ModelMode
from solver.oscillations.realisation import likeness
from solver.record import Channel

NEAREST = 8
SHIFT_DAMPING = -0.01  # just right of the axis, where a stable model is never singular
# A large model has hundreds of modes that are as near, and Arnoldi's method would not settle.
MOST_RESTARTS, FEWEST_RESTARTS, RESTART_WORK = 30, 3, 6e4  # the last in states × restarts
REACH = 0.25  # of the frequency: a mode farther off is no counterpart
DENSE_UP_TO = 20  # states, too few for Arnoldi's method


def eigenpairs(model: Model, frequency: float) -> tuple[Complexes, Complexes]:
    """The few eigenvalues nearest to j2πf, and their vectors x as columns."""
    shift, condensation = 2 * np.pi * frequency * complex(-SHIFT_DAMPING, 1), condensed(model)
    left, size = condensation.equations, condensation.equations.size
    factors, coupling = factoriser_of(left)(shift), left.damping + shift * left.mass

    def inverse(state: Complexes) -> Complexes:
        moved = -factors.solve(left.mass @ state[size:] + coupling @ state[:size])
        return np.concatenate([moved, state[:size] + shift * moved])

    if size <= DENSE_UP_TO:
        inverses, vectors = np.linalg.eig(inverse(np.eye(2 * size, dtype=complex)))
    else:
        operator = LinearOperator((2 * size, 2 * size), inverse, dtype=complex)
        start = inverse(np.random.default_rng(0).standard_normal(2 * size).astype(complex))
        restarts = int(np.clip(RESTART_WORK / model.size, FEWEST_RESTARTS, MOST_RESTARTS))
        try:
            inverses, vectors = eigs(operator, NEAREST, v0=start, tol=1e-6, maxiter=restarts)
        except ArpackNoConvergence as partial:
            inverses, vectors = partial.eigenvalues, partial.eigenvectors
    nearest = np.argsort(-abs(inverses))[:NEAREST]
    nearest = nearest[abs(inverses[nearest] * shift) > 1e-6]  # the others are infinite
    return shift + 1 / inverses[nearest], condensation.follow @ vectors[:size, nearest]


def modes_near(
    model: Model, frequency: float, channels: Sequence[Channel], shape: Complexes
) -> list[ModelMode]:
    """The model's modes around a frequency, the likest to a shape at these channels first."""
    readout = model.readout(channels)
    values, vectors = eigenpairs(model, frequency)
    modes = [
        ModelMode(
            frequency_hz=float(value.imag / (2 * np.pi)),
            damping_ratio=float(-value.real / abs(value)),
            likeness=likeness(shape, readout.level @ vector + value * (readout.rate @ vector)),
        )
        for value, vector in zip(values, vectors.T, strict=True)
        if abs(value.imag / (2 * np.pi * frequency) - 1) < REACH
    ]
    # With one sensor all shapes are alike, and the frequency decides.
    return sorted(modes, key=lambda one: abs(one.frequency_hz / frequency - 1) - one.likeness)
