"""Spending a bounded amount of work on the frequencies that tell the most."""

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from solver.arrays import Floats, Ints
from solver.dynamics.model import Model
from solver.identification.end_states import MOST_END_STATES
from solver.identification.window import Window

# In multiplications, roughly, for one pass over all bins.
WORK = 4e8
FEWEST_BINS = 32
BACKGROUND_BINS = 41


def affordable_bins(model: Model, channels: int) -> int:
    ends = min(2 * model.size, MOST_END_STATES)
    per_bin = channels * (50 * model.size + ends**2 + 10 * channels**2)
    return max(int(WORK / per_bin), FEWEST_BINS)


def telling_bins(window: Window, band: Ints, count: int) -> Ints:
    """In turn: the sharpest peaks, the strongest bins, and an even cover in log frequency."""
    if len(band) <= count:
        return band
    golden = (np.arange(20 * len(band)) * (np.sqrt(5) - 1) / 2) % 1
    rankings = [
        np.argsort(-prominence(window)[band]),
        _first_of_each((len(band) ** golden).astype(np.intp) - 1),
        np.argsort(-window.excess[band]),
        _first_of_each((len(band) * golden).astype(np.intp)),
    ]
    return band[np.sort(in_turn(rankings)[:count])]


def in_turn(rankings: list[Ints]) -> Ints:
    """The first of each ranking, then the second of each, and so on, without repeats."""
    longest = max(map(len, rankings))
    return _first_of_each(np.column_stack([np.resize(r, longest) for r in rankings]).ravel())


def prominence(window: Window) -> Floats:
    """Each bin's power over the median of its neighbours, averaged over the channels."""
    power = window.tapered_power + window.sensor_noise
    reach = min(BACKGROUND_BINS // 2, len(power) - 1)
    padded = np.pad(power, ((reach, reach), (0, 0)), mode="reflect")
    starts = np.arange(0, len(power), reach // 2 + 1)
    medians = np.median(sliding_window_view(padded, 2 * reach + 1, axis=0)[starts], axis=2)
    nearest = np.minimum(np.round(np.arange(len(power)) / (reach // 2 + 1)), len(starts) - 1)
    return (power / medians[nearest.astype(np.intp)]).mean(axis=1)


def _first_of_each(values: Ints) -> Ints:
    return values[np.sort(np.unique(values, return_index=True)[1])]
