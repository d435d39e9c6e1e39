"""Static condensation (Kron reduction): states with no inertia or damping leave once, for every s.

It is exact. Only states with few neighbours go, so the equations that are left stay sparse.
"""

from dataclasses import dataclass
from functools import cached_property, lru_cache

import numpy as np
from scipy import sparse

from solver.arrays import Flags, Floats, Ints
from solver.dynamics.model import Equations

FEWEST_STATES = 200  # a smaller model gains nothing from condensing, or from rounds of elimination
FEWEST_PIVOTS, MOST_NEIGHBOURS = 8, 4
SMALLEST_PIVOT = 0.1  # of the largest entry in its column, which bounds the growth of rounding


@dataclass(frozen=True, eq=False)
class Condensation:
    """Under forces f, `x = spread · y` with `y = gather · f / pivot` at each state that is gone.

    At the kept states, y solves `equations` under `gather · f`.
    """

    equations: Equations
    kept: Ints
    inverse_pivots: Floats  # (n,), 0 at the kept states
    gather: sparse.csc_array  # (n, n)
    spread: sparse.csc_array  # (n, n)

    @cached_property
    def follow(self) -> sparse.csc_array:
        """(n, kept): x from the kept states, where no force acts on the others."""
        return self.spread[:, self.kept]

    def transposed(self) -> "Condensation":
        """For the transposed `equations`, which are left as they are."""
        gather, spread = sparse.csc_array(self.spread.T), sparse.csc_array(self.gather.T)
        return Condensation(self.equations, self.kept, self.inverse_pivots, gather, spread)

    def loads(self, forces: sparse.csc_array) -> sparse.csc_array:
        """(kept, R): what forces (n, R) come to in `equations`."""
        return sparse.csc_array((self.gather @ forces)[self.kept])

    def direct(self, forces: sparse.csc_array) -> sparse.csc_array:
        """(n, R): the states under these forces while the kept ones are held still."""
        held = sparse.csc_array((self.gather @ forces) * self.inverse_pivots[:, None])
        held.eliminate_zeros()
        return sparse.csc_array(self.spread @ held)

    def driven_by(
        self, inputs: sparse.csc_array
    ) -> tuple[Equations, sparse.csc_array, sparse.csr_array]:
        """Equations and their inputs for a motion from rest, and the map from their states to x.

        Each input is a state as well, since those that are gone follow it directly.
        """
        own, left = sparse.eye_array(inputs.shape[1], format="csc"), self.equations
        mass, damping, stiffness = (
            sparse.block_diag(blocks, "csc")
            for blocks in ((left.mass, 0 * own), (left.damping, 0 * own), (left.stiffness, own))
        )
        return (
            Equations(mass=mass, damping=damping, stiffness=stiffness),
            sparse.vstack([self.loads(inputs), own], "csc"),
            sparse.hstack([self.follow, self.direct(inputs)]).tocsr(),
        )


@lru_cache(maxsize=2)
def condensed(equations: Equations) -> Condensation:
    size, stiffness = equations.size, sparse.csr_array(equations.stiffness)
    moving = abs(equations.mass) + abs(equations.damping)
    may_go = (moving.sum(axis=0) + moving.sum(axis=1) == 0) & (size >= FEWEST_STATES)
    is_symmetric = not (stiffness != stiffness.T).nnz
    inverse_pivots, gather = np.zeros(size), sparse.eye_array(size, format="csr")
    spread = gather
    while (goes := _next_to_go(stiffness, may_go)).sum() >= FEWEST_PIVOTS:
        inverse_pivots[goes] = 1 / stiffness.diagonal()[goes]
        factors = -inverse_pivots * goes
        rows, columns = _only(stiffness, goes, ~goes), _only(stiffness, ~goes, goes)
        columns.data *= factors[columns.indices]
        stiffness = _only(stiffness, ~goes, ~goes) + columns @ rows
        gather = gather + columns @ gather
        if not is_symmetric:
            spread = spread + spread @ (sparse.diags_array(factors) @ rows)
    if is_symmetric:  # and rounding must not hide it
        stiffness, spread = (stiffness + stiffness.T) / 2, gather.T
    kept = np.flatnonzero(inverse_pivots == 0)
    mass, damping, stiffness = (
        sparse.csc_array(one[kept][:, kept])
        for one in (equations.mass, equations.damping, stiffness)
    )
    left = Equations(mass=mass, damping=damping, stiffness=stiffness)
    return Condensation(left, kept, inverse_pivots, gather.tocsc(), spread.tocsc())


def _next_to_go(stiffness: sparse.csr_array, may_go: Flags) -> Flags:
    """No two of them touch. Fewer neighbours go first, and a shuffle settles ties."""
    size, sizes = len(may_go), abs(stiffness)
    rows, columns = (sizes + sizes.T).tocoo().coords
    neighbours = np.bincount(rows, minlength=size) - 1
    goes = may_go & (neighbours > 0) & (neighbours <= MOST_NEIGHBOURS)
    goes[sizes.indices[SMALLEST_PIVOT * sizes.data > sizes.diagonal()[sizes.indices]]] = False
    goes &= sizes.diagonal() > 0
    turns = np.where(goes, neighbours + np.random.default_rng(0).random(size), np.inf)
    goes[rows[turns[columns] < turns[rows]]] = False
    return np.asarray(goes)


def _only(matrix: sparse.csr_array, rows: Flags, columns: Flags) -> sparse.csr_array:
    part = matrix.copy()
    part.data *= np.repeat(rows, np.diff(part.indptr)) & columns[part.indices]
    part.eliminate_zeros()
    return part
