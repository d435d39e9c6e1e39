"""Bring samples onto an even time axis, without inventing any across a gap."""

from dataclasses import dataclass

import numpy as np

from solver.arrays import Flags, Floats, Ints
from solver.formats.limits import Limits
from solver.formats.records.recording import step_of

_GAP = 1.9  # in a channel's own steps: anything longer has lost a sample
_ON_TIME = 0.01  # in steps
_MOST_ROUNDING = 0.35  # in steps


@dataclass(frozen=True, eq=False)
class Axis:
    times: Floats  # even
    slots: Ints | None  # where each given time belongs, if they are all on the axis


def even_axis(times: Floats, step: float, channels: int, limits: Limits, file: str) -> Axis:
    """Samples that are even but for gaps and rounded stamps keep their values exactly."""
    limits.check_values((times[-1] - times[0]) / step * channels, file)
    slots = np.r_[0, np.cumsum(np.round(np.diff(times) / step))].astype(np.intp)
    if (np.diff(slots) > 0).all():
        exact_step = (times[-1] - times[0]) / slots[-1]
        tolerance = _ON_TIME * step + _rounding(times, step)
        if abs(times[0] + exact_step * slots - times).max() <= tolerance:
            return Axis(np.linspace(times[0], times[-1], slots[-1] + 1), slots)
    count = max(round((times[-1] - times[0]) / step), 1) + 1
    return Axis(np.linspace(times[0], times[-1], count), None)


def _rounding(times: Floats, step: float) -> float:
    """The last decimal place of the stamps, if that is fine enough to leave the rate clear."""
    elapsed = times[:2000] - times[0]
    for place in 10.0 ** np.arange(0, -7, -1):
        if abs(elapsed / place - np.round(elapsed / place)).max() < 1e-3:
            return float(place) if place <= _MOST_ROUNDING * step else 0.0
    return 0.0


def resample(times: Floats, samples: Floats, axis: Axis) -> Floats:
    present = ~np.isnan(samples)
    if axis.slots is not None and not _is_slower(present):
        if len(axis.times) == len(times):
            return samples
        placed = np.full(len(axis.times), np.nan)
        placed[axis.slots] = samples
        return placed
    if present.sum() < 2:
        return np.full(len(axis.times), np.nan)
    return _interpolate(times[present], samples[present], axis.times)


def _is_slower(present: Flags) -> bool:
    """A channel that regularly skips samples has a lower rate, and has lost nothing."""
    if present.all() or present.sum() < 3:
        return False
    return bool(np.median(np.diff(np.flatnonzero(present))) > 1)


def _interpolate(times: Floats, samples: Floats, wanted: Floats) -> Floats:
    from scipy.interpolate import PchipInterpolator

    step, intervals = step_of(times), np.diff(times)
    # A solver's steps lengthen where little happens; a gap is long beside its neighbours too.
    padded = np.pad(intervals, 1, constant_values=np.inf)
    nearby = np.minimum(padded[:-2], padded[2:]).clip(step, 20 * step)
    is_gap = np.r_[True, intervals > _GAP * nearby, True]
    after = np.searchsorted(times, wanted)
    bounded = np.r_[-np.inf, times, np.inf]
    distance = np.minimum(wanted - bounded[after], bounded[after + 1] - wanted)
    values = PchipInterpolator(times, samples)(wanted.clip(times[0], times[-1]))
    return np.where(is_gap[after] & (distance > 0.25 * step), np.nan, values)
