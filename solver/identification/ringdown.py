"""Guarding against a ringdown at the start of a record.

A wrong parameter acts as a force in proportion to the motion, so an imperfect model turns a
ringdown into something just like a source. Only its timing gives this echo away: it is at its
largest in the healthy period, where a source is absent.
"""

from dataclasses import replace

import numpy as np

from solver.arrays import Complexes, Floats
from solver.identification.noise import Noise
from solver.identification.window import Window

# A healthy period rings down if its first half has this many times the motion of its second.
FADING = 1.5
FEWEST_SAMPLES = 20
# An echo's mean power after the healthy period is taken as at most this share of that within it.
LINGERING = 1 / 3
SHARING_BINS = 5
# The most that an echo stands above the misfit that the same errors leave in other directions.
TIMES_THE_MISFIT = 100.0
GROWING = 3.0  # the whole window's power in a bin, over the healthy period's


def rings_down(window: Window) -> bool:
    """Whether the motion fades through the healthy period."""
    half = len(window.healthy) // 2
    if half < FEWEST_SAMPLES:
        return False
    steps = np.diff(window.healthy, axis=0) / np.sqrt(window.sensor_noise)
    return bool(steps[:half].var(axis=0).sum() > FADING * steps[half:].var(axis=0).sum())


def past_the_ringdown(window: Window) -> Window:
    """Without the first half of a healthy period that rings, which is the worst of the echo."""
    half = window.healthy_samples // 2
    if not (FEWEST_SAMPLES <= half < len(window.times) // 2 and rings_down(window)):
        return window
    return replace(
        window,
        times=window.times[half:],
        values=window.values[half:],
        healthy_samples=window.healthy_samples - half,
    )


def echo_energy(noise: Noise, force: Complexes) -> Floats:
    """(K,): what a force's part in the healthy period could leave in each bin, by lingering on."""
    problem = noise.problem
    window, bins = problem.window, problem.bins
    spectrum = np.zeros(2 * bins[-1] + SHARING_BINS, dtype=complex)
    spectrum[bins] = force
    healthy = np.arange(len(spectrum)) / len(spectrum) < window.healthy_samples / len(window.times)
    if not healthy.any():
        return np.zeros(len(bins))
    power = abs(np.fft.fft(np.fft.ifft(spectrum) * healthy)) ** 2 / healthy.mean()
    nearby = np.convolve(power, np.ones(SHARING_BINS) / SHARING_BINS, "same")[bins]
    # A motion that outgrows the ringdown is no echo of it.
    usual = np.einsum("kcc->kc", problem.habits).real @ (1 / window.sensor_noise)
    fades = window.excess[bins] * len(window.channels) < GROWING * usual
    # A true source leaks a little into the healthy period too, and a right model leaves no echo.
    misfit = problem.expected_energy(noise.covariance - noise.ambient) / len(window.channels) - 1
    return fades * np.minimum(LINGERING * nearby, TIMES_THE_MISFIT * misfit)
