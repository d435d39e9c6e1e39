"""Noisy signals with known events, and ways to cut and to save a stream."""

import io

import numpy as np
from hypothesis import strategies as st
from scipy.signal import lfilter

from solver import storage

STRETCH = 100


def ambient(samples, channels=3, seed=0):
    """A resonance driven by random forces, a wandering level that all share, and sensor noise."""
    random = np.random.default_rng(seed)
    ringing = lfilter([1], [1, -1.8, 0.9], random.normal(size=(samples + 200, channels)), axis=0)
    wander = np.cumsum(random.normal(size=(samples, 1)), axis=0)
    return 1e-3 * (ringing[200:] + wander + 0.3 * random.normal(size=(samples, channels)))


def with_burst(values, start, end, channel=1, amplitude=0.1):
    values = values.copy()
    values[start:end, channel] += amplitude * np.sin(1.1 * np.arange(1, end - start + 1))
    return values


def cuts(samples):
    return st.lists(st.integers(1, samples - 1), max_size=12, unique=True).map(sorted)


def restored(state):
    file = io.BytesIO()
    storage.save(state, file)
    file.seek(0)
    return storage.load(type(state), file)
