"""Algorithm 3, step 2: the residuals on E as Legendre series, by minimising the paper's ζ."""

import numpy as np
from numpy.polynomial.legendre import leggauss, legvander

from solver.arrays import Floats


def visible_directions(coupling: Floats) -> tuple[Floats, Floats, Floats]:
    """The singular value decomposition of Δ(S;E), cut to its rank."""
    left, sizes, right = np.linalg.svd(coupling, full_matrices=False)
    rank = np.count_nonzero(sizes > 1e-10 * sizes[0])
    return left[:, :rank], sizes[:rank], right[:rank]


def expand(
    coupling: Floats, data: Floats, times: Floats, healthy_end: int, degree: int, alpha: float
) -> Floats:
    """x^R on E, (T, N_E), at `times` from 0 to T̄_k. `data` is d^R, (T, N_S).

    ζ = ½ Σ_{t > T⁰} |Δ(S;E) x(t) − d^R(t)|² + (α/2) ∫₀^T⁰ |x|² splits along the singular vectors of
    Δ(S;E). Where those have no part in the data, the minimum is exactly zero; solving for all
    coefficients at once would fill these directions with magnified rounding errors.
    """
    polynomials = legvander(2 * times / times[-1] - 1, degree)
    points, weights = leggauss(degree + 1)  # exact for the penalty's integral
    until = times[healthy_end]
    penalty = legvander((points + 1) * until / times[-1] - 1, degree)
    penalty *= np.sqrt(alpha * weights * until / 2)[:, None]

    left, sizes, right = visible_directions(coupling)
    basis, triangle = np.linalg.qr(polynomials[healthy_end + 1 :])
    targets = np.pad(basis.T @ data[healthy_end + 1 :] @ left, ((0, degree + 1), (0, 0)))
    coefficients = [
        np.linalg.lstsq(np.vstack([size * triangle, penalty]), target)[0]
        for size, target in zip(sizes, targets.T, strict=True)
    ]
    return polynomials @ np.transpose(coefficients) @ right
