"""What reconstructed waveforms do to the network, by simulation."""

from collections.abc import Mapping
from typing import NamedTuple

import numpy as np

from solver.arrays import Floats, Ints
from solver.dynamics.model import Model
from solver.dynamics.radau import STAGES
from solver.dynamics.simulation import simulate_at_strides
from solver.errors import InputError
from solver.identification.likelihood.end_states import is_small
from solver.identification.preparation.signals import centred, shifts_of
from solver.identification.waveforms.tracing import NEGLIGIBLE_TAIL
from solver.record import Record
from solver.result import States

SAMPLES_PER_CYCLE = 5
FEWEST_STEPS = 150
FEWER_STAGES = 4  # at that sampling they err by 4e-6 a step, far less than a large model does
MOST_FRAMES, MOST_STATE_VALUES = 400, 2_000_000
# An effect this many times the measurements' range comes from an unstable linearisation.
RUNAWAY = 20.0


class Effect(NamedTuple):
    at_sensors: Floats  # (T, C)
    states: States


def effect_of(model: Model, record: Record, waveforms: Mapping[int, Floats]) -> Effect | None:
    """None where the model cannot be simulated."""
    times, size = record.times, model.network.size
    forces = {input_: np.nan_to_num(waveform) for input_, waveform in waveforms.items()}
    begins = int(np.argmax(np.any([force != 0 for force in forces.values()], axis=0)))
    stride = min(_stride(force[begins:]) for force in forces.values())
    samples = np.arange(len(times) - 1, max(begins - 3 * stride, 0) - 1, -stride)[::-1]
    state = model.network.state_quantity
    per_frame = -(-len(samples) // min(MOST_FRAMES, MOST_STATE_VALUES // size))
    readouts = (model.readout(record.channels), 1), (model.readouts[state], per_frame)
    try:
        sampled = {input_: force[samples] for input_, force in forces.items()}
        stages = STAGES if is_small(model) else FEWER_STAGES
        values, frames = simulate_at_strides(model, times[samples], sampled, readouts, None, stages)
    except InputError:
        return None
    span = np.fmax.reduce(record.values) - np.fmin.reduce(record.values)
    # Angles that drift together are no runaway: their reference may have drifted with them.
    shifts = shifts_of(model, record.channels)
    if not abs(centred(values, shifts)).max() <= RUNAWAY * np.nanmax(span):
        return None
    states = States(times=times[samples[::per_frame]], values=frames, unit=state.unit)
    return Effect(_refined(values, samples, len(times)), states)


def _stride(force: Floats) -> int:
    """The coarsest sampling that still follows this force."""
    energy = np.cumsum(abs(np.fft.rfft(np.r_[force, force[::-1]])) ** 2)
    top = np.searchsorted(energy, (1 - NEGLIGIBLE_TAIL) * energy[-1]) / (2 * len(force))
    return int(np.clip(1 / (SAMPLES_PER_CYCLE * top + 1e-9), 1, max(len(force) // FEWEST_STEPS, 1)))


def _refined(values: Floats, samples: Ints, length: int) -> Floats:
    """Cubic interpolation from evenly spaced samples to all of them; zero before the first."""
    position = (np.arange(samples[0], length) - samples[0]) / (samples[1] - samples[0])
    first = np.clip(position.astype(np.intp) - 1, 0, len(samples) - 4)
    weights = np.vander(position - first, 4) @ np.linalg.inv(np.vander(np.arange(4.0)))
    full = np.zeros((length, values.shape[1]))
    full[samples[0] :] = sum(weights[:, [tap]] * values[first + tap] for tap in range(4))
    return full
