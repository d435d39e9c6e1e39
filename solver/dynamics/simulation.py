"""The forward problem: what the sensors record for given forces and a given initial state."""

from collections.abc import Callable, Mapping, Sequence

import numpy as np
from scipy import sparse

from solver.arrays import Floats, Ints
from solver.dynamics.condensation import condensed
from solver.dynamics.model import Equations, Model, Readout
from solver.dynamics.radau import STAGES, RadauStep, collocation_points

# Samples at the simulation's times, or a function of an array of times.
Force = Floats | Callable[[Floats], Floats]
# From a state (2n,) and the forces (steps, stages, inputs) to the state after each step.
_March = Callable[[Floats, Floats], Floats]

_RADIANS_PER_STEP = 2.5  # of the fastest mode, which then errs by 3e-7 a step
_MOST_SUBSTEPS = 4  # modes far beyond the Nyquist rate are damped, as by a sensor's own filter
_SUBSTEPS_UP_TO = 2000  # states; a larger model resolves only modes below the Nyquist rate
_DENSE_UP_TO = 200  # states; up to here a step is quicker as one small matrix
_CONDENSED_UP_TO = 50  # inputs
_BLOCK_VALUES = 2**18  # bounds the memory: the record is simulated in blocks of about this size
_INTERPOLATION_POINTS = 6
_INSTANT = 1e-9  # of a step


def simulate(
    model: Model,
    times: Floats,
    forces: Mapping[int, Force],
    readout: Readout,
    initial: tuple[Floats, Floats] | None = None,
    stages: int = STAGES,
) -> Floats:
    """The readout (T, C) of `M x'' + D x' + K x = B u` at evenly spaced times.

    `forces` gives u by input index; samples are joined by quintics. A function may jump: exactly
    at one of `times`, and to within a tenth of a step between them. `initial` is `(x, x')` at
    `times[0]`, rest by default; states without inertia take the values that the others dictate.
    An even number of `stages` gives the order `2·stages − 1`, at a cost in proportion.
    """
    return simulate_at_strides(model, times, forces, [(readout, 1)], initial, stages)[0]


