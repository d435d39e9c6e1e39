"""A grid with each circuit open or closed, and each unit running or not."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
from scipy import sparse

from solver.arrays import Complexes, Flags
from solver.equipment import Circuits, PowerGrid
from solver.islands import bridges


@dataclass(frozen=True, eq=False)
class Topology:
    """`grid` stays as its file gave it. `circuits` are its L circuits, in service or not."""

    grid: PowerGrid
    circuits: Circuits
    closed: Flags  # (L,)
    running: Flags  # one for each of the grid's machines

    @classmethod
    def of(cls, grid: PowerGrid) -> "Topology":
        circuits = _joined([grid.circuits, grid.open_circuits])
        closed = np.arange(len(circuits)) < len(grid.circuits or ())
        return cls(grid, circuits, closed, np.ones(len(grid.machines), dtype=bool))

    @property
    def size(self) -> int:
        return len(self.grid.voltages)

    def with_circuit_switched(self, circuit: int) -> "Topology":
        return replace(self, closed=self.closed ^ (np.arange(len(self.closed)) == circuit))

    def without_unit(self, unit: int) -> "Topology":
        return replace(self, running=self.running & (np.arange(len(self.running)) != unit))

    @cached_property
    def admittance(self) -> sparse.csr_array:
        """(N, N), without loads and machines."""
        was_closed = np.arange(len(self.circuits)) < len(self.grid.circuits or ())
        added, removed = (
            self.circuits.select(chosen).bus_admittance(self.size)
            for chosen in (self.closed & ~was_closed, was_closed & ~self.closed)
        )
        return sparse.csr_array(self.grid.admittance + added - removed)

    @cached_property
    def end_admittance(self) -> sparse.csr_array:
        """(2L, N): from the voltages to the current into each circuit at each of its ends."""
        entries = (self.circuits.admittances * self.closed[:, None, None]).ravel()
        count = 2 * len(self.circuits)
        places = np.repeat(np.arange(count), 2), np.tile(self.circuits.ends, 2).ravel()
        return sparse.csr_array((entries, places), shape=(count, self.size), dtype=complex)

    @cached_property
    def injections(self) -> Complexes:
        """(N,): the scheduled P + jQ into the network at each bus."""
        power = self.grid.voltages * (self.grid.admittance @ self.grid.voltages).conj()
        for machine, is_running in zip(self.grid.machines, self.running, strict=True):
            power[machine.bus] -= 0 if is_running else machine.power
        return power

    @cached_property
    def is_bridge(self) -> Flags:
        """(L,): whether opening the circuit splits the grid."""
        is_bridge = self.closed.copy()
        is_bridge[self.closed] = bridges(self.size, self.circuits.ends[self.closed])
        return is_bridge


def _joined(parts: list[Circuits | None]) -> Circuits:
    known = [part for part in parts if part]
    return Circuits(
        np.vstack([np.empty((0, 2), dtype=np.intp), *(part.ends for part in known)]),
        tuple(name for part in known for name in part.ids),
        np.vstack([np.empty((0, 2, 2), dtype=complex), *(part.admittances for part in known)]),
        np.hstack([np.empty(0, dtype=bool), *(part.is_transformer for part in known)]),
        np.hstack([np.empty(0, dtype=np.intp), *(part.third_ends for part in known)]),
    )
