"""Pressure waves in a water network, with each pipe cut into short lumped segments.

The states are the heads h (m), then the segments' flows q (L/s). A segment of length ℓ and area A
obeys `(q' + r q)·ℓ/(gA) = Δh`, and stores `gAℓ/(2a²)` per metre of head at each end. Eliminating q
gives the graph wave equation; keeping it lets every pipe have its own friction r.
"""

import numpy as np
from scipy import sparse

from solver.arrays import Floats, Ints
from solver.dynamics.link_flows import link_ends
from solver.dynamics.model import InputKind, Model, Readout
from solver.dynamics.parts import branch_parts, incidence, node_parts
from solver.equipment import GRAVITY, WaterSystem
from solver.network import Network
from solver.record import Quantity

OUTFLOW = InputKind("outflow", "L/s")
LITRE = 1e-3
# Wave speeds are known to a few percent, so shorter waves lose their phase within a few pipes.
SHORTEST_WAVE_IN_MEDIAN_PIPES = 1.5
SEGMENTS_PER_WAVE = 8
MOST_SEGMENTS = 20_000
# An open valve has next to no resistance; this bounds its conductance (m²/s).
LARGEST_CONDUCTANCE = 1e3


def water_model(network: Network, system: WaterSystem) -> Model:
    longest = _longest_segment(system)
    counts = np.ceil(system.lengths / longest).astype(np.intp)
    lengths = np.repeat(system.lengths / counts, counts)
    g_areas = np.repeat(GRAVITY * np.pi * system.diameters**2 / 4, counts) / LITRE
    steady = np.zeros(len(counts)) if system.pipe_friction is None else system.pipe_friction
    friction = np.repeat(np.maximum(steady, system.friction), counts)

    points = network.size + int((counts - 1).sum())
    free = np.r_[~system.fixed_head, np.ones(points - network.size, dtype=bool)]
    keep = sparse.eye_array(points, format="csr")[free]
    segments = keep @ incidence(_segment_ends(system.pipes, counts, network.size), points)
    fittings = keep @ incidence(system.fittings, points)
    conductances = 1 / np.maximum(system.resistances, 1 / LARGEST_CONDUCTANCE) / LITRE
    demands = np.zeros(points)
    if system.demand_slopes is not None:
        demands[: network.size] = system.demand_slopes / LITRE

    half_storage = g_areas * lengths / (2 * system.wave_speed**2)
    capacity = abs(segments) @ half_storage
    storing, losing = np.r_[capacity, lengths / g_areas], friction * lengths / g_areas
    leaking = np.r_[demands[free], losing]
    exchange = sparse.block_array(
        [[fittings @ sparse.diags_array(conductances) @ fittings.T, segments], [-segments.T, None]]
    )
    at_heads = sparse.eye_array(len(capacity), len(storing))
    heads = sparse.csr_array(keep.T @ at_heads)[: network.size]
    junctions = np.flatnonzero(~system.fixed_head)
    nothing = np.zeros(len(storing))
    return Model(
        network=network,
        mass=sparse.csc_array(exchange.shape),
        damping=sparse.diags_array(storing, format="csc"),
        stiffness=sparse.csc_array(exchange + sparse.diags_array(leaking)),
        inputs=sparse.csc_array(-heads[junctions].T),
        input_nodes=junctions,
        input_kinds=(OUTFLOW,) * len(junctions),
        ambient=np.ones(len(junctions)),
        log_prior=np.zeros(len(junctions)),
        readouts={Quantity.HEAD: Readout(heads, sparse.csr_array(heads.shape))},
        parts=(
            node_parts(nothing, storing, nothing),
            node_parts(leaking, nothing, nothing),
            branch_parts(sparse.csc_array(at_heads.T @ fittings), conductances),
        ),
        valid_below_hz=system.wave_speed / (SEGMENTS_PER_WAVE * longest),
        link_ends=link_ends(system, counts, free, half_storage, conductances),
    )


def outflow_along(model: Model, system: WaterSystem, pipe: int, distance: float) -> Floats:
    """The column of B for an outflow at this many metres from a pipe's first node."""
    counts = np.ceil(system.lengths / _longest_segment(system)).astype(np.intp)
    position = distance / system.lengths[pipe] * counts[pipe]
    segment = min(int(position), counts[pipe] - 1)
    ends = _segment_ends(system.pipes, counts, model.network.size)[counts[:pipe].sum() + segment]
    free = np.r_[~system.fixed_head, np.ones((counts - 1).sum(), dtype=bool)]
    outflows = np.zeros(len(free))
    outflows[ends] = segment + 1 - position, position - segment
    return -np.r_[outflows[free], np.zeros(counts.sum())]


def _longest_segment(system: WaterSystem) -> float:
    return max(
        SHORTEST_WAVE_IN_MEDIAN_PIPES * float(np.median(system.lengths)) / SEGMENTS_PER_WAVE,
        float(system.lengths.sum()) / MOST_SEGMENTS,
    )


def _segment_ends(pipes: Ints, counts: Ints, first_new: int) -> Ints:
    """Points inside the pipes are numbered after the nodes."""
    pipe = np.repeat(np.arange(len(pipes)), counts)
    inner = first_new + np.arange(len(pipe)) - pipe  # the point after each segment
    ends = np.column_stack([inner - 1, inner])
    last = np.cumsum(counts) - 1
    ends[last + 1 - counts, 0], ends[last, 1] = pipes.T
    return ends
