"""Algorithm 3, step 4: the force from the residuals, without their derivatives."""

import numpy as np
from scipy.linalg import solve_banded

from solver.arrays import Floats
from solver.paper.equations import Equations


def forces_from(equations: Equations, x: Floats) -> Floats:
    """F^dis on E at t_(I₀+1) … T̄_k, from X^R (samples, N) at T⁰ … T̄_k + Δt.

    Solves F(t_(i−1)) + 10 F(t_i) + F(t_(i+1)) = 12 d^i / (Δt φ_i(t_i)), where F is zero at T⁰ and
    constant after T̄_k.
    """
    vertices, step = equations.unobserved, equations.step
    damping, own = equations.damping[vertices], x[:, vertices]
    pulls = x @ equations.laplacian[:, vertices]
    inertia = _effective_inertia(equations.inertia[vertices], damping * step / 2)
    motion = inertia * np.diff(own, 2, axis=0) / step**2 + damping * (own[2:] - own[:-2]) / (
        2 * step
    )
    right_side = 12 * motion - (pulls[:-2] + 10 * pulls[1:-1] + pulls[2:])

    bands = np.tile([[1.0], [10.0], [1.0]], len(right_side))
    bands[1, -1] = 11
    return solve_banded((1, 1), bands, right_side)


def _effective_inertia(inertia: Floats, half_step_damping: Floats) -> Floats:
    """All that remains of φ_i in d^i / φ_i(t_i): M z / tanh z, z = ηΔt/2. It is M at η = 0."""
    z = np.divide(half_step_damping, inertia, np.zeros_like(inertia), where=inertia > 0)
    return inertia * np.divide(z, np.tanh(z), np.ones_like(z), where=z != 0)
