"""What a power grid and a water system hold beyond their graph. Nodes are given by position."""

from collections.abc import Mapping
from dataclasses import dataclass

from scipy import sparse

from solver.arrays import Complexes, Flags, Floats, Ints

GRAVITY = 9.80665  # m/s²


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
