"""A gap-free stretch of a record, in the frequency domain."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from solver.arrays import Complexes, Floats, Ints
from solver.identification.fourier import fourier_series
from solver.record import Channel

# Sampling distorts the top of the band, which serves only to measure the sensors' noise.
USABLE_SHARE_OF_NYQUIST = 0.5
# Clean data are taken as exact to this share of their range, which keeps the algebra regular.
FINEST_NOISE = 1e-7
NARROWEST_BAND = 24  # bins
HEALTHY_LOOKS = 5
TAPERED_SHARE = 0.15  # at each end
RESTING = 1.5  # the variance over that of the sensors' noise


@dataclass(frozen=True, eq=False)
class Window:
    times: Floats  # (T,)
    values: Floats  # (T, C), with no NaN
    channels: tuple[Channel, ...]
    healthy: Floats  # (H, C): the latest healthy samples, whether or not they are in the window
    healthy_samples: int = 0  # of the window's own, from its start

    @property
    def duration(self) -> float:
        return float(self.times[-1] - self.times[0])

    @cached_property
    def spectrum(self) -> Complexes:
        """(T/2, C): bin k is at k / duration Hz."""
        return fourier_series(self.values - self.values[0])

    @cached_property
    def tapered_power(self) -> Floats:
        """Like |spectrum|², but without the broad leakage of the ends."""
        values, period = self.values[:-1], len(self.values) - 1
        taper = _taper(period)
        power = abs(np.fft.rfft(taper * (values - values.mean(axis=0)), axis=0)) ** 2
        return power / (period * (taper**2).sum())

    def inner_spectrum(self, bins: Ints) -> Complexes:
        """(K, C): like `spectrum`, of what happens away from the ends. It needs no end state.

        The taper acts on the second differences, in which a lasting drift or offset is over soon.
        """
        period = len(self.values) - 1
        bends = np.diff(self.values, 2, axis=0, prepend=self.values[:1])
        undo = -4 * period * np.sin(np.pi * bins / period) ** 2
        return np.fft.rfft(_taper(period) * bends, axis=0)[bins] / undo[:, None]

    @cached_property
    def sensor_noise(self) -> Floats:
        """(C,): white noise per bin, from the typical fourth difference, which no jump moves."""
        differences = abs(np.diff(self.values, 4, axis=0))
        deviation = np.median(differences, axis=0) / (0.6745 * np.sqrt(70))
        span = np.ptp(self.values, axis=0)
        floor = FINEST_NOISE * np.where(span > 0, span, span.max() or 1.0)
        return np.maximum(deviation, floor) ** 2 / (len(self.values) - 1)

    @cached_property
    def excess(self) -> Floats:
        """Each bin's power over the sensors' noise, averaged over the channels."""
        return (self.tapered_power / self.sensor_noise).mean(axis=1)

    @property
    def starts_at_rest(self) -> bool:
        """Whether the healthy period shows nothing but the sensors' noise."""
        if len(self.healthy) < 4 * HEALTHY_LOOKS:
            return False
        white = self.sensor_noise * (len(self.values) - 1)
        return bool(np.mean(self.healthy.var(axis=0) / white) < RESTING)

    def band(self, valid_below_hz: float) -> Ints:
        """The bins from the first to the last that holds more than noise."""
        usable = int(
            min(USABLE_SHARE_OF_NYQUIST * len(self.excess), valid_below_hz * self.duration)
        )
        chance = 1 + 6 / np.sqrt(len(self.channels)) + 6 / len(self.channels)
        above = np.flatnonzero(self.excess[:usable] > chance)
        last = max(int(1.5 * above.max(initial=0)), NARROWEST_BAND)
        return np.arange(1, max(min(last, usable), 2) + 1)

    def healthy_looks(self, bins: Ints) -> Complexes:
        """(K, C, looks): independent transforms of the healthy samples, scaled like `spectrum`."""
        increments, period = np.diff(self.healthy, axis=0), len(self.values) - 1
        count = len(increments)
        if count < 4 * HEALTHY_LOOKS:
            return np.zeros((len(bins), len(self.channels), 1), dtype=complex)
        # Sine tapers leak, so they act on the increments, whose spectrum is far flatter.
        samples = np.arange(count)
        tapers = np.sin(np.pi * np.outer(np.arange(1, HEALTHY_LOOKS + 1), samples + 0.5) / count)
        waves = np.exp(-2j * np.pi * np.outer(bins, samples) / period)
        looks = np.stack([(waves * taper) @ increments for taper in tapers], axis=2)
        undo = 2 * np.sin(np.pi * bins / period) * np.sqrt(period * count / 2)
        return looks / undo[:, None, None]

    def of_channels(self, kept: Ints) -> "Window":
        channels = tuple(self.channels[c] for c in kept)
        values, healthy = self.values[:, kept], self.healthy[:, kept]
        return replace(self, values=values, channels=channels, healthy=healthy)


def _taper(period: int) -> Floats:
    inward = np.minimum(np.arange(period), np.arange(period, 0, -1)) / (TAPERED_SHARE * period)
    return np.sin(np.pi / 2 * np.minimum(inward, 1))[:, None] ** 4