def simulate_at_strides(
    model: Model,
    times: Floats,
    forces: Mapping[int, Force],
    readouts: Sequence[tuple[Readout, int]],
    initial: tuple[Floats, Floats] | None = None,
    stages: int = STAGES,
) -> list[Floats]:
    """`simulate` for several readouts, each at `times[::stride]`."""
    step = float(times[-1] - times[0]) / (len(times) - 1)
    substeps = _substeps(model, step)
    equations: Equations = model
    inputs, to_model = sparse.csc_array(model.inputs[:, list(forces)]), sparse.eye_array(model.size)
    if initial is None and model.size > _DENSE_UP_TO and 0 < len(forces) <= _CONDENSED_UP_TO:
        equations, inputs, to_model = condensed(model).driven_by(inputs)
    march, size = _marcher(equations, inputs, step / substeps, stages), 2 * equations.size
    offsets = (np.arange(substeps)[:, None] + collocation_points(stages)).ravel() / substeps
    offsets[-1] -= _INSTANT  # a force switched on at a sample acts only after it
    observers = [
        (sparse.hstack([one.level @ to_model, one.rate @ to_model], format="csr"), stride)
        for one, stride in readouts
    ]
    values = [np.empty((len(times[::stride]), rows.shape[0])) for rows, stride in observers]

    def observe(samples: Ints, states: Floats) -> None:
        for (rows, stride), seen in zip(observers, values, strict=True):
            is_due = samples % stride == 0
            seen[samples[is_due] // stride] = (rows @ states[is_due].T).T

    state = np.zeros(size) if initial is None else np.concatenate(initial).astype(float)
    first_forces = _forces_at(forces, times, np.arange(1), np.zeros(1)).ravel()
    observe(np.arange(1), _consistent(equations, inputs, state, first_forces, step)[None])

    block = max(1, _BLOCK_VALUES // (substeps * (size + stages * len(forces))))
    for start in range(0, len(times) - 1, block):
        samples = np.arange(start, min(start + block, len(times) - 1))
        pushes = _forces_at(forces, times, samples, offsets)
        states = march(state, pushes.reshape(len(samples) * substeps, stages, len(forces)))
        observe(samples + 1, states[substeps - 1 :: substeps])
        state = states[-1]
    return values


def _substeps(model: Model, step: float) -> int:
    inertia = model.mass.diagonal()
    # Gershgorin's bound on the squared natural frequencies.
    squares = abs(model.stiffness).sum(axis=1)[inertia > 0] / inertia[inertia > 0]
    needed = np.ceil(np.sqrt(squares.max(initial=0)) * step / _RADIANS_PER_STEP)
    return int(np.clip(needed, 1, _MOST_SUBSTEPS)) if model.size <= _SUBSTEPS_UP_TO else 1


def _marcher(model: Equations, inputs: sparse.csc_array, length: float, stages: int) -> _March:
    advance = RadauStep(model, inputs, length, stages)
    size, count = 2 * model.size, inputs.shape[1]

    def march_sparse(state: Floats, forces: Floats) -> Floats:
        states = np.empty((len(forces), size))
        for row, force in zip(states, forces, strict=True):
            state = row[:] = advance(state[:, None], force[..., None])[:, 0]
        return states

    if model.size > _DENSE_UP_TO:
        return march_sparse
    units = np.eye(size + stages * count)
    matrix = advance(units[:size], units[size:].reshape(stages, count, len(units)))
    transition, drive = matrix[:, :size].copy(), matrix[:, size:]

    def march_dense(state: Floats, forces: Floats) -> Floats:
        states = forces.reshape(len(forces), stages * count) @ drive.T
        for row in states:
            row += transition @ state
            state = row
        return states

    return march_dense


def _consistent(
    model: Equations, inputs: sparse.csc_array, state: Floats, forces: Floats, step: float
) -> Floats:
    """The state an instant later, once the nodes without inertia have jumped into place."""
    if model.mass.diagonal().all() or not (state.any() or forces.any()):
        return state
    advance = RadauStep(model, inputs, 1e-6 * step)
    held = np.tile(forces[:, None], (STAGES, 1, 1))
    return advance(advance(state[:, None], held), held)[:, 0]


def _forces_at(
    forces: Mapping[int, Force], times: Floats, samples: Ints, offsets: Floats
) -> Floats:
    """u at `offsets` (in steps) after each of these consecutive samples: (samples, offsets, P)."""
    values = np.empty((len(samples), len(offsets), len(forces)))
    moments = times[samples, None] + offsets * (times[samples + 1] - times[samples])[:, None]
    sampled = {}
    for column, force in enumerate(forces.values()):
        if callable(force):
            values[..., column] = force(moments)
        else:
            sampled[column] = force
    if sampled:
        values[..., list(sampled)] = _interpolate(list(sampled.values()), samples, offsets)
    return values


def _interpolate(series: list[Floats], samples: Ints, offsets: Floats) -> Floats:
    """Lagrange interpolation through the nearest samples, so that a kink is felt only nearby."""
    length = len(series[0])
    nodes = np.arange(min(_INTERPOLATION_POINTS, length))
    firsts = np.clip(samples + 1 - len(nodes) // 2, 0, length - len(nodes))
    # The weights depend only on which of the stencil's intervals the step is.
    powers = (nodes[:, None] + offsets)[..., None] ** nodes
    weights = powers @ np.linalg.inv(np.vander(nodes, increasing=True))
    window = np.array([one[firsts[0] : firsts[-1] + len(nodes)] for one in series]).T
    return weights[samples - firsts] @ window[firsts[:, None] - firsts[0] + nodes]
