"""The free motions that the state at a window's ends can leave in its transform.

A small model gets one for each state. A large one gets random mixes of its states, and besides
them the two kinds that such mixes miss: smooth states, and those that a suspected source sets up.
"""

from collections.abc import Sequence

import numpy as np
from scipy import sparse

from solver.arrays import Complexes, Ints
from solver.dynamics.model import Model
from solver.identification.responses import Responses, Vectors
from solver.identification.window import Window

MOST_END_STATES = 240
MIXES_BESIDE_SUSPECTS, STATES_PER_SUSPECT = 80, 24
# The widest prior, in multiples of the measurements' range: wide enough to say nothing.
SPREAD = 10.0
AUDIBLE = 3.0  # a bin's power over the sensors' noise


def free_motions(
    responses: Responses, window: Window, bins: Ints, suspects: Sequence[int]
) -> Complexes:
    """A, (K, C, R), scaled so that z is at most a standard normal. `suspects` are places."""
    model = responses.model
    is_mixed = len(_dynamic_rows(model)) > MOST_END_STATES
    count = MIXES_BESIDE_SUSPECTS if is_mixed and suspects else MOST_END_STATES
    positions, speeds = _unit_states(model, count, fastest=float(abs(responses.s).max()))
    motions = [_typical_state(model, window) * responses.released(positions, speeds)]
    if is_mixed:
        # A smooth state only leaves a gap between the ends, in each channel and in its slope.
        turns = 2j * np.pi * bins[:, None, None]
        gaps = window.duration * np.diag(np.ptp(window.values, axis=0))
        motions += [gaps / turns, gaps / turns**2]
        motions += [_forced_motions(responses, window, bins, place) for place in suspects]
    return SPREAD / window.duration * np.concatenate(motions, axis=2)


def _typical_state(model: Model, window: Window) -> float:
    readout = model.readout(window.channels)
    gains = abs(readout.level).sum(axis=1) + abs(readout.rate).sum(axis=1) / window.duration
    spans = np.ptp(window.values, axis=0)[gains > 0] / gains[gains > 0]
    return float(spans.max(initial=0) or 1.0)


def _dynamic_rows(model: Model) -> Ints:
    """Of the positions and then the speeds, those that the others do not dictate."""
    inertial = abs(model.mass).sum(axis=0) > 0
    moving = np.flatnonzero(inertial | (abs(model.damping).sum(axis=0) > 0))
    return np.r_[moving, model.size + np.flatnonzero(inertial)]


def _unit_states(model: Model, most: int, fastest: float) -> tuple[Vectors, Vectors]:
    """Positions and speeds, (n, R) each."""
    rows = _dynamic_rows(model)
    count = min(len(rows), most)
    random = np.random.default_rng(0)
    columns = random.permutation(len(rows)) % count
    sizes = random.choice([-1.0, 1.0], len(rows)) * np.where(rows < model.size, 1.0, fastest)
    both = sparse.csr_array((sizes, (rows, columns)), shape=(2 * model.size, count))
    return both[: model.size].tocsc(), both[model.size :].tocsc()


def _forced_motions(responses: Responses, window: Window, bins: Ints, place: int) -> Complexes:
    """From the states under a force at this place, of the data's spectrum and of random phases."""
    heard = (abs(responses.columns[:, :, place]) ** 2 / window.sensor_noise).mean(axis=1)
    sizes = np.sqrt(np.maximum(window.excess[bins] - AUDIBLE, 0) / (heard + 1e-150))
    phases = np.random.default_rng(0).random((len(bins), STATES_PER_SUSPECT))
    forces = sizes[:, None] * np.exp(2j * np.pi * phases)
    states, rates = responses.states_under(place).T, responses.s[:, None]
    return responses.released((states @ forces).real, (states @ (rates * forces)).real)
