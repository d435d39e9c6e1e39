"""The plan of a Gaussian elimination that serves every s: who goes when, and what that changes.

Networks are nearly trees, so most states can be eliminated in a few rounds. No two states of a
round touch, which makes a round a few operations on whole arrays. What is left is the core.
"""

from dataclasses import dataclass, replace

import numpy as np
from scipy import sparse
from scipy.sparse.linalg import splu

from solver.arrays import Flags, Floats, Ints
from solver.dynamics.model import Equations

# Networks have a symmetric pattern and hardly any fill, so supernodes only cost time.
THIN_FACTORS = {
    "diag_pivot_thresh": 0.01,
    "relax": 1,
    "panel_size": 1,
    "options": {"SymmetricMode": True},
}
# A smaller round, or a state with more neighbours, is quicker in SuperLU.
FEWEST_PIVOTS, MOST_NEIGHBOURS = 8, 24


@dataclass(frozen=True, eq=False)
class Round:
    """A link joins a pivot to a later state, and a slot is where an entry of the matrix is kept."""

    pivots: slice
    owners: Ints  # (links,), each link's pivot, ascending
    others: Ints  # (links,), its later state
    diagonal: Ints  # (pivots,), slots
    lower: Ints  # (links,), the slots of (other, owner)
    upper: Ints  # (links,), the slots of (owner, other)
    pairs: tuple[Ints, Ints]  # of links with one owner, whose product changes an entry
    changed: Ints  # the slots of those entries
    sums: sparse.csr_array  # (changed, pairs)


@dataclass(frozen=True, eq=False)
class Elimination:
    """States are numbered in the order in which they go."""

    ranks: Ints  # (n,), that number for each of the model's states
    entries: Floats  # (slots, 3), of K, D and M
    rounds: tuple[Round, ...]
    core: sparse.csc_array  # its pattern, holding slots
    is_symmetric: bool

    @property
    def core_start(self) -> int:
        return len(self.ranks) - int(self.core.shape[0])

    def reach(self, states: Ints) -> Flags:
        """(n,): these states, and all that their elimination changes."""
        reached = np.zeros(len(self.ranks), dtype=bool)
        reached[states] = reached[self.core_start :] = True
        for round_ in self.rounds:
            reached[round_.others[reached[round_.owners]]] = True
        return reached


@dataclass(frozen=True, eq=False)
class _Step:
    pivots: Ints
    owners: Ints
    others: Ints
    pairs: tuple[Ints, Ints]


def minimum_degree_turns(pattern: sparse.csc_array) -> Ints:
    """(n,): when each state is eliminated, for little fill. The entries are not negative."""
    regular = sparse.csc_array(pattern + sparse.diags_array(pattern.sum(axis=0) + 1))
    return np.asarray(splu(regular, "MMD_AT_PLUS_A", **THIN_FACTORS).perm_c)


def plan_elimination(model: Equations, in_rounds: bool = True) -> Elimination:
    """By minimum degree. Without rounds, all is core."""
    size = model.size
    pattern = sparse.csc_array(abs(model.mass) + abs(model.damping) + abs(model.stiffness))
    turns = minimum_degree_turns(pattern)
    links = sparse.csr_array(pattern + pattern.T).astype(bool)
    steps, left = _steps(links, np.where((pattern.diagonal() > 0) & in_rounds, turns, size))
    gone = np.concatenate([np.zeros(0, dtype=np.intp), *(step.pivots for step in steps)])
    core = np.setdiff1d(np.argsort(turns), gone, assume_unique=True)
    ranks = np.argsort(np.r_[gone, core])
    steps = [replace(one, owners=ranks[one.owners], others=ranks[one.others]) for one in steps]

    core_pattern = sparse.csc_array(left[core][:, core]).sorted_indices()
    core_rows, core_columns = (len(gone) + at.astype(np.intp) for at in core_pattern.tocoo().coords)
    matrices = model.stiffness, model.damping, model.mass
    slots = _Slots(
        size,
        not any((matrix != matrix.T).nnz for matrix in matrices),
        np.concatenate([np.arange(size), core_rows, *(one.owners for one in steps)]),
        np.concatenate([np.arange(size), core_columns, *(one.others for one in steps)]),
    )
    entries = np.zeros((len(slots.keys), 3))
    for power, matrix in enumerate(matrices):
        rows, columns, values = sparse.find(matrix)
        entries[slots(ranks[rows], ranks[columns]), power] = values
    core_pattern.data = slots(core_rows, core_columns)
    rounds = tuple(_round(step, ranks[step.pivots], slots) for step in steps)
    return Elimination(ranks, entries, rounds, core_pattern, slots.is_symmetric)


