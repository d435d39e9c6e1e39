"""`s²M + sD + K` factorised at many s at once, and solved only as far as the answer is read."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import lru_cache
from typing import TypeVar

import numpy as np
from scipy import sparse
from scipy.sparse.linalg import splu

from solver.arrays import Complexes, Floats, Ints
from solver.dynamics.elimination import THIN_FACTORS, Elimination, Round, plan_elimination
from solver.dynamics.model import Model
from solver.parallel import each, in_parts

BATCH = 2e5  # states × frequencies
PIECE = 2**18  # complex values. Larger temporaries miss the cache, and each needs fresh memory.
FEWEST_ROWS = 256
FEW_FORCES = 2  # up to here, spelling a product out is quicker than indexing its entries
FEWEST_STATES = 200  # a smaller model gains nothing from rounds
# The rounds do not pivot. If a known solution then errs by more than this, SuperLU does it all.
TOLERANCE = 1e-7

Answer = TypeVar("Answer")


@dataclass(frozen=True, eq=False)
class Solution:
    values: Complexes  # (kept states, K, R)
    positions: Ints  # (n,), of each state among those; only the wanted ones are right

    def read(self, rows: sparse.csr_array) -> Complexes:
        """`rows @ x`, (rows, K, R), for real rows that touch only wanted states."""
        kept = sparse.csr_array(
            (rows.data, self.positions[rows.indices], rows.indptr),
            shape=(rows.shape[0], len(self.values)),
        )
        return _real_product(kept, self.values)

    def at(self, states: Ints) -> Complexes:
        return self.values[self.positions[states]]


class Pencils:
    """The factors `L D U` at K `bins` of a sweep. Every array has the states first, then the K."""

    def __init__(self, plan: Elimination, swept: Complexes, bins: Ints) -> None:
        self._plan, self.bins = plan, bins
        self.s = s = swept[bins]
        powers = np.array([np.ones_like(s), s, s * s], dtype=complex)
        values = (plan.entries @ powers.view(float)).view(complex)
        self._inverse_pivots = np.empty((plan.core_start, len(s)), dtype=complex)
        self._multipliers = [self._eliminate(round_, values) for round_ in plan.rounds]
        core = _block_diagonal(plan.core, values[plan.core.data])
        self._core = splu(core, "NATURAL", **THIN_FACTORS) if core.shape[0] else None

    def solve(
        self,
        at: Ints,
        forces: Complexes | Floats,
        wanted: Ints | None = None,
        transposed: bool = False,
    ) -> Solution:
        """Under `forces` (at, K or 1, R) in the distinct equations `at`, for the wanted states."""
        plan = self._plan
        forced = plan.reach(plan.ranks[at])
        kept = np.ones_like(forced) if wanted is None else forced | plan.reach(plan.ranks[wanted])
        before = np.r_[0, np.cumsum(kept)]
        x = np.zeros((before[-1], len(self.s), forces.shape[2]), dtype=complex)
        x[before[plan.ranks[at]]] = forces
        stages = list(zip(plan.rounds, self._multipliers, strict=True))

        for round_, multipliers in stages:
            if len(links := np.flatnonzero(forced[round_.owners])):
                targets, rows = np.unique(before[round_.others[links]], return_inverse=True)
                entries = multipliers[transposed][links], rows, before[round_.owners[links]]
                x[targets] += _product(*entries, len(targets), x)
        pivots = np.flatnonzero(forced[: plan.core_start])
        x[before[pivots]] *= self._inverse_pivots[pivots, :, None]
        self._solve_core(x[before[plan.core_start] :], transposed)
        for round_, multipliers in reversed(stages):
            for links in pieces(np.flatnonzero(kept[round_.owners]), x[0].size):
                rows, columns = before[round_.owners[links]], before[round_.others[links]]
                first, last = rows[0], rows[-1] + 1
                entries = multipliers[not transposed].take(links, axis=0), rows - first, columns
                x[first:last] += _product(*entries, last - first, x)
        return Solution(x, before[plan.ranks])

    def under(self, forces: sparse.csc_array, wanted: Ints | None = None) -> Solution:
        """`solve` for real forces (n, R) that are the same at every s."""
        at = touched(forces)
        return self.solve(at, forces[at].toarray()[:, None], wanted)

    def _eliminate(self, round_: Round, values: Complexes) -> tuple[Complexes, Complexes]:
        """Returns −L and −U of the round's links."""
        self._inverse_pivots[round_.pivots] = inverses = 1 / values[round_.diagonal]
        factors = (-inverses).take(round_.owners - round_.pivots.start, axis=0)
        upper, is_symmetric = values.take(round_.upper, axis=0), self._plan.is_symmetric
        lower = factors * (upper if is_symmetric else values.take(round_.lower, axis=0))
        products = lower.take(round_.pairs[0], axis=0)
        products *= upper.take(round_.pairs[1], axis=0)
        values[round_.changed] += _real_product(round_.sums, products)
        return lower, lower if is_symmetric else factors * upper

    def _solve_core(self, x: Complexes, transposed: bool) -> None:
        if self._core is not None and x.size:
            stacked = x.T.reshape(x.shape[2], -1).T
            x[:] = self._core.solve(stacked, "T" if transposed else "N").T.reshape(x.shape[::-1]).T


