"""The problem under one noise covariance, with some sources and the end states integrated out."""

from functools import cached_property

import numpy as np
from scipy.linalg import cho_solve, lapack, solve_triangular

from solver.arrays import Complexes, Floats, Ints
from solver.identification.likelihood.columns import power, squared_lengths, unit
from solver.identification.likelihood.problem import FitProblem
from solver.parallel import each

# Rounding in a Gram matrix reaches this share of its diagonal.
ROUNDING = 1e-11
# States differ in size, so their prior keeps this much more variance than their mean.
END_STATE_MARGIN = 4.0
# From this many entries, the columns are whitened bin by bin, which keeps them in the cache.
ONE_BY_ONE = 10_000


class Whitening:
    """Data and responses multiplied by `(Σ + S Sᴴ)^−½`, which makes the noise a standard normal.

    S, (K, D, sources), holds the sources' columns, each times the deviation of its force.
    """

    def __init__(
        self,
        problem: FitProblem,
        noise_whitener: Complexes,
        sources: Complexes,
        end_precision: float,
    ) -> None:
        self.problem = problem
        self.whitener = beside(noise_whitener, noise_whitener @ sources)
        self._end_precision = end_precision
        self.ends = self.whitener @ problem.ends
        rows = as_real(self.ends.reshape(problem.data.size, -1))
        self._gram = 2 * rows.T @ rows
        diagonal = np.einsum("rr->r", self._gram)
        diagonal += end_precision + ROUNDING * diagonal
        self.factor = np.linalg.cholesky(self._gram)
        self.end_state, self.residual = self.without_ends(problem.data)

    def without_ends(self, values: Complexes) -> tuple[Floats, Complexes]:
        """The likeliest end state (R,) for readings (K, D), and the whitened rest."""
        white = np.matvec(self.whitener, values)
        pull = 2 * (white.conj().ravel() @ self.ends.reshape(white.size, -1)).real
        end_state = cho_solve((self.factor, True), pull, check_finite=False)
        return end_state, white - self.ends @ end_state

    @cached_property
    def _inverse_factor(self) -> Floats:
        return np.asarray(
            lapack.dtrtri(self.factor, lower=1)[0] if self.factor.size else self.factor, dtype=float
        )

    @cached_property
    def leverage(self) -> Complexes:
        """(K, D, D): the share of the whitened noise that the end states take up."""
        flat = self.ends.reshape(self.problem.data.size, -1)
        real, imaginary = np.split(as_real(flat) @ self._inverse_factor.T, 2)
        standard = (real + 1j * imaginary).reshape(self.ends.shape)
        return standard @ standard.conj().mT

    @cached_property
    def precision(self) -> Complexes:
        """(K, D, D): of the readings, with the end states integrated out too."""
        kept = self.whitener - self.leverage @ self.whitener if self.ends.size else self.whitener
        return self.whitener.conj().mT @ kept

    @cached_property
    def freedom(self) -> Floats:
        """(K,): the degrees of freedom that the end states leave in each bin."""
        return self.residual.shape[1] - np.einsum("kdd->k", self.leverage).real

    def better_end_precision(self) -> float:
        """MacKay's rule. Left wide open, a state that the data hardly see would fit their noise."""
        used = len(self.factor) - self._end_precision * (self._inverse_factor**2).sum()
        fitted = used / (END_STATE_MARGIN * self.end_state @ self.end_state + 1e-150)
        return float(np.clip(fitted, 1.0, 1e3 * self._end_precision))

    def surprise(self, columns: Complexes) -> Floats:
        """(K, P): the residual's energy along whitened columns, whose mean is 1 for noise alone."""
        directions = unit(columns)
        energy = np.asarray(abs((self.residual.conj()[:, None] @ directions)[:, 0]) ** 2, float)
        if not self.ends.size:
            return energy
        taken = (directions.conj() * (self.leverage @ directions)).real.sum(axis=1)
        return energy / np.maximum(1 - taken, 1e-3)

    def energies(self, white: Complexes, bins: Ints) -> Floats:
        """(bins, places): of whitened readings (K, D) along every place's whitened column."""
        columns = self.problem.responses.columns

        def in_bin(k: int) -> Floats:
            whitened = self.whitener[k] @ columns[k]
            return power(white[k].conj() @ whitened) / (squared_lengths(whitened[None])[0] + 1e-300)

        if columns[0].size < ONE_BY_ONE:
            directions = unit(self.whitener[bins] @ columns[bins])
            return power(np.vecmat(white[bins], directions))
        found = each(in_bin, bins, states=columns.shape[2])
        return np.reshape(found, (len(bins), columns.shape[2]))

    def gain(self, column: Complexes, strength: Floats) -> tuple[float, Complexes]:
        """Add a source along a whitened column (K, D), at `strength` (K,) times the noise's power.

        Returns the gain in log likelihood, and the residual then left. The prior is on the effect
        and not on the force, so two places with the same effect gain exactly the same.
        """
        direction, share = unit(column), strength / (1 + strength)
        along = np.vecdot(direction, self.residual)
        overlap = (direction.conj()[:, None] @ self.ends)[:, 0]
        rows = as_real(np.sqrt(2 * share)[:, None] * overlap)
        factor = np.linalg.cholesky(self._gram - rows.T @ rows)
        pull = -2 * ((share * along.conj()) @ overlap).real
        shift = cho_solve((factor, True), pull, check_finite=False)
        narrowing = np.log(np.diag(factor) / np.diag(self.factor)).sum()
        gain = share @ abs(along) ** 2 - np.log1p(strength).sum() + pull @ shift / 2 - narrowing
        taken = share * (along - overlap @ shift)
        return float(gain), self.residual - self.ends @ shift - direction * taken[:, None]

    def standardised(self, rows: Floats) -> Floats:
        """Rows (·, R) of overlaps with the end states, against the states' own posterior."""
        return solve_triangular(self.factor, rows.T, lower=True, check_finite=False)


def inverse_roots(covariances: Complexes, factors: Floats) -> Complexes:
    """(K, D, D): the inverse of the Cholesky factor of each covariance times its factor."""
    roots = np.linalg.cholesky(covariances)
    roots.view(float)[:] *= np.sqrt(factors)[:, None, None]
    for root in roots:
        root.T[:] = lapack.ztrtri(root.T, overwrite_c=True)[0]
    return roots


def beside(white: Complexes, white_sources: Complexes) -> Complexes:
    """What is whitened by Σ, (K, D, ·), whitened by `Σ + S Sᴴ` instead.

    By an SVD, since that sum itself would lose Σ to rounding where the data are clean.
    """
    if not white_sources.size:
        return white
    directions, sizes, _ = np.linalg.svd(white_sources, full_matrices=False)
    shrinkage = 1 - 1 / np.hypot(1, sizes)
    return white - (directions * shrinkage[:, None]) @ (directions.conj().mT @ white)


def as_real(rows: Complexes) -> Floats:
    return np.concatenate([rows.real, rows.imag])
