"""Leaky sums of the prediction errors, each tuned to one kind of disturbance.

Real poles catch a jump or a ramp. Complex poles catch an oscillation too weak for any one sample.
"""

from dataclasses import dataclass

import numpy as np
from scipy.fft import next_fast_len

from solver.arrays import Complexes, Floats

AVERAGING_SAMPLES = (4.0, 16.0)
# Resonators lie this ratio apart, and ring long enough that their passbands just meet.
FREQUENCY_RATIO = 1.2
SLOWEST_PERIOD_SAMPLES = 200
# A filter's healthy level is measured, so its memory must fit this often into the learning.
MEMORIES_PER_LEARNING = 10
VALUES_PER_BLOCK = 200_000  # transformed at once


@dataclass(frozen=True, eq=False)
class FilterBank:
    poles: Complexes  # (F,)

    @classmethod
    def for_learning(cls, samples: int) -> "FilterBank":
        longest = samples / MEMORIES_PER_LEARNING
        slowest = max(2 * np.pi / SLOWEST_PERIOD_SAMPLES, 3 / longest)
        frequencies = np.exp(np.arange(np.log(slowest), np.log(2.5), np.log(FREQUENCY_RATIO)))
        ringing = np.minimum(2 / ((FREQUENCY_RATIO - 1) * frequencies), longest)
        averaging = np.array([span for span in AVERAGING_SAMPLES if span <= longest])
        return cls(np.r_[0j, np.exp(-1 / averaging), np.exp(-1 / ringing + 1j * frequencies)])

    def reaching_lower(self) -> "FilterBank":
        """With two more resonators, evenly below the slowest, where inter-area swings lie."""
        slowest = self.poles[self.poles.imag != 0][:1]
        lower = abs(slowest) * np.exp(1j * np.angle(slowest) * np.array([[1 / 3], [2 / 3]]))
        return FilterBank(np.r_[self.poles, lower.ravel()])

    @property
    def white_gain(self) -> Floats:
        """Each filter's output power for white noise of unit variance."""
        return 1 / (1 - abs(self.poles) ** 2)

    @property
    def components(self) -> Floats:
        """The real numbers in each output."""
        return np.where(self.poles.imag == 0, 1.0, 2.0)

    @property
    def looks_per_sample(self) -> float:
        """How many fresh chances of a false alarm each sample gives, on one channel."""
        return float(np.minimum(1, 6 * (1 - abs(self.poles))).sum())

    def independent_outputs(self, samples: Floats) -> Floats:
        """(F, C): what so many samples of each filter's power are worth in independent ones."""
        decay = abs(self.poles[:, None]) ** 2
        return samples * (1 - decay) / (1 + decay)

    def energy(self, errors: Floats) -> Floats:
        """(F, C): the sum of the powers that `advance` would give for `errors` (T, C), from rest.

        The autocorrelation gives the sum over all time, from which the ringing after T is taken.
        """
        blocks = np.array_split(errors, -(-errors.size // VALUES_PER_BLOCK) or 1, axis=1)
        return np.hstack([self._energy(block) for block in blocks if block.shape[1]])

    def _energy(self, errors: Floats) -> Floats:
        count = len(errors)
        length = 2 * next_fast_len(count, real=True)
        spectrum = np.fft.rfft(np.ascontiguousarray(errors.T), length)
        correlation = np.fft.irfft(spectrum.real**2 + spectrum.imag**2)[:, :count].T
        decays = np.vander(self.poles, count, increasing=True)
        ringing = abs(self.poles[:, None] * (decays @ errors[::-1].astype(complex))) ** 2
        return self.white_gain[:, None] * (2 * decays.real @ correlation - correlation[0] - ringing)

    def advance(self, outputs: Complexes, errors: Floats) -> Floats:
        """Update `outputs` (F, C) in place with one sample's errors, and return their power."""
        outputs *= self.poles[:, None]
        outputs.real += errors
        return outputs.real**2 + outputs.imag**2
