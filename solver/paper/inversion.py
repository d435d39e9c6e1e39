"""Algorithm 2's three steps, for the whole record and for a stream alike."""

from dataclasses import dataclass

import numpy as np

from solver.arrays import Floats, Ints
from solver.paper.equations import REACH, Equations, inner
from solver.paper.regularisation import Estimate, extended, noise_taps, regularise

LAG = 2 * REACH  # samples: the data are differentiated twice for X on E, and that twice more
FAINTEST = 0.01  # of the strongest source; finite differences can leak this much to a neighbour


@dataclass(frozen=True, eq=False)
class Inversion:
    states: Estimate  # X on E
    forces: Estimate  # F^dis on E
    leftover: Estimate  # on S: what no state of E explains, which C2 makes zero


@dataclass(frozen=True, eq=False)
class Inverter:
    equations: Equations
    inverse: Floats  # of Δ(S;E), by least squares
    taps: Floats  # see `noise_taps`

    @classmethod
    def of(cls, equations: Equations) -> "Inverter":
        inverse = np.linalg.pinv(equations.coupling).astype(float)
        taps = noise_taps(lambda x: _solve(equations, inverse, x), len(equations.observed), LAG)
        return cls(equations, inverse, taps)

    @property
    def truncation(self) -> float:
        """A bound on the false force that finite differences make of free motion of size 1."""
        inertia, pulls = self.equations.inertia, np.abs(self.equations.laplacian).sum(axis=1)
        fastest = np.sqrt(np.max(pulls[inertia > 0] / inertia[inertia > 0], initial=0.0))
        gain = pulls.max() ** 2 * np.abs(self.inverse).sum(axis=1).max(initial=0.0)
        return float(gain * (fastest * self.equations.step) ** 6 / 560)

    def invert(
        self, x: Floats, noise: float, known: Floats | None = None, widest: int | None = None
    ) -> Inversion:
        """From x on S, (T, N_S). `known` (T, N) is any forcing whose effect is still in x."""
        known = None if known is None else extended(known, LAG)
        raw = _solve(self.equations, self.inverse, extended(x, LAG), known)
        outputs, count = regularise(raw, noise * self.taps, widest), len(self.inverse)
        return Inversion(outputs[:, :count], outputs[:, count : 2 * count], outputs[:, 2 * count :])


def source_columns(forces: Estimate) -> Ints:
    """The columns that hold a disturbance, strongest first."""
    strengths = np.linalg.norm(forces.clear, axis=0)
    count = np.count_nonzero(strengths > FAINTEST * strengths.max(initial=0.0))
    return np.argsort(-strengths)[:count]


def _solve(equations: Equations, inverse: Floats, x: Floats, known: Floats | None = None) -> Floats:
    """The fields of `Inversion` side by side, as the paper computes them."""
    coupling = equations.coupling
    data = equations.imbalance(equations.observed, x)
    if known is not None:
        data -= inner(known)[:, equations.observed]
    states = data @ inverse.T
    forces = equations.imbalance(equations.unobserved, states) - inner(inner(x)) @ coupling
    if known is not None:
        forces -= inner(inner(known))[:, equations.unobserved]
    unmatched = np.eye(len(coupling)) - coupling @ inverse
    unmatched[np.abs(unmatched) < 1e-10] = 0  # or rounding would pass for a breach of C2
    return np.concatenate([inner(states), forces, inner(data) @ unmatched], axis=-1)
