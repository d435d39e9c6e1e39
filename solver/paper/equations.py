"""The equations of motion, split between the observed vertices S and the others, E.

Series have time first and vertices last. Derivatives are central differences of order 6, so each
level of them drops `REACH` samples at either end.
"""

from dataclasses import dataclass

import numpy as np

from solver.arrays import Floats, Ints
from solver.network import Network

REACH = 3


@dataclass(frozen=True, eq=False)
class Equations:
    step: float
    observed: Ints  # S, in the order of the record's channels
    unobserved: Ints  # E
    inertia: Floats  # (N,)
    damping: Floats  # (N,)
    laplacian: Floats  # Δ, (N, N)

    @classmethod
    def of(cls, network: Network, observed: Ints, step: float) -> "Equations":
        unobserved = np.setdiff1d(np.arange(network.size), observed)
        laplacian = -network.stiffness.toarray()
        return cls(step, observed, unobserved, network.inertia, network.damping, laplacian)

    @property
    def coupling(self) -> Floats:
        """Δ(S;E)."""
        return self.laplacian[np.ix_(self.observed, self.unobserved)]

    def imbalance(self, vertices: Ints, x: Floats) -> Floats:
        """`M x'' + D x' − Δ x` within these vertices. On S it is the paper's d^R."""
        second = np.diff(x, 2, axis=0)
        fourth = np.diff(second, 2, axis=0)
        acceleration = second[2:-2] - fourth[1:-1] / 12 + np.diff(fourth, 2, axis=0) / 90
        speed = _slope(x)[2:-2] - _slope(second)[1:-1] / 6 + _slope(fourth) / 30
        return (
            self.inertia[vertices] * acceleration / self.step**2
            + self.damping[vertices] * speed / self.step
            - inner(x) @ self.laplacian[np.ix_(vertices, vertices)]
        )

    def everywhere(self, at_sensors: Floats, elsewhere: Floats) -> Floats:
        """(T, N), from series on S and on E."""
        joined = np.hstack([at_sensors, elsewhere])
        return joined[:, np.argsort(np.concatenate([self.observed, self.unobserved]))]


def inner(series: Floats) -> Floats:
    """The samples at which the derivatives are known."""
    return series[REACH:-REACH]


def _slope(series: Floats) -> Floats:
    return (series[2:] - series[:-2]) / 2
