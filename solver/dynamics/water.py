"""Pressure waves in a water network, with each pipe cut into short lumped segments.

A segment of length ℓ and area A has the weight gA/ℓ, and the inertia gAℓ/(2a²) at each end. The
heads h obey `(s²M + s·rM + K) h = −(s + r) q` for an outflow q. The state is x = h / (s + r), so
that the input is the flow itself and the head is read as `x' + r x`.
"""

import numpy as np
from scipy import sparse

from solver.arrays import Floats, Ints
from solver.dynamics.model import InputKind, Model, Readout
from solver.dynamics.parts import branch_parts, incidence, node_parts
from solver.equipment import WaterSystem
from solver.network import Network
from solver.record import Quantity

OUTFLOW = InputKind("outflow", "L/s")
GRAVITY = 9.80665
LITRE = 1e-3
# Wave speeds are known to a few percent, so shorter waves lose their phase within a few pipes.
SHORTEST_WAVE_IN_MEDIAN_PIPES = 1.5
SEGMENTS_PER_WAVE = 10
MOST_SEGMENTS = 20_000
# An open valve has next to no resistance; this bounds its conductance (m²/s).
LARGEST_CONDUCTANCE = 1e3


def water_model(network: Network, system: WaterSystem) -> Model:
    longest_segment = max(
        SHORTEST_WAVE_IN_MEDIAN_PIPES * float(np.median(system.lengths)) / SEGMENTS_PER_WAVE,
        float(system.lengths.sum()) / MOST_SEGMENTS,
    )
    ends, lengths, areas = _segments(system, network.size, longest_segment)
    size = max(network.size, int(ends.max()) + 1)
    free = np.ones(size, dtype=bool)
    free[: network.size] = ~system.fixed_head
    keep = sparse.eye_array(size, format="csr")[free]

    segments = sparse.csc_array(keep @ incidence(ends, size))
    weights = GRAVITY * areas / lengths
    inertia = abs(segments) @ (GRAVITY * areas * lengths / (2 * system.wave_speed**2))
    fittings = keep @ incidence(system.fittings, size)
    conductances = 1 / np.maximum(system.resistances, 1 / LARGEST_CONDUCTANCE)
    resistive = fittings @ sparse.diags_array(conductances) @ fittings.T

    r = system.friction
    junctions = np.flatnonzero(~system.fixed_head)
    at_nodes = sparse.csr_array(keep.T)[: network.size]
    return Model(
        network=network,
        mass=sparse.diags_array(inertia, format="csc"),
        damping=sparse.csc_array(sparse.diags_array(r * inertia) + resistive),
        stiffness=sparse.csc_array(
            segments @ sparse.diags_array(weights) @ segments.T + r * resistive
        ),
        inputs=sparse.csc_array(-LITRE * at_nodes[junctions].T),
        input_nodes=junctions,
        input_kinds=(OUTFLOW,) * len(junctions),
        ambient=np.ones(len(junctions)),
        log_prior=np.zeros(len(junctions)),
        readouts={Quantity.HEAD: Readout(r * at_nodes, at_nodes)},
        state_quantity=Quantity.HEAD,
        parts=(branch_parts(segments, weights), node_parts(0 * inertia, r * inertia, inertia)),
        valid_below_hz=system.wave_speed / (SEGMENTS_PER_WAVE * longest_segment),
    )


def _segments(system: WaterSystem, first_new: int, longest: float) -> tuple[Ints, Floats, Floats]:
    """The ends, lengths and areas of the segments. Points inside pipes follow the nodes."""
    counts = np.ceil(system.lengths / longest).astype(np.intp)
    ends = []
    for (start, end), count in zip(system.pipes, counts, strict=True):
        points = np.r_[start, first_new : first_new + count - 1, end]
        ends.append(np.column_stack([points[:-1], points[1:]]))
        first_new += count - 1
    areas = np.pi * system.diameters**2 / 4
    return np.vstack(ends), np.repeat(system.lengths / counts, counts), np.repeat(areas, counts)
