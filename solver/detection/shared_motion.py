"""The many ways in which a network's channels move together, and what each does beyond them.

Ambient motion keeps to a few patterns across the channels, and a disturbance has one of its own. So
it shows far sooner in what the other channels do not foretell. With patterns B, the slow motion has
the covariance I + BBᵀ in units of each channel's jitter. A regression on all the others leaves

    (x − B·M·Bᵀx) / (1 − h),   M = (I + BᵀB)⁻¹,   h = diag(B·M·Bᵀ).
"""

from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from solver.arrays import Flags, Floats
from solver.detection.common_motion import LEAST_SEEN
from solver.detection.predictor import prediction_errors

# The patterns are those of the slow motion, where swings are: 0.2 to 1.4 Hz at 30 samples a second.
BAND_POLES = (0.95, 0.75)
THINNING = 4  # that band needs only one sample in so many
MOST_ROWS = 300
MOST_PATTERNS = 48
# A mode swells and fades over seconds, so shorter folds would foretell each other too well.
FOLDS = 2
BRIDGED = 9  # the increments whose mean stands in for a missing one
# What a missing channel would have foretold may all lie in one filter's part of the band.
NARROWNESS = 4.0


@dataclass(frozen=True, eq=False)
class SharedMotion:
    scale: Floats  # (C,), of each channel's jitter
    patterns: Floats  # (C, K)
    left_over: Floats  # (C,), the variance of the slow motion that they do not foretell

    @classmethod
    def learn(cls, increments: Floats, finest: Floats) -> tuple["SharedMotion", Floats]:
        """And the contrasts (T, C) that new data would see: each fold's, by the other folds."""
        known = np.isfinite(increments)
        scale = np.maximum(_jitter(increments), finest)
        standard = _bridged(increments) / scale
        slow, contrasts = _slow(standard), np.empty_like(standard)
        rows = np.arange(0, len(slow), max(THINNING, len(slow) // MOST_ROWS))
        # A channel that was often away has not shown how it moves with the others.
        slow = slow[rows] * (known.sum(axis=0) >= LEAST_SEEN * known.sum(axis=0).max())
        for first, end in pairwise(np.linspace(0, len(standard), FOLDS + 1).astype(int)):
            patterns = _patterns(slow[(rows < first) | (rows >= end)])
            contrasts[first:end] = _Regression(patterns).residuals(standard[first:end])
        left_over = np.mean(_slow(contrasts) ** 2, axis=0)
        return cls(scale, _patterns(slow), left_over), np.where(known, contrasts * scale, np.nan)

    def contrasts(self, increments: Floats) -> Floats:
        """(T, C): what the other channels do not foretell of each."""
        left = _Regression(self.patterns).residuals(_bridged(increments) / self.scale)
        return np.where(np.isfinite(increments), left * self.scale, np.nan)

    def contrast_errors(self, increments: Floats, coefficients: Floats) -> Floats:
        """(T − memory, C): the prediction errors of what the other channels do not foretell.

        Each prediction uses the channels that are present all through its memory. Where they
        foretell less than all would, the error is scaled down to what is usual with all.
        """
        memory, whole = coefficients.shape[1], _Regression(self.patterns)
        absences = np.cumsum(np.vstack([0 * self.scale, np.isnan(increments)]), axis=0)
        present = absences[memory + 1 :] == absences[: -memory - 1]
        standard, errors = np.nan_to_num(increments) / self.scale, np.zeros(present.shape)
        changes = np.flatnonzero((present[1:] != present[:-1]).any(axis=1)) + 1
        for first, end in pairwise([0, *changes, len(present)]):
            if first == end or not self._sees_enough(seen := present[first]):
                continue
            part = whole if seen.all() else _Regression(self.patterns * seen[:, None])
            lost = np.maximum(part.variance - whole.variance, 0) / (self.left_over + 1e-12)
            contrasts = part.residuals(standard[first : end + memory])
            gain = seen * self.scale / np.sqrt(1 + NARROWNESS * lost)
            errors[first:end] = gain * prediction_errors(contrasts, coefficients)
        return errors

    def _sees_enough(self, present: Flags) -> bool:
        takes_part = self.patterns.any(axis=1)
        return bool(present[takes_part].sum() >= LEAST_SEEN * takes_part.sum())


class _Regression:
    """Of each channel on all the others."""

    def __init__(self, patterns: Floats) -> None:
        self._patterns = patterns
        self._gains = patterns @ np.linalg.inv(np.eye(patterns.shape[1]) + patterns.T @ patterns)
        self.variance = 1 / np.maximum(1 - (self._gains * patterns).sum(axis=1), 1e-12)

    def residuals(self, rows: Floats) -> Floats:
        # Row by row, so that not even the rounding depends on how a stream is cut.
        foretold = rows[:, None] @ self._gains @ self._patterns.T
        return (rows - foretold[:, 0]) * self.variance


def _patterns(slow: Floats) -> Floats:
    """(C, K): the strongest principal components, each as large as its RMS."""
    slow = slow / np.sqrt(len(slow))
    if len(slow) < slow.shape[1]:  # the smaller of the two Gram matrices serves
        return slow.T @ np.linalg.eigh(slow @ slow.T)[1][:, -MOST_PATTERNS:]
    powers, directions = np.linalg.eigh(slow.T @ slow)
    patterns = directions * np.sqrt(np.maximum(powers, 0)) * slow.any(axis=0)[:, None]
    return np.ascontiguousarray(patterns[:, -MOST_PATTERNS:])


def _slow(increments: Floats) -> Floats:
    from scipy.signal import lfilter  # slow to import, and only a live stream needs it

    return lfilter([1 - BAND_POLES[1]], np.poly(BAND_POLES), increments, axis=0)


def _jitter(increments: Floats) -> Floats:
    """(C,): the RMS of the increments that white noise would have, to bend as much."""
    bends = np.diff(increments, axis=0)
    return np.sqrt(
        np.nansum(bends**2, axis=0) / (3 * np.maximum(np.isfinite(bends).sum(axis=0), 1))
    )


def _bridged(increments: Floats) -> Floats:
    """A zero in place of a missing increment would be a step in an angle that turns."""
    bridged, reach = increments.copy(), np.arange(BRIDGED) - BRIDGED // 2
    for column in np.flatnonzero(np.isnan(increments).any(axis=0)):
        rows = np.flatnonzero(np.isnan(series := increments[:, column]))
        near = series.take(rows[:, None] + reach, mode="clip")
        bridged[rows, column] = np.nansum(near, axis=1) / np.isfinite(near).sum(axis=1).clip(1)
    return bridged
