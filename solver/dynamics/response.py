"""The response `H(s) = C(s) (s²M + sD + K)⁻¹ B`, by sparse factorisation."""

from scipy.sparse.linalg import splu

from solver.arrays import Complexes
from solver.dynamics.model import Model, Readout


def response(model: Model, readout: Readout, s: complex) -> Complexes:
    """H(s), (channels, inputs): one solve per channel gives the columns of every input."""
    rows = (readout.level + s * readout.rate).toarray().astype(complex)
    adjoint = splu(model.pencil(complex(s))).solve(rows.T, trans="T")
    return (model.inputs.T @ adjoint).T
