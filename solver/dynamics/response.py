"""The response `H(s) = C(s) (s²M + sD + K)⁻¹ B`, by sparse factorisation."""

from dataclasses import dataclass
from functools import lru_cache
from typing import Any

import numpy as np
from scipy import sparse
from scipy.sparse.linalg import splu

from solver.arrays import Complexes, Floats, Ints
from solver.dynamics.elimination import THIN_FACTORS, minimum_degree_turns
from solver.dynamics.model import Equations, Model, Readout
from solver.dynamics.solution import Solution
from solver.dynamics.sweep import Pencils, sweep, touched


@dataclass(frozen=True)
class Factors:
    """`s²M + sD + K` at one s, ready to solve."""

    lu: Any
    order: Ints
    inverse_order: Ints

    def solve(self, forces: Complexes, transposed: bool = False) -> Complexes:
        ordered = np.asarray(forces[self.order], dtype=complex, order="F")
        ordered = self.lu.solve(ordered, "T" if transposed else "N")
        return np.ascontiguousarray(ordered[self.inverse_order])


class Factoriser:
    """Finds the elimination order once, for every s."""

    def __init__(self, model: Equations) -> None:
        pattern = abs(model.mass) + abs(model.damping) + abs(model.stiffness)
        self._inverse_order = minimum_degree_turns(pattern)
        self._order = np.argsort(self._inverse_order)
        # On one shared pattern, the pencil is a sum of three plain arrays.
        self._pattern = sparse.csc_array(pattern[self._order][:, self._order]).sorted_indices()
        rows, columns = (self._order[index] for index in self._pattern.tocoo().coords)
        self._entries = [m[rows, columns] for m in (model.mass, model.damping, model.stiffness)]

    def __call__(self, s: complex) -> Factors:
        mass, damping, stiffness = self._entries
        entries = (complex(s) * mass + damping) * s + stiffness
        pencil = sparse.csc_array(
            (entries, self._pattern.indices, self._pattern.indptr), shape=self._pattern.shape
        )
        return Factors(splu(pencil, "NATURAL", **THIN_FACTORS), self._order, self._inverse_order)


@lru_cache(maxsize=1)
def factoriser_of(model: Equations) -> Factoriser:
    return Factoriser(model)


def response(model: Model, readout: Readout, s: complex) -> Complexes:
    """H(s), (channels, inputs): one solve per channel gives the columns of every input."""
    rows = (readout.level + s * readout.rate).toarray().astype(complex)
    return (model.inputs.T @ factoriser_of(model)(s).solve(rows.T, transposed=True)).T


def responses(
    model: Model,
    readout: Readout,
    s: Complexes,
    forces: sparse.csc_array,
    mixes: Floats | Complexes | None = None,
) -> Complexes:
    """H at many s, (K, channels, forces), or for `mixes` ([K,] D, channels) of them."""
    rows, pushed = sparse.csr_array(forces.T), touched(forces)
    count = readout.level.shape[0] if mixes is None else mixes.shape[-2]
    found = np.empty((len(s), count, forces.shape[1]), dtype=complex)

    def answer(pencils: Pencils) -> None:
        own = mixes if mixes is None or mixes.ndim == 2 else mixes[pencils.bins]
        adjoints(pencils, readout, pushed, own).read_into(found, pencils.bins, rows)

    sweep(model, s, answer)
    return found


def adjoints(
    pencils: Pencils, readout: Readout, pushed: Ints, mixes: Floats | Complexes | None = None
) -> Solution:
    """Each channel's answer to a unit force in each pushed equation. `mixes` may differ by s."""
    read = touched(readout.level, readout.rate)
    channels = readout.level.shape[0]
    by_channel = np.moveaxis(np.eye(channels) if mixes is None else mixes, -1, 0)
    level, rate = (
        (rows[:, read].T @ by_channel.reshape(channels, -1)).reshape(
            len(read), -1, by_channel.shape[-1]
        )
        for rows in (readout.level, readout.rate)
    )
    return pencils.solve(read, level + pencils.s[:, None] * rate, pushed, transposed=True)
