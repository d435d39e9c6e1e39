"""Finding a jolt that is followed by a sustained oscillation, as a fault often is.

A fault is violent and far from linear, so its errors would swamp the oscillation's few bins.
Once it is over, it is only an initial state, and the two are best located apart.
"""

import numpy as np

from solver.arrays import Ints
from solver.identification.selection import prominence
from solver.identification.window import Window

# A jolt bends the signals this many times more sharply, in energy, than anything after it.
JOLT = 30.0
# What follows must be this share of the window, and hold a line this far above its surroundings.
AFTERMATH_SHARE = 1 / 3
PROMINENT = 10.0
SLOWEST_LINE_BINS = 5
MOST_LINE_BINS = 8
FAINTEST = 0.03  # beside the highest line


def end_of_jolt(window: Window) -> int | None:
    """The sample after which only the oscillation and a ringdown are left."""
    bends = (np.diff(window.values, 2, axis=0) ** 2 / window.sensor_noise).sum(axis=1)
    end = int(np.flatnonzero(bends >= bends.max() / JOLT).max()) + 3
    if len(bends) - end < AFTERMATH_SHARE * len(bends) or end < len(bends) // 20:
        return None
    # The line is sought in the later half, where a natural mode has had time to die down.
    late = slice((end + len(bends)) // 2, None)
    after = Window(window.times[late], window.values[late], window.channels, window.healthy)
    return end if len(line_bins(after)) else None


def line_bins(window: Window) -> Ints:
    """The bins of the sharpest lines that the healthy period lacks, and those beside them."""
    bins = window.band(np.inf)[SLOWEST_LINE_BINS:]
    usual = (abs(window.healthy_looks(bins)) ** 2).mean(axis=2) + window.sensor_noise
    novelty = (abs(window.inner_spectrum(bins)) ** 2 / usual).mean(axis=1)
    heights = np.minimum(novelty, prominence(window)[bins])
    highest = np.argsort(-heights)[:MOST_LINE_BINS]
    peaks = bins[highest[heights[highest] > max(PROMINENT, FAINTEST * heights.max(initial=0))]]
    return np.unique(peaks[:, None] + np.arange(-2, 3))
