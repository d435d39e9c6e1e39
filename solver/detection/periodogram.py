"""A steady tone too faint for the resonators, found in the spectrum of the latest half stretch.

That window is five times the resonators' memory, so a few stretches hold too few of them to measure
one channel's healthy spectrum. The channels lend each other strength instead: each one's estimate
is drawn towards what is usual at that frequency, the more the less they differ there. This is the
moderated variance of Smyth (2004), "Linear models and empirical Bayes methods for assessing
differential expression in microarray experiments". A power is then judged by the tail of F(2, ν).
"""

from dataclasses import dataclass, replace
from functools import lru_cache

import numpy as np
from scipy.special import digamma, polygamma

from solver.arrays import Flags, Floats

CYCLES = np.arange(2, 26) / 2  # in a window: 0.2 to 2.5 Hz with 10 s of learning
SHORTEST_WINDOW = 50  # samples
LOOKS_PER_WINDOW = 25
LEARNING_LOOKS_PER_WINDOW = 5
# Channels that agree may share one lull, so the others never count for more degrees of freedom.
MOST_BORROWED = 20
# A mode that swells leaks into many contrasts, and a source only into those around it. So a power
# is set against the upper quartile of all, as in Rohling's (1983) order-statistic radar detector.
WIDESPREAD = 0.25
# In standard deviations. More is the filters' business, and would stay in view for a whole window.
LARGEST_ERROR = 10.0


def window_for(stretch: int) -> int:
    """0 if the stretch is too short for one."""
    return stretch // 2 if stretch // 2 >= SHORTEST_WINDOW else 0


def looks_per_sample(stretch: int) -> float:
    """As `FilterBank.looks_per_sample`, for a memory of half the window."""
    window = window_for(stretch)
    return 12 * len(CYCLES) / window if window else 0.0


def energy(errors: Floats, window: int) -> Floats:
    """(K, C): of `errors` (T, C) at each frequency, which for white noise is T times its power."""
    hop = window // LEARNING_LOOKS_PER_WINDOW
    padded = np.pad(errors.astype("f"), ((window, window), (0, 0)))
    starts = range(hop // 2, len(errors) + window, hop)
    return hop * np.sum([_power(padded[start : start + window]) for start in starts], axis=0)


@dataclass(frozen=True, eq=False)
class Colour:
    """The healthy spectrum of each series, over that of white noise with the same variance."""

    level: Floats  # (K, C)
    freedom: Floats  # (K, C); 0 for a silent series

    @classmethod
    def learn(cls, measured: Floats, windows: Floats) -> "Colour":
        """From the spectra (K, C) that were `measured` over so many `windows` (C,)."""
        own = 3 * windows  # the degrees of freedom of Bartlett's estimate
        is_heard = (own > 0) & (measured > 0).all(axis=0)
        if not is_heard.any():
            return cls(np.ones_like(measured), np.zeros_like(measured))
        half, count = own[is_heard] / 2, is_heard.sum()
        logs = np.log(measured[:, is_heard]) - digamma(half) + np.log(half)
        spread = logs.var(axis=1) * (1 + np.sqrt(2 / count)) - polygamma(1, half).mean()
        doubt = np.maximum(spread, 0) + 2 / MOST_BORROWED + 1 / count
        borrowed, usual = (2 / doubt + 1)[:, None], np.exp(logs.mean(axis=1).clip(0))[:, None]
        level = (borrowed * usual + own * measured) / (borrowed + own)
        return cls(np.maximum(level, 1), (borrowed + own) * is_heard)

    def surprise(self, power: Floats) -> Floats:
        """(C,): the most at any frequency, for a `power` (K, C) in times the variance."""
        is_heard = self.freedom[0] > 0
        ratio, freedom = power / self.level, np.maximum(self.freedom, 1)
        if count := is_heard.sum():
            swell = np.sort(ratio.compress(is_heard, axis=1))[:, [int((1 - WIDESPREAD) * count)]]
            ratio /= np.maximum(swell / -np.log(WIDESPREAD), 1)
        return (self.freedom / 2 * np.log10(1 + 2 * ratio / freedom)).max(axis=0)


@dataclass(frozen=True, eq=False)
class Periodogram:
    errors: Floats  # (window, C), the latest, in healthy standard deviations
    surprise: Floats  # (C,), at the latest look

    @classmethod
    def start(cls, stretch: int, channels: int) -> "Periodogram":
        return cls(np.zeros((window_for(stretch), channels), np.float32), np.zeros(channels))

    def feed(self, errors: Floats, first: int, colour: Colour) -> tuple["Periodogram", Floats]:
        """And the surprise (T, C) at each of the samples from the stream's `first` on."""
        window, errors = len(self.errors), errors.clip(-LARGEST_ERROR, LARGEST_ERROR)
        hop, history = window // LOOKS_PER_WINDOW, np.vstack([self.errors, errors], dtype="f")
        surprise, latest = np.empty(errors.shape), self.surprise
        for row in range(len(errors)):
            if (first + row + 1) % hop == 0:
                latest = colour.surprise(_power(history[row + 1 : row + 1 + window]))
            surprise[row] = latest
        return Periodogram(history[len(errors) :].copy(), latest), surprise

    def keeping(self, is_kept: Flags) -> "Periodogram":
        return replace(self, errors=self.errors * is_kept, surprise=self.surprise * is_kept)


def _power(errors: Floats) -> Floats:
    cosine, sine = np.split((_waves(len(errors)) @ errors).astype(float), 2)
    return (cosine**2 + sine**2) / len(errors)


@lru_cache(maxsize=4)
def _waves(window: int) -> Floats:
    phases = 2 * np.pi * np.outer(CYCLES, np.arange(window) / window)
    return np.vstack([np.cos(phases), np.sin(phases)], dtype=np.float32)
