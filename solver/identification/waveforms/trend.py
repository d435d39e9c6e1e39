"""Correcting the waveforms' slow trends in the time domain, where a record starts at rest.

The transform leaves the state at the ends free, and that can stand in for a slow drift of the
force. With an imperfect model a burst then seems to fade. From rest, the force fixes that state.
"""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from solver.arrays import Floats
from solver.dynamics.model import Model
from solver.identification.preparation.signals import centred, shifts_of
from solver.identification.waveforms.effects import effect_of
from solver.identification.waveforms.tracing import Trace
from solver.record import Record

DEGREE = 3
# The slow part of the misfit, over the effect, below which a correction is not worth its cost.
NEGLIGIBLE_DRIFT = 0.03


def with_trends(
    model: Model, record: Record, traces: Sequence[Trace], effect: Floats, misfit: Floats
) -> tuple[Trace, ...] | None:
    """Each waveform plus the polynomial that best takes up the misfit. None if none is needed."""
    sets = shifts_of(model, record.channels)
    known = np.isfinite(misfit).all(axis=1)
    misfit, effect = (centred(part[known], sets) for part in (misfit, effect))
    if not known.any() or not _drifts(misfit, effect):
        return None
    steps = [_step(trace) for trace in traces]
    responses = []
    for trace, step in zip(traces, steps, strict=True):
        if (simulated := effect_of(model, record, {trace.location.input: step})) is None:
            return None
        responses.append(_integrals(simulated[0])[:, known])
    answers = centred(np.concatenate(responses), sets)
    # A channel that the model serves badly counts for less.
    weights = 1 / (misfit.std(axis=0) + np.median(misfit.std(axis=0)) + 1e-150)
    design = (answers * weights).reshape(len(answers), -1).T
    sizes = np.linalg.lstsq(design, (misfit * weights).ravel())[0].reshape(len(traces), -1)
    return tuple(
        _plus(trace, size @ _integrals(step))
        for trace, step, size in zip(traces, steps, sizes, strict=True)
    )


def _drifts(misfit: Floats, effect: Floats) -> bool:
    polynomials = np.linalg.qr(np.vander(np.linspace(-1, 1, len(misfit)), DEGREE + 2)).Q
    return bool(np.linalg.norm(polynomials.T @ misfit) > NEGLIGIBLE_DRIFT * np.linalg.norm(effect))


def _step(trace: Trace) -> Floats:
    """Where the waveform begins, and of its size."""
    waveform = np.nan_to_num(trace.waveforms[0])
    return waveform.std() * np.logical_or.accumulate(waveform != 0)


def _plus(trace: Trace, trend: Floats) -> Trace:
    """The rivals share the trend, each as far as its waveform is like the winner's."""
    waveforms = np.nan_to_num(trace.waveforms)
    likeness = waveforms @ waveforms[0] / (waveforms[0] @ waveforms[0] + 1e-300)
    return replace(trace, waveforms=trace.waveforms + np.outer(likeness, trend))


def _integrals(series: Floats) -> Floats:
    """The series and its repeated integrals. Those of a step are the powers of time."""
    integrals = [series]
    for _ in range(DEGREE):
        integrals.append(np.cumsum(integrals[-1], axis=0) / len(series))
    return np.array(integrals)
