"""`s²M + sD + K` factorised at many s at once, and solved only as far as the answer is read."""

from collections.abc import Callable
from functools import lru_cache
from typing import TypeVar

import numpy as np
from scipy import sparse
from scipy.sparse.linalg import splu

from solver.arrays import Complexes, Floats, Ints
from solver.dynamics.condensation import FEWEST_STATES, condensed
from solver.dynamics.elimination import THIN_FACTORS, Round, plan_elimination
from solver.dynamics.model import Model
from solver.dynamics.routes import Router
from solver.dynamics.solution import Solution, real_product
from solver.parallel import each, in_parts

BATCH = 1e5  # condensed states × frequencies
# The rounds do not pivot. After a larger multiplier than this, a known solution is tried …
SAFE_MULTIPLIER = 1e3
TOLERANCE = 1e-7  # … and if it errs by more, SuperLU does it all.

Answer = TypeVar("Answer")


class Pencils:
    """The factors `L D U` at K `bins` of a sweep. Every array has the states first, then the K."""

    def __init__(self, router: Router, swept: Complexes, bins: Ints) -> None:
        self._router, self.bins, plan = router, bins, router.plan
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
        count, width = len(self.s), forces.shape[2]
        route = self._router(at, wanted, transposed, count, width)
        at_each_s = np.broadcast_to(forces, (len(at), count, width)).astype(complex, order="C")
        x = real_product(route.start, at_each_s)
        for leg in route.forward:
            leg.take(self._multipliers[leg.round][transposed], x)
        x[route.pivot_rows] *= self._inverse_pivots[route.pivots, :, None]
        self._solve_core(x[route.core], transposed)
        for leg in route.backward:
            leg.take(self._multipliers[leg.round][not transposed], x)
        return Solution(x, route.states)

    def is_accurate(self) -> bool:
        lowers = (lower.view(float) for lower, _ in self._multipliers if lower.size)
        if all(one.min() > -SAFE_MULTIPLIER and one.max() < SAFE_MULTIPLIER for one in lowers):
            return bool(np.isfinite(self._inverse_pivots).all())
        equations, kept = self._router.condensation.equations, self._router.condensation.kept
        known, s = 2 + np.cos(kept), self.s
        matrices = equations.stiffness, equations.damping, equations.mass
        forces = np.column_stack([one @ known for one in matrices]) @ np.array([s**0, s, s * s])
        found = self.solve(kept, forces[:, :, None], kept).at(kept)[:, :, 0]
        return bool(abs(found - known[:, None]).max() < TOLERANCE)

    def under(self, forces: sparse.csc_array, wanted: Ints | None = None) -> Solution:
        """`solve` for real forces (n, R) that are the same at every s."""
        at = touched(forces)
        return self.solve(at, forces[at].toarray()[:, None], wanted)

    def _eliminate(self, round_: Round, values: Complexes) -> tuple[Complexes, Complexes]:
        """Returns −L and −U of the round's links."""
        self._inverse_pivots[round_.pivots] = inverses = 1 / values[round_.diagonal]
        factors = (-inverses).take(round_.owners - round_.pivots.start, axis=0)
        upper, is_symmetric = values.take(round_.upper, axis=0), self._router.plan.is_symmetric
        lower = factors * (upper if is_symmetric else values.take(round_.lower, axis=0))
        products = lower.take(round_.pairs[0], axis=0)
        products *= upper.take(round_.pairs[1], axis=0)
        values[round_.changed] += real_product(round_.sums, products)
        return lower, lower if is_symmetric else factors * upper

    def _solve_core(self, x: Complexes, transposed: bool) -> None:
        if self._core is not None and x.size:
            stacked = x.T.reshape(x.shape[2], -1).T
            x[:] = self._core.solve(stacked, "T" if transposed else "N").T.reshape(x.shape[::-1]).T


def sweep(model: Model, s: Complexes, work: Callable[[Pencils], Answer]) -> list[Answer]:
    """`work` on the factors of each batch of these s, in their order."""
    router = _router_of(model)
    fewest = int(np.ceil(len(s) * len(router.plan.ranks) / BATCH))
    count = in_parts(len(s), fewest, states=model.size)
    return each(
        lambda bins: work(_factorised(model, router, s, bins)),
        np.array_split(np.arange(len(s)), count),
        states=model.size,
    )


def touched(*matrices: sparse.csr_array | sparse.csc_array) -> Ints:
    """The states that these rows read, or that these columns push."""
    return np.flatnonzero(np.bincount(np.concatenate([one.indices for one in matrices])))


@lru_cache(maxsize=2)
def _router_of(model: Model, may_use_rounds: bool = True) -> Router:
    condensation, in_rounds = condensed(model), may_use_rounds and model.size >= FEWEST_STATES
    return Router(condensation, plan_elimination(condensation.equations, in_rounds))


def _factorised(model: Model, router: Router, swept: Complexes, bins: Ints) -> Pencils:
    if not router.plan.rounds:
        return Pencils(router, swept, bins)
    with np.errstate(all="ignore"):
        try:
            if (pencils := Pencils(router, swept, bins)).is_accurate():
                return pencils
        except RuntimeError:  # a zero pivot has spoilt the core
            pass
    return Pencils(_router_of(model, may_use_rounds=False), swept, bins)


def _block_diagonal(pattern: sparse.csc_array, values: Complexes) -> sparse.csc_array:
    """One block of this pattern for each column of `values`."""
    (size, _), (entries, count) = pattern.shape, values.shape
    blocks = np.arange(count)[:, None]
    indices = (pattern.indices + size * blocks).ravel()
    starts = np.r_[(pattern.indptr[:-1] + entries * blocks).ravel(), entries * count]
    return sparse.csc_array((values.T.ravel(), indices, starts), shape=(size * count,) * 2)
