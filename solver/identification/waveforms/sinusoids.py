"""The shapes that a waveform is made of: sinusoids that are switched on at one time."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from solver.arrays import Complexes, Floats, Ints

# Their common period, over the span that they describe, so that the ends need not meet.
OVERHANG = 1.4


@dataclass(frozen=True, eq=False)
class Sinusoids:
    """M cosines, then M sines, up to the highest of the `harmonics` of the window `times`."""

    times: Floats
    harmonics: Ints
    start: float  # s

    @property
    def spacing_hz(self) -> float:
        return float(1 / (OVERHANG * (self.times[-1] - self.start)))

    @cached_property
    def frequencies_hz(self) -> Floats:
        return np.arange(0, self.harmonics[-1] / np.ptp(self.times), self.spacing_hz)

    @cached_property
    def terms(self) -> Complexes:
        """(K, 2M): their Fourier coefficients over the window."""
        rising, falling = self._terms(self.frequencies_hz), self._terms(-self.frequencies_hz)
        return np.hstack([(rising + falling) / 2, (rising - falling) / 2j])

    @cached_property
    def first_sample(self) -> int:
        return int(np.searchsorted(self.times, self.start))

    @cached_property
    def samples(self) -> Floats:
        """(2M, T − `first_sample`). Each frequency is the one before, turned a little faster."""
        turn = np.exp(2j * np.pi * self.spacing_hz * (self.times[self.first_sample :] - self.start))
        samples, wave = np.empty((2, len(self.frequencies_hz), len(turn))), np.ones_like(turn)
        for cosine, sine in zip(*samples, strict=True):
            cosine[:], sine[:] = wave.real, wave.imag
            wave *= turn
        return samples.reshape(-1, len(turn))

    def _terms(self, hertz: Floats) -> Complexes:
        duration, span = np.ptp(self.times), self.times[-1] - self.start
        bins_hz = self.harmonics[:, None] / duration
        cycles = (hertz - bins_hz) * span
        near = abs(cycles) < 0.5  # where the difference of the two ends would cancel
        ends = np.exp(2j * np.pi * hertz * span) * np.exp(-2j * np.pi * bins_hz * span) - 1
        means = ends * (1 / np.where(near, 1, 2 * np.pi * cycles)) * -1j
        means[near] = np.sinc(cycles[near]) * np.exp(1j * np.pi * cycles[near])
        return means * (span / duration * np.exp(-2j * np.pi * bins_hz * (duration - span)))