def _steps(links: sparse.csr_array, turns: Ints) -> tuple[list[_Step], sparse.csr_array]:
    """A state goes once no neighbour's turn comes before its own; a turn of n never comes."""
    size, waiting = len(turns), turns < len(turns)
    steps: list[_Step] = []
    while True:
        rows, columns = links.nonzero()
        rows, columns = rows[rows != columns], columns[rows != columns]
        counts = np.bincount(rows, minlength=size)
        goes = waiting & (counts <= MOST_NEIGHBOURS)
        goes[rows[turns[columns] < turns[rows]]] = False
        if goes.sum() < FEWEST_PIVOTS:
            return steps, links
        owners, others = rows[goes[rows]], columns[goes[rows]]
        first, second = _pairs(owners, counts[owners])
        steps.append(_Step(np.flatnonzero(goes), owners, others, (first, second)))
        waiting &= ~goes
        stays, remaining = ~goes[rows] & ~goes[columns], np.flatnonzero(links.diagonal() & ~goes)
        ends = [
            np.concatenate([old[stays], others[new], remaining])
            for old, new in ((rows, first), (columns, second))
        ]
        links = sparse.csr_array((np.ones(len(ends[0]), dtype=bool), ends), shape=links.shape)


def _pairs(owners: Ints, counts: Ints) -> tuple[Ints, Ints]:
    """Each link with each link of the same owner, which has `counts` of them."""
    first = np.repeat(np.arange(len(owners)), counts)
    offsets = np.arange(len(first)) - (np.cumsum(counts) - counts)[first]
    return first, np.searchsorted(owners, owners)[first] + offsets


class _Slots:
    """One for each of these entries and one for its mirror image, unless the two are equal."""

    def __init__(self, size: int, is_symmetric: bool, rows: Ints, columns: Ints) -> None:
        self._size, self.is_symmetric = size, is_symmetric
        keys = np.sort(np.r_[self._keys(rows, columns), self._keys(columns, rows)])
        self.keys = keys[np.diff(keys, prepend=-1) > 0]

    def __call__(self, rows: Ints, columns: Ints) -> Ints:
        return np.searchsorted(self.keys, self._keys(rows, columns))

    def _keys(self, rows: Ints, columns: Ints) -> Ints:
        if self.is_symmetric:
            rows, columns = np.minimum(rows, columns), np.maximum(rows, columns)
        return rows * self._size + columns


def _round(step: _Step, pivots: Ints, slots: _Slots) -> Round:
    first, second = step.pairs
    if slots.is_symmetric:
        first, second = first[first <= second], second[first <= second]
    targets = slots(step.others[first], step.others[second])
    changed, rows = np.unique(targets, return_inverse=True)
    count = len(rows)
    return Round(
        pivots=slice(int(pivots[0]), int(pivots[-1]) + 1),
        owners=step.owners,
        others=step.others,
        diagonal=slots(pivots, pivots),
        lower=slots(step.others, step.owners),
        upper=slots(step.owners, step.others),
        pairs=(first, second),
        changed=changed,
        sums=sparse.csr_array(
            (np.ones(count), (rows, np.arange(count))), shape=(len(changed), count)
        ),
    )
