"""One number a sensor that tells places apart: a swing's phasor, or the size of a jump."""

import numpy as np

from solver.arrays import Complexes, Flags, Floats
from solver.result import Candidate, Result, Source

JUMP_SECONDS = 0.5  # on a grid, the machines' swings then take over
JUMP_SHARE = 0.2  # elsewhere, of what is left of the record
FEWEST_SAMPLES = 4


def effect_of(result: Result, fitted: Floats) -> Floats:
    """A fit less the healthy state, to be held against `result.residuals`."""
    return fitted - (result.measured - result.residuals)


def acting(result: Result, source: Source) -> Flags:
    start = -np.inf if source.onset is None else source.onset
    return (result.times >= start) & (result.times <= (source.end or np.inf))


def phasors(result: Result, source: Source, series: Floats) -> Complexes:
    """Each column's A e^{iφ} in `A cos(ωt + φ)`, under a Hann window while the source acts."""
    rows = acting(result, source)
    values, times = series[rows], result.times[rows]
    weights = np.hanning(len(times) + 2)[1:-1, None] * np.isfinite(values)
    values = np.nan_to_num(values)
    with np.errstate(invalid="ignore"):
        weights = weights / weights.sum(axis=0)
    turning = np.exp(-2j * np.pi * (source.frequency_hz or 0) * (times - times[:1]))
    return 2 * turning @ (weights * (values - (weights * values).sum(axis=0)))


def jump_length(result: Result, source: Source) -> float:
    start = result.times[0] if source.onset is None else source.onset
    is_grid = result.state_quantity.is_angle
    length = JUMP_SECONDS if is_grid else JUMP_SHARE * (result.times[-1] - start)
    length = max(length, FEWEST_SAMPLES * (result.times[1] - result.times[0]))
    return float(min(length, (source.end or np.inf) - start))


def jumps(result: Result, source: Source, series: Floats) -> Floats:
    """Each column's mean just after the onset, less its mean just before."""
    since = result.times - (result.times[0] if source.onset is None else source.onset)
    length = jump_length(result, source)
    after, before = (since >= 0) & (since <= length), (since < 0) & (since >= -length)
    return _mean(series[after]) - (_mean(series[before]) if before.any() else 0)


def telling_columns(result: Result) -> list[int]:
    """The channels by how far, in their own noise, the best two places differ there.

    With no rival's fit, by how far the disturbance stands above the noise. A switching's channels
    go by their steps.
    """
    if result.sources and (steps := result.sources[0].jump) is not None:
        return np.argsort(-np.nan_to_num(abs(steps)), kind="stable").tolist()
    signal = result.residuals
    if result.sources and result.fitted is not None:
        source = result.sources[0]
        rival = next((one for one in source.candidates if is_rival(one, source)), None)
        if rival is not None and rival.fitted is not None:
            signal = result.fitted - rival.fitted
    return _over_noise(result, _mean(signal**2))


def parting_steps(result: Result, source: Source) -> list[int]:
    """A switching's channels by how far, in their own noise, the best two places' steps differ."""
    if source.jump is None:
        return telling_columns(result)
    rivals = (one.jump for one in source.candidates if is_rival(one, source))
    own = (one.jump for one in source.candidates if not is_rival(one, source))
    best, rival = next(own, None), next(rivals, None)
    gaps = source.jump if best is None or rival is None else best - rival
    is_measured = np.isfinite(source.jump)
    return [at for at in _over_noise(result, gaps**2) if is_measured[at]] or [0]


def _over_noise(result: Result, power: Floats) -> list[int]:
    healthy = result.times <= (result.healthy_until or -np.inf)
    quiet = result.residuals[healthy] if healthy.any() else np.diff(result.residuals, axis=0)
    noise, power = np.nan_to_num(_mean(quiet**2)), np.nan_to_num(power)
    # Clean data have no noise to go by, and are ranked by size.
    floor = 1e-12 * np.nan_to_num(_mean(result.residuals**2)).max() + np.finfo(float).tiny
    return np.argsort(-power / (noise + floor), kind="stable").tolist()


def is_rival(candidate: Candidate, source: Source) -> bool:
    """An edge's own ends are no rivals of it."""
    return not set(candidate.edge or [candidate.node]) <= set(source.edge or [source.node])


def _mean(values: Floats) -> Floats:
    with np.errstate(invalid="ignore"):
        return np.nansum(values, axis=0) / np.isfinite(values).sum(axis=0)
