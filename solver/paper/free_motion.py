"""The unforced motion X⁰(t) = Σ (A_k(t) y_k + B_k(t) ȳ_k) v^k, as a linear map of Y = (y, ȳ).

Modes are numbered 1…N: the paper's index k + ℓ − 1 collides when an eigenvalue repeats.
"""

from dataclasses import dataclass

import numpy as np

from solver.arrays import Complexes, Floats, Ints
from solver.dynamics.spectrum import spectrum
from solver.errors import ConditionError
from solver.network import Network
from solver.paper.conditions import USE_FIT


def mode_functions(squares: Floats, eta: float, times: Floats) -> tuple[Floats, Floats]:
    """A_k(t) and B_k(t), each (T, modes), for the eigenvalues ω_k² = `squares`.

    One complex form covers the paper's three signs of D_k = η² − 4ω_k², and holds as D_k → 0:
    B = t e^(rt) (1 − e^(−t√D)) / (t√D) and A = e^(rt) − rB, with r = (√D − η) / 2.
    """
    root = np.sqrt((eta**2 - 4 * squares).astype(complex))
    rate, exponent = (root - eta) / 2, -np.outer(times, root)
    ratio = np.divide(np.expm1(exponent), exponent, np.ones_like(exponent), where=exponent != 0)
    growth = np.exp(np.outer(times, rate))
    b = times[:, None] * growth * ratio
    return (growth - rate * b).real, b.real


@dataclass(frozen=True, eq=False)
class UniformDamping:
    """D = ηM, as in the paper: each mode moves on its own."""

    vectors: Floats  # (N, modes)
    squares: Floats  # (modes,)
    eta: float

    def design(self, vertices: Ints, times: Floats) -> Floats:
        """(T, vertices, 2·modes): times Y, it gives X⁰."""
        functions = np.hstack(mode_functions(self.squares, self.eta, times))
        return functions[:, None, :] * np.tile(self.vectors[vertices], 2)

    def motion(self, coefficients: Floats, vertices: Ints, times: Floats) -> Floats:
        a, b = mode_functions(self.squares, self.eta, times)
        level, rate = np.split(coefficients, 2)
        return (a * level + b * rate) @ self.vectors[vertices].T


@dataclass(frozen=True, eq=False)
class UnevenDamping:
    """Damping that differs by node couples the modes, so the damped, complex ones are used."""

    vectors: Floats
    squares: Floats
    poles: Complexes  # (2·modes,)
    shapes: Complexes  # (N, 2·modes)
    from_coefficients: Complexes  # (2·modes, 2·modes)

    def design(self, vertices: Ints, times: Floats) -> Floats:
        growth = np.exp(np.outer(times, self.poles))[:, None, :]
        return ((growth * self.shapes[vertices]) @ self.from_coefficients).real

    def motion(self, coefficients: Floats, vertices: Ints, times: Floats) -> Floats:
        amplitudes = np.exp(np.outer(times, self.poles)) * (self.from_coefficients @ coefficients)
        return (amplitudes @ self.shapes[vertices].T).real


FreeMotion = UniformDamping | UnevenDamping


def free_motion(network: Network) -> FreeMotion:
    if not network.inertia.any() or network.damping[network.inertia == 0].any():
        raise ConditionError(
            "The paper's algorithms need inertia at every node that has damping.", remedy=USE_FIT
        )
    modes = spectrum(network)
    vectors, squares = modes.vectors, modes.mode_eigenvalues
    if squares[0] < 0:
        raise ConditionError(
            f"The network is unstable: it has a mode with ω² = {squares[0]:.3g}.",
            remedy="Check its negative weights and grounding.",
        )
    eta = float(network.damping.sum() / network.inertia.sum())
    if np.allclose(network.damping, eta * network.inertia, rtol=1e-10, atol=0):
        return UniformDamping(vectors, squares, eta)

    count = len(squares)
    coupling = vectors.T @ (network.damping[:, None] * vectors)
    system = np.vstack([np.eye(count, 2 * count, count), -np.hstack([np.diag(squares), coupling])])
    poles, pairs = (part.astype(complex) for part in np.linalg.eig(system))
    return UnevenDamping(vectors, squares, poles, vectors @ pairs[:count], np.linalg.inv(pairs))
