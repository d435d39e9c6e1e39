"""What the sensors would have shown with no source: offsets, free motion and the reference."""

import numpy as np

from solver.arrays import Floats
from solver.identification.likelihood.end_states import is_small
from solver.identification.likelihood.hypothesis import SourceHypothesis
from solver.identification.preparation.fourier import fourier_series, periodic_part, synthesise
from solver.identification.preparation.signals import shifts_of
from solver.record import Record

# Free motion is told from ambient motion if it has this many times the energy.
DOMINANT = 100.0


def healthy_state(
    first: SourceHypothesis, record: Record, leftover: Floats, learning: int
) -> Floats:
    """(T, C): the part of `leftover` that needs no source. `first` is of the record's start."""
    if first.problem.signals.channels == record.channels and _moves_freely(first):
        return _free_motion(first, leftover)
    known = np.isfinite(leftover)
    early = known & (np.cumsum(known, axis=0) <= max(learning, 1))
    offsets = np.sum(leftover, axis=0, where=early) / np.maximum(early.sum(axis=0), 1)
    sets = shifts_of(first.problem.model, record.channels)
    sets = sets[:, sets.sum(axis=0) > 1]
    common = np.nan_to_num(leftover - offsets) @ sets / np.maximum(known @ sets, 1)
    return offsets + common @ sets.T


def _moves_freely(first: SourceHypothesis) -> bool:
    problem = first.problem
    if not (problem.ends.size and is_small(problem.model)) or problem.signals.starts_at_rest:
        return False
    ambient = problem.expected_energy(first.noise.background).sum()
    return bool(problem.energy(problem.data - first.forced).sum() > DOMINANT * ambient)


def _free_motion(first: SourceHypothesis, leftover: Floats) -> Floats:
    """All of `leftover` but the part that no state at the start accounts for."""
    problem, signals = first.problem, first.problem.signals
    span, terms = problem.spectra.period, problem.spectra.harmonics
    readings = leftover[span] @ signals.basis.T
    values = np.zeros_like(problem.data)
    values[: len(terms)] = fourier_series(readings)[terms]
    end_state, _ = first.at(()).whitening.without_ends(values)
    noise = periodic_part(readings)
    noise[0], noise[terms] = 0, (values - problem.ends @ end_state)[: len(terms)]
    state = leftover.copy()
    state[span] -= synthesise(noise, len(readings)) @ signals.contrasts * signals.scales
    state[span.stop :] = state[span.stop - 1]
    return state
