"""What a power grid and a water system hold beyond their graph. Nodes are given by position."""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy import sparse

from solver.arrays import Complexes, Flags, Floats, Ints

GRAVITY = 9.80665  # m/s²
LEAST_PRESSURE = 5.0  # m; below it a steady state is not to be believed


@dataclass(frozen=True)
class Machine:
    """A generator in service. Without a machine model it is an injection with no inertia."""

    bus: int
    name: str
    base_mva: float
    power: complex  # P + jQ, per unit on the system base
    impedance: complex  # ZSORCE, per unit on `base_mva`
    # DYR records by model name, their numbers in file order: {"GENCLS": (H, D), "TGOV1": (…)}
    models: Mapping[str, tuple[float, ...]]


@dataclass(frozen=True, eq=False)
class Circuits:
    """C lines, switches and transformers, parallel ones kept apart.

    The currents into circuit c at its two ends are `admittances[c] @ voltages[ends[c]]`.
    A three-winding transformer is the three circuits of its equivalent delta, under one id.
    """

    ends: Ints  # (C, 2)
    ids: tuple[str, ...]  # the file's circuit ids, or 1, 2, … among parallel circuits
    admittances: Complexes  # (C, 2, 2), with taps, charging and the shunts switched with it
    is_transformer: Flags  # (C,)
    third_ends: Ints  # (C,), the remaining bus of a three-winding transformer, or else −1

    def __len__(self) -> int:
        return len(self.ids)

    @cached_property
    def _by_pair(self) -> dict[tuple[int, int], list[int]]:
        by_pair: dict[tuple[int, int], list[int]] = {}
        for at, (low, high) in enumerate(np.sort(self.ends).tolist()):
            by_pair.setdefault((low, high), []).append(at)
        return by_pair

    def between(self, one: int, other: int, circuit: str | None = None) -> Ints:
        """The circuits that join two buses, in either direction: all, or those with this id."""
        found = np.array(self._by_pair.get((min(one, other), max(one, other)), ()), dtype=np.intp)
        if circuit is None:
            return found
        return found[[same_id(self.ids[at], circuit) for at in found]]

    def whole(self, chosen: Ints) -> Ints:
        """These circuits, and the other sides of any three-winding transformer among them."""
        parts = [chosen]
        for at in chosen[self.third_ends[chosen] >= 0]:
            for end, opposite in (self.ends[at], self.ends[at, ::-1]):
                sides = self.between(end, self.third_ends[at], self.ids[at])
                parts.append(sides[self.third_ends[sides] == opposite])
        return np.unique(np.concatenate(parts))

    def select(self, chosen: Ints | Flags) -> "Circuits":
        at = np.arange(len(self))[chosen]
        ids = tuple(self.ids[one] for one in at)
        return Circuits(
            self.ends[at], ids, self.admittances[at], self.is_transformer[at], self.third_ends[at]
        )

    def __add__(self, other: "Circuits") -> "Circuits":
        return Circuits(
            np.concatenate([self.ends, other.ends]),
            self.ids + other.ids,
            np.concatenate([self.admittances, other.admittances]),
            np.concatenate([self.is_transformer, other.is_transformer]),
            np.concatenate([self.third_ends, other.third_ends]),
        )

    def bus_admittance(self, size: int) -> sparse.csr_array:
        """(N, N): what these circuits add to the grid's admittance matrix."""
        rows, columns = np.repeat(self.ends, 2, axis=1), np.tile(self.ends, 2)
        entries = (self.admittances.ravel(), (rows.ravel(), columns.ravel()))
        return sparse.csr_array(entries, shape=(size, size), dtype=complex)

    def powers(self, voltages: Complexes) -> Complexes:
        """(C, 2): P + jQ into each circuit at each end."""
        at_ends = voltages[self.ends]
        return at_ends * np.einsum("cij,cj->ci", self.admittances, at_ends).conj()


def same_id(one: str, other: str) -> bool:
    """Exports differ in the case, the padding and the leading zeros of an id."""
    return one.strip().upper().lstrip("0") == other.strip().upper().lstrip("0")


@dataclass(frozen=True, eq=False)
class PowerGrid:
    """An AC grid at its operating point, per unit on `base_mva`."""

    base_mva: float
    frequency_hz: float
    voltages: Complexes  # (N,)
    admittance: sparse.csr_array  # (N, N): branches, transformers and shunts, without loads
    loads: Complexes  # (N,), P + jQ drawn at `voltages`
    machines: tuple[Machine, ...]
    damping_floor: float  # 1/s, damping over inertia for machines whose data give too little
    # (N,), d(P + jQ)/d|V| of the loads as the file declares them; None for constant impedance
    load_slopes: Complexes | None = None
    circuits: Circuits | None = None  # None in a grid that was stored without them
    open_circuits: Circuits | None = None  # out of service, between buses that are in service


@dataclass(frozen=True, eq=False)
class WaterSystem:
    """Open links between junctions, tanks and reservoirs, in SI units."""

    pipes: Ints  # (P, 2), parallel pipes kept apart
    lengths: Floats  # (P,), m
    diameters: Floats  # (P,), m
    fittings: Ints  # (F, 2): pumps and valves
    resistances: Floats  # (F,), s/m²: head lost per extra flow, at the operating point
    fixed_head: Flags  # (N,): tanks and reservoirs
    wave_speed: float  # m/s
    friction: float  # 1/s, the least r = f·|v| / diameter, for slow pipes and unsteady losses
    pipe_friction: Floats | None = None  # (P,), 1/s: r at the steady flow, where that is known
    demand_slopes: Floats | None = None  # (N,), m²/s: extra outflow per metre of extra head
    pipe_ids: tuple[str, ...] | None = None
    fitting_ids: tuple[str, ...] | None = None
    # Of the steady state, where there is one:
    pipe_flows: Floats | None = None  # (P,), m³/s, from each pipe's first node to its second
    fitting_flows: Floats | None = None  # (F,), likewise
    pressures: Floats | None = None  # (N,), m of head above the node
