"""The free motions that the states at the ends of a Fourier series leave in its terms.

Over a period T, the terms obey `Y = H U + A z` exactly, where z is the state at the start less
that at the end (Pintelon, Schoukens and Vandersteen 1997). A small model gets a column of A for
each state. A large one gets the smooth states, and those that the known sources set up.
"""

from collections.abc import Sequence

import numpy as np
from scipy import sparse

from solver.arrays import Complexes, Ints
from solver.dynamics.model import Model
from solver.identification.likelihood.responses import Responses
from solver.identification.likelihood.series_responses import SeriesResponses
from solver.identification.preparation.spectra import FitSpectra

MOST_END_STATES = 240
STATES_PER_SOURCE = 32
# The widest prior, in multiples of the measurements' range: wide enough to say nothing.
SPREAD = 10.0


def is_small(model: Model) -> bool:
    """Whether every state can have a column of its own."""
    return len(dynamic_rows(model)) <= MOST_END_STATES


def dynamic_rows(model: Model) -> Ints:
    """Of the positions and then the speeds, those that the others do not dictate."""
    inertial = abs(model.mass).sum(axis=0) > 0
    moving = np.flatnonzero(inertial | (abs(model.damping).sum(axis=0) > 0))
    return np.r_[moving, model.size + np.flatnonzero(inertial)]


def free_motions(responses: Responses, spectra: FitSpectra, sources: Sequence[int]) -> Complexes:
    """A, (K, D, R), scaled so that z is at most a standard normal. `sources` are places."""
    terms = len(spectra.harmonics)
    if not terms:
        return np.zeros((*spectra.values.shape, 0), dtype=complex)
    if isinstance(responses, SeriesResponses):
        forced = [_set_up_by(responses, spectra, place) for place in sources]
        motions = np.concatenate([_of_smooth_states(spectra), *forced], axis=2)
    else:
        motions = _of_every_state(responses, spectra)
    motions[terms:] = 0
    return SPREAD * spectra.resolution_hz[0] * motions


def _of_every_state(responses: Responses, spectra: FitSpectra) -> Complexes:
    model, signals = responses.model, spectra.signals
    rows, readout = dynamic_rows(model), responses.readout
    gains = (
        abs(readout.level).sum(axis=1) + abs(readout.rate).sum(axis=1) * spectra.resolution_hz[0]
    )
    spans = np.ptp(signals.relative[spectra.period], axis=0)[gains > 0] / gains[gains > 0]
    sizes = (spans.max(initial=0) or 1.0) * np.where(rows < model.size, 1.0, abs(spectra.s).max())
    both = sparse.csr_array(
        (sizes, (rows, np.arange(len(rows)))), shape=(2 * model.size, len(rows))
    )
    return responses.released(both[: model.size].tocsc(), both[model.size :].tocsc())


def _of_smooth_states(spectra: FitSpectra) -> Complexes:
    """They only leave a gap between the ends, in each reading and in its slope."""
    turns = (spectra.s / spectra.resolution_hz[0])[:, None, None]
    gaps = np.diag(np.ptp(spectra.signals.readings[spectra.period], axis=0))
    return np.concatenate([gaps / turns, gaps / turns**2], axis=2) / spectra.resolution_hz[0]


def _set_up_by(responses: SeriesResponses, spectra: FitSpectra, place: int) -> Complexes:
    """The states under a force at this place, of the data's spectrum and of random phases."""
    heard = np.linalg.norm(responses.columns[:, :, place], axis=1)
    noise = spectra.exposure * np.trace(spectra.signals.white)
    audible = np.sqrt(np.maximum((abs(spectra.values) ** 2).sum(axis=1) - 3 * noise, 0))
    phases = np.random.default_rng(0).random((len(spectra), STATES_PER_SOURCE))
    forces = (audible / (heard + 1e-150))[:, None] * np.exp(2j * np.pi * phases)
    return responses.set_up_by(place, forces)
