"""How well columns match the data's pattern across the sensors, with no fitted noise.

A fitted noise level excuses whatever it was fitted to. This plain measure does not, so it can
compare different readings of the inputs: another wave speed, other columns, a sensor less.
"""

from dataclasses import dataclass

import numpy as np
from scipy.ndimage import median_filter

from solver.arrays import Complexes, Floats, Ints
from solver.identification.likelihood.columns import power, unit
from solver.identification.preparation.signals import FitSignals, centred
from solver.identification.preparation.spectra import FitSpectra

CLEAR = 10.0  # a bin counts by half at this many times its noise
NEGLIGIBLE = 1e-3  # of the largest weight
NOISE_MARGIN = 2.0
BACKGROUND_BINS = 15
CLOSE_MATCH = 0.003  # a share of a bin's motion below which all matches are equally good
FEWEST_TO_CENTRE = 3  # channels of one quantity
AT_ONCE = 3e5  # bins × trials × places


@dataclass(frozen=True, eq=False)
class Patterns:
    """The K bins that count. Every `columns` is (K, D, ·), of length 1 in those bins."""

    signals: FitSignals
    bins: Ints
    values: Complexes  # (K, D)
    motion: Floats  # (K,): of the sensors against each other. Any place explains what they share.
    noise: Floats  # (K,): what the sensors' noise or the healthy period would put in `motion`
    weights: Floats  # (K,): one for each independent bin that is clear of the noise

    @classmethod
    def of(cls, spectra: FitSpectra) -> "Patterns":
        motion = _motion(spectra.signals, spectra.values)
        noise = _noise(spectra, motion)
        clear = np.maximum(motion - noise, 0) ** 2
        weights = clear / (clear + (CLEAR * noise) ** 2) / spectra.redundancy
        bins = np.flatnonzero(weights >= NEGLIGIBLE * weights.max())
        values = spectra.values[bins]
        return cls(spectra.signals, bins, values, motion[bins], noise[bins], weights[bins])

    @property
    def at_channels(self) -> Complexes:
        """(K, C): the data, channel by channel."""
        return self.values @ self.signals.contrasts

    def left_over(self, columns: Complexes) -> Floats:
        """(K,): the energy that the best forces along these columns leave."""
        forces = np.matvec(np.linalg.pinv(unit(columns), rtol=1e-9), self.values)
        return power(self.values - np.matvec(unit(columns), forces)).sum(axis=1)

    def unexplained(self, columns: Complexes) -> float:
        """The share of the motion beyond the noise that is left over, in the mean over the bins."""
        shares = (self.left_over(columns) - self.noise) / (self.motion + 1e-300)
        return float(self.weights @ shares.clip(0, 1) / max(self.weights.sum(), 0.5))

    def misfit(self, left_over: Floats) -> Floats:
        """The geometric mean over the bins (the last axis) of the share that is left over."""
        shares = (left_over + self.noise) / (self.motion + self.noise) + CLOSE_MATCH
        return np.exp(np.log(shares) @ self.weights / (self.weights.sum() + 1e-300))

    def best_match(self, columns: Complexes, count: int, width: int = 1) -> tuple[float, Ints]:
        """The misfit of the best `count` columns, and which they are.

        They are added one at a time, to each of the `width` best sets so far (a beam search).
        """
        beam: list[tuple[int, ...]] = [()]
        for _ in range(count):
            misfits = {}
            values = np.broadcast_to(self.values, (len(beam), *self.values.shape))
            for chosen, added in zip(
                beam, self._with_each(columns, np.array(beam, dtype=np.intp), values), strict=True
            ):
                for place in np.argsort(added)[:width].tolist():
                    misfits[tuple(sorted((*chosen, place)))] = float(added[place])
            beam = sorted(misfits, key=misfits.__getitem__)[:width]
        return misfits[beam[0]], np.array(beam[0])

    def best_misfits(self, columns: Complexes, count: int, trials: Complexes) -> Floats:
        """The misfit that `best_match` reaches on each of other data, (trials, K, D)."""
        chosen = np.zeros((len(trials), 0), dtype=np.intp)
        for _ in range(count):
            misfits = self._with_each(columns, chosen, trials)
            chosen = np.c_[chosen, misfits.argmin(axis=1)]
        return misfits.min(axis=1)

    def _with_each(self, columns: Complexes, chosen: Ints, trials: Complexes) -> Floats:
        """(trials, P): the misfit of each trial's chosen columns with each other one."""
        step = max(int(AT_ONCE * columns.shape[1] / columns.size), 1)
        parts = (slice(first, first + step) for first in range(0, len(trials), step))
        left = (_left_by_each(columns, chosen[part], trials[part].swapaxes(0, 1)) for part in parts)
        misfits = np.concatenate([self.misfit(one.transpose(1, 2, 0)) for one in left])
        np.put_along_axis(misfits, chosen, np.inf, axis=1)
        return misfits


def _left_by_each(columns: Complexes, chosen: Ints, values: Complexes) -> Floats:
    """(K, trials, P), for `chosen` (trials, ·) and `values` (K, trials, D)."""
    lengths: Floats | float = 1.0
    if chosen.size:
        taken = np.linalg.qr(columns[:, :, chosen].swapaxes(1, 2)).Q
        values = values - np.matvec(taken, np.vecmat(values, taken).conj())
        overlaps = (power(one.conj() @ columns) for one in np.moveaxis(taken, 3, 0))
        lengths = np.maximum(1 - sum(overlaps), 1e-9)
    along = power(values.conj() @ columns) / lengths
    return np.maximum(power(values).sum(axis=2, keepdims=True) - along, 0)


def _motion(signals: FitSignals, readings: Complexes) -> Floats:
    sets = signals.groups[:, signals.groups.sum(axis=0) >= FEWEST_TO_CENTRE]
    return power(centred(readings @ signals.contrasts, sets)).sum(axis=-1)


def _noise(spectra: FitSpectra, motion: Floats) -> Floats:
    signals = spectra.signals
    usual = _motion(signals, spectra.healthy.mT).mean(axis=1)
    if not signals.healthy_samples:  # then only a line stands out from ambient motion
        order = np.argsort(spectra.frequencies_hz)
        levels = (motion / spectra.exposure)[order]
        usual[order] = median_filter(levels, BACKGROUND_BINS) * spectra.exposure[order]
    return NOISE_MARGIN * np.maximum(usual, spectra.exposure * np.trace(signals.white))
