"""The problem under one noise covariance, with the end state integrated out."""

from functools import cached_property

import numpy as np
from scipy.linalg import cho_factor, cho_solve, lapack, solve_triangular

from solver.arrays import Complexes, Floats
from solver.identification.problem import Problem

# Rounding in a Gram matrix reaches this share of its largest entry.
ROUNDING = 1e-13
# States differ in size, so the end state's prior keeps this much more variance than their mean.
END_STATE_MARGIN = 4.0


class Whitened:
    """Data and responses multiplied by Σ^−½, so that the noise is a standard complex normal."""

    def __init__(self, problem: Problem, covariance: Complexes, end_precision: float = 1.0) -> None:
        self.problem = problem
        self._end_precision = end_precision
        factor = np.linalg.cholesky(covariance)
        self.whitener = np.linalg.inv(factor)
        self.ends = self.whitener @ problem.ends
        rows = as_real(self.ends.reshape(-1, self.ends.shape[2]))
        self.gram = 2 * rows.T @ rows
        self.gram[np.diag_indices_from(self.gram)] += end_precision + ROUNDING * self.gram.max(
            initial=0
        )
        self.factor = np.linalg.cholesky(self.gram)
        self._log_determinant = 2 * np.log(np.einsum("kcc->kc", factor).real).sum()
        self.end_state, self.residual = self.without_ends(problem.data)

    def whiten(self, spectrum: Complexes) -> Complexes:
        return (self.whitener @ spectrum[:, :, None])[:, :, 0]

    def without_ends(self, spectrum: Complexes) -> tuple[Floats, Complexes]:
        """The likeliest end state (R,) for a spectrum (K, C), and the whitened rest."""
        white = self.whiten(spectrum)
        pull = 2 * (white.conj().ravel() @ self.ends.reshape(white.size, -1)).real
        end_state = cho_solve((self.factor, True), pull)
        return end_state, white - self.ends @ end_state

    @cached_property
    def log_likelihood(self) -> float:
        misfit = (abs(self.residual) ** 2).sum()
        misfit += self._end_precision * self.end_state @ self.end_state / 2
        narrowing = np.log(np.diag(self.factor) / np.sqrt(self._end_precision)).sum()
        return float(-misfit - self._log_determinant - narrowing)

    def better_end_precision(self) -> float:
        """MacKay's rule. Left wide open, a state that the data hardly see would fit their noise."""
        inverse = lapack.dtrtri(self.factor, lower=1)[0]
        freedom = len(inverse) - self._end_precision * (inverse**2).sum()
        fitted = freedom / (END_STATE_MARGIN * self.end_state @ self.end_state + 1e-150)
        return float(np.clip(fitted, 1.0, 1e3 * self._end_precision))

    @cached_property
    def columns(self) -> Complexes:
        """(K, C, places)."""
        return self.whitener @ self.problem.responses.columns

    def trial(self, column: Complexes, strength: Floats) -> tuple[float, Complexes]:
        """Add a source along `column` (K, C) whose power in bin k is `strength[k]` times the noise.

        Returns the gain in log likelihood and the residual then left. The prior is on the effect
        and not on the force, so two places with the same effect get exactly the same gain.
        """
        active = strength > 0
        direction = unit(column[active])
        share = strength[active] / (1 + strength[active])
        along = np.einsum("kc,kc->k", direction.conj(), self.residual[active])
        overlap = (direction.conj()[:, None] @ self.ends[active])[:, 0]
        rows = as_real(np.sqrt(2 * share)[:, None] * overlap)
        factor, _ = cho_factor(self.gram - rows.T @ rows, lower=True, check_finite=False)
        pull = solve_triangular(factor, -2 * ((share * along.conj()) @ overlap).real, lower=True)
        gain = (
            share @ abs(along) ** 2
            - np.log1p(strength).sum()
            + pull @ pull / 2
            - np.log(np.diag(factor) / np.diag(self.factor)).sum()
        )
        shift = solve_triangular(factor, pull, lower=True, trans="T")
        residual = self.residual - self.ends @ shift
        residual[active] -= direction * (share * (along - overlap @ shift))[:, None]
        return float(gain), residual


def as_real(rows: Complexes) -> Floats:
    return np.concatenate([rows.real, rows.imag])


def unit(columns: Complexes) -> Complexes:
    """Scaled to length 1 along the channels (axis 1); a column that no sensor sees stays 0."""
    return columns / (np.linalg.norm(columns, axis=1, keepdims=True) + 1e-150)
