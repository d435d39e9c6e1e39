"""Columns of the response, (K, D, ·), as directions in the space of the readings."""

import numpy as np

from solver.arrays import Complexes, Floats


def unit(columns: Complexes) -> Complexes:
    """Scaled to length 1 along the readings (axis 1); a column that no sensor sees stays 0."""
    return columns * (1 / (np.sqrt(squared_lengths(columns)) + 1e-150))[:, None]


def squared_lengths(columns: Complexes) -> Floats:
    if columns.ndim == 3 and columns.dtype == complex and columns.flags.c_contiguous:
        parts = columns.view(float)  # read in one pass
        squares = np.einsum("kdp,kdp->kp", parts, parts)
        return squares[:, ::2] + squares[:, 1::2]
    return power(columns).sum(axis=1)


def power(values: Complexes) -> Floats:
    """`abs(values) ** 2`, without the root."""
    return values.real**2 + values.imag**2
