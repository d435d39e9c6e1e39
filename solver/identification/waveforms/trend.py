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
from solver.identification.waveforms.effects import Effect, effect_of
from solver.identification.waveforms.tracing import Trace
from solver.record import Record

DEGREE = 3
# The slow part of the misfit, over the effect, below which a correction is not worth its cost.
NEGLIGIBLE_DRIFT = 0.03


def with_trends(
    model: Model, record: Record, traces: Sequence[Trace], effect: Effect, misfit: Floats
) -> tuple[tuple[Trace, ...], Effect] | None:
    """Each waveform plus the polynomial that best takes up the misfit. None if none is needed."""
    sets, known = shifts_of(model, record.channels), np.isfinite(misfit).all(axis=1)
    misfit = centred(misfit[known], sets)
    if not known.any() or not _drifts(misfit, centred(effect.at_sensors[known], sets)):
        return None
    steps, responses = [_step(trace) for trace in traces], []
    for trace, step in zip(traces, steps, strict=True):
        if (response := effect_of(model, record, {trace.location.input: step})) is None:
            return None
        responses.append(response)
    answers = np.concatenate([_integrals(one.at_sensors)[:, known] for one in responses])
    # A channel that the model serves badly counts for less.
    weights = 1 / (misfit.std(axis=0) + np.median(misfit.std(axis=0)) + 1e-150)
    design = (centred(answers, sets) * weights).reshape(len(answers), -1).T
    sizes = np.linalg.lstsq(design, (misfit * weights).ravel())[0].reshape(len(traces), -1)
    for response, size in zip(responses, sizes, strict=True):
        effect = _with_response(effect, response, size, record.times)
    trends = (size @ _integrals(step) for step, size in zip(steps, sizes, strict=True))
    return tuple(map(_plus, traces, trends)), effect


def _with_response(effect: Effect, to_step: Effect, sizes: Floats, times: Floats) -> Effect:
    """The model is linear, so a polynomial's effect is that sum of the integrals of a step's."""
    states, frames = effect.states, to_step.states.times
    between = np.transpose([np.interp(states.times, frames, one, 0) for one in np.eye(len(frames))])
    share = (states.times[1] - states.times[0]) * len(states.times) / np.ptp(times)
    mixing = np.tensordot(sizes * share ** np.arange(DEGREE + 1), _integrals(between), 1)
    return Effect(
        effect.at_sensors + np.tensordot(sizes, _integrals(to_step.at_sensors), 1),
        replace(states, values=states.values + mixing @ to_step.states.values),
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
