"""Which parts of the factors a solve needs. That is the same at every s, so it is found once."""

from copy import copy
from dataclasses import dataclass
from functools import lru_cache
from threading import Lock

import numpy as np
from scipy import sparse

from solver.arrays import Complexes, Ints
from solver.dynamics.condensation import Condensation
from solver.dynamics.elimination import Elimination

PIECE = 2**18  # complex values. Larger temporaries miss the cache, and each needs fresh memory.
FEWEST_ROWS = 256


@dataclass(frozen=True, eq=False)
class Leg:
    """Some links of one round, which add multiples of some states to others."""

    round: int
    links: Ints
    targets: Ints | slice
    pattern: sparse.coo_array  # (targets × K, states × K)

    def take(self, multipliers: Complexes, x: Complexes) -> None:
        """With the round's `multipliers` (links, K), on x (states, K, R)."""
        matrix = copy(self.pattern)
        matrix.data = multipliers.take(self.links, axis=0).ravel()
        (_, count, width), (height, length) = x.shape, matrix.shape
        x[self.targets] += (matrix @ x.reshape(length, width)).reshape(
            height // count, count, width
        )


@dataclass(frozen=True, eq=False)
class Route:
    """The solve works on the states that it needs, in the plan's order, and then on the forces."""

    start: sparse.csr_array  # (those, forces)
    forward: list[Leg]
    pivots: Ints  # the ranks of the states that the forces reach before the core …
    pivot_rows: Ints  # … and where they are
    core: slice
    backward: list[Leg]
    states: sparse.csr_array  # (n, those); only the wanted rows are right


class Router:
    def __init__(self, condensation: Condensation, plan: Elimination) -> None:
        self.condensation, self.plan = condensation, plan
        self._sides = condensation, condensation.transposed()
        self._states = np.arange(len(condensation.inverse_pivots))
        self._remembered = lru_cache(maxsize=8)(self._route)
        self._planning = Lock()

    def __call__(
        self, at: Ints, wanted: Ints | None, transposed: bool, count: int, width: int
    ) -> Route:
        """For `width` sets of forces in the equations `at`, at `count` values of s."""
        wanted = self._states if wanted is None else wanted
        keys = (one.astype(np.intp).tobytes() for one in (at, wanted))
        with self._planning:  # the other threads want the same one
            return self._remembered(*keys, transposed, count, width)

    def _route(self, at: bytes, wanted: bytes, transposed: bool, count: int, width: int) -> Route:
        plan, side = self.plan, self._sides[transposed]
        units = sparse.eye_array(len(self._states), format="csc")
        forces = units[:, np.frombuffer(at, np.intp)]
        in_order = np.argsort(plan.ranks)
        loads, follow = side.loads(forces)[in_order], side.follow[:, in_order]
        forced = plan.reach(loads.indices)
        needed = forced | plan.reach(follow[np.frombuffer(wanted, np.intp)].nonzero()[1])
        before = np.r_[0, np.cumsum(needed)]
        size = before[-1] + forces.shape[1]

        forward, backward = [], []
        for number, round_ in enumerate(plan.rounds):
            owners, others = before[round_.owners], before[round_.others]
            if len(links := np.flatnonzero(forced[round_.owners])):
                targets, rows = np.unique(others[links], return_inverse=True)
                pattern = _pattern(rows, owners[links], size, count)
                forward.append(Leg(number, links, targets, pattern))
            for links in pieces(np.flatnonzero(needed[round_.owners]), count * width):
                first, last = owners[links[[0, -1]]]
                pattern = _pattern(owners[links] - first, others[links], size, count)
                backward.append(Leg(number, links, slice(first, last + 1), pattern))
        pivots, used = np.flatnonzero(forced[: plan.core_start]), np.flatnonzero(needed)
        return Route(
            start=sparse.vstack([loads[used], sparse.eye_array(forces.shape[1])], format="csr"),
            forward=forward,
            pivots=pivots,
            pivot_rows=before[pivots],
            core=slice(before[plan.core_start], before[-1]),
            backward=backward[::-1],
            states=sparse.hstack([follow[:, used], side.direct(forces)]).tocsr(),
        )


def pieces(rows: Ints, width: int) -> list[Ints]:
    """Consecutive runs of rows of so many values each, small enough to work on at once."""
    step = max(PIECE // max(width, 1), FEWEST_ROWS)
    return [rows[first : first + step] for first in range(0, len(rows), step)]


def _pattern(rows: Ints, columns: Ints, size: int, count: int) -> sparse.coo_array:
    """These entries once for each of `count` values of s."""
    each = np.arange(count, dtype=np.int32)
    coordinates = [(at.astype(np.int32)[:, None] * count + each).ravel() for at in (rows, columns)]
    shape = (rows.max() + 1) * count, size * count
    return sparse.coo_array((np.empty(len(rows) * count, dtype=bool), coordinates), shape=shape)
