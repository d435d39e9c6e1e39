"""The answer of a solve at many s, and what is read from it."""

from dataclasses import dataclass
from functools import reduce
from operator import iadd

import numpy as np
from scipy import sparse
from scipy.sparse.linalg import splu

from solver.arrays import Complexes, Floats, Ints
from solver.dynamics.elimination import THIN_FACTORS
from solver.dynamics.routes import pieces

ROUNDING = 1e-12  # keeps a Gram matrix positive


@dataclass(frozen=True, eq=False)
class Solution:
    values: Complexes  # (unknowns, K, R)
    states: sparse.csr_array  # (n, unknowns); only the wanted rows are right

    def read(self, rows: sparse.csr_array) -> Complexes:
        """`rows @ x`, (rows, K, R), for real rows that touch only wanted states."""
        return real_product(rows @ self.states, self.values)

    def read_into(self, target: Complexes, bins: Ints, rows: sparse.csr_array) -> None:
        """`read`, into these bins of a target (·, R, rows)."""
        mixes = rows @ self.states
        for run in pieces(np.arange(rows.shape[0]), self.values[0].size):
            some = slice(run[0], run[-1] + 1)
            target[bins, :, some] = real_product(mixes[some], self.values).transpose(1, 2, 0)

    def at(self, states: Ints) -> Complexes:
        return real_product(self.states[states], self.values)

    def covariance(self, rows: sparse.csr_array) -> Complexes:
        """`covariances(self.read(rows))`, without reading them all at once."""
        mixes = rows @ self.states
        if mixes.shape[0] > 2 * mixes.shape[1] and mixes.nnz:
            mixes = _fewest_rows(mixes)
        runs = pieces(np.arange(mixes.shape[0]), self.values[0].size) or [np.arange(0)]
        return _complex(
            reduce(iadd, (_gram(real_product(mixes[run], self.values)) for run in runs))
        )


def covariances(answers: Complexes) -> Complexes:
    """(K, R, R): the sum of `a aᴴ` over answers (·, K, R)."""
    return _complex(_gram(answers))


def real_product(matrix: sparse.sparray, x: Complexes) -> Complexes:
    """A real matrix acts on real and imaginary parts alike, at half the cost."""
    flat = x.reshape(len(x), int(np.prod(x.shape[1:]))).view(float)
    return (matrix @ flat).view(complex).reshape(matrix.shape[0], *x.shape[1:])


def _fewest_rows(matrix: sparse.csr_array) -> sparse.csr_array:
    """With the same Gram matrix: that matrix's Cholesky factor."""
    gram = matrix.T @ matrix
    used = sparse.eye_array(gram.shape[0], format="csr")[gram.diagonal() > 1e-200]
    gram = sparse.csc_array(used @ gram @ used.T)
    gram.setdiag(gram.diagonal() * (1 + ROUNDING))
    factors = splu(gram, "MMD_AT_PLUS_A", **(THIN_FACTORS | {"diag_pivot_thresh": 0.0}))
    root = sparse.diags_array(abs(factors.U.diagonal()) ** -0.5) @ factors.U
    return sparse.csr_array(root @ used[np.argsort(factors.perm_c)])


def _gram(answers: Complexes) -> Floats:
    """Of the real and imaginary parts, which as a real symmetric product takes half the work."""
    parts = answers.view(float).swapaxes(0, 1)
    return parts.mT @ parts


def _complex(gram: Floats) -> Complexes:
    real, imaginary = gram[:, ::2, ::2] + gram[:, 1::2, 1::2], gram[:, 1::2, ::2]
    return real + 1j * (imaginary - imaginary.mT)