def sweep(model: Model, s: Complexes, work: Callable[[Pencils], Answer]) -> list[Answer]:
    """`work` on the factors of each batch of these s, in their order."""
    count = in_parts(len(s), int(np.ceil(len(s) * model.size / BATCH)), states=model.size)
    plan = _plan_of(model)
    return each(
        lambda bins: work(_factorised(model, plan, s, bins)),
        np.array_split(np.arange(len(s)), count),
        states=model.size,
    )


def touched(*matrices: sparse.csr_array | sparse.csc_array) -> Ints:
    """The states that these rows read, or that these columns push."""
    return np.flatnonzero(np.bincount(np.concatenate([one.indices for one in matrices])))


def pieces(rows: Ints, width: int) -> list[Ints]:
    """Consecutive runs of rows of so many values each, small enough to work on at once."""
    step = max(PIECE // max(width, 1), FEWEST_ROWS)
    return [rows[first : first + step] for first in range(0, len(rows), step)]


@lru_cache(maxsize=2)
def _plan_of(model: Model, may_use_rounds: bool = True) -> Elimination:
    return plan_elimination(model, may_use_rounds and model.size >= FEWEST_STATES)


def _factorised(model: Model, plan: Elimination, swept: Complexes, bins: Ints) -> Pencils:
    if not plan.rounds:
        return Pencils(plan, swept, bins)
    s, states = swept[bins], np.arange(model.size)
    known = 2 + np.cos(states)
    parts = np.column_stack([one @ known for one in (model.stiffness, model.damping, model.mass)])
    forces = parts @ np.array([np.ones_like(s), s, s * s])
    with np.errstate(all="ignore"):
        try:
            pencils = Pencils(plan, swept, bins)
            found = pencils.solve(states, forces[:, :, None]).at(states)[:, :, 0]
            if abs(found - known[:, None]).max() < TOLERANCE:
                return pencils
        except RuntimeError:  # a zero pivot has spoilt the core
            pass
    return Pencils(_plan_of(model, may_use_rounds=False), swept, bins)


def _block_diagonal(pattern: sparse.csc_array, values: Complexes) -> sparse.csc_array:
    """One block of this pattern for each column of `values`."""
    (size, _), (entries, count) = pattern.shape, values.shape
    blocks = np.arange(count)[:, None]
    indices = (pattern.indices + size * blocks).ravel()
    starts = np.r_[(pattern.indptr[:-1] + entries * blocks).ravel(), entries * count]
    return sparse.csc_array((values.T.ravel(), indices, starts), shape=(size * count,) * 2)


def _product(values: Complexes, rows: Ints, columns: Ints, height: int, x: Complexes) -> Complexes:
    """A sparse matrix for each of the K, with `values` (entries, K), times x (states, K, R)."""
    states, count, width = x.shape
    if width <= FEW_FORCES:
        terms = x.take(columns, axis=0)
        terms *= values[:, :, None]
        sums = (np.ones(len(rows)), rows, np.arange(len(rows) + 1))
        return _real_product(sparse.csc_array(sums, shape=(height, len(rows))), terms)
    coordinates = tuple((at[:, None] * count + np.arange(count)).ravel() for at in (rows, columns))
    matrix = sparse.coo_array((values.ravel(), coordinates), shape=(height * count, states * count))
    return (matrix @ x.reshape(states * count, width)).reshape(height, count, width)


def _real_product(matrix: sparse.sparray, x: Complexes) -> Complexes:
    """A real matrix acts on real and imaginary parts alike, at half the cost."""
    flat = x.reshape(len(x), int(np.prod(x.shape[1:]))).view(float)
    return (matrix @ flat).view(complex).reshape(matrix.shape[0], *x.shape[1:])
