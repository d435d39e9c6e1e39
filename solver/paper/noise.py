"""The size of the sensors' white noise, read from the record itself."""

from math import comb
from statistics import NormalDist

import numpy as np

from solver.arrays import Floats

_ORDER = 10  # differences of this order leave next to nothing of a well-sampled signal
_MEDIAN_OF_NORMAL = NormalDist().inv_cdf(0.75)


def noise_level(values: Floats) -> float:
    """The standard deviation in the noisiest column of (T, C), rounding in the file included.

    It takes more than 10 samples, and skips those around a NaN.
    """
    differences = np.abs(np.diff(values, _ORDER, axis=0))
    # The median ignores kinks. A stretch of exact rest says nothing of later rounding.
    medians = [np.median(column[column > 0]) for column in differences.T if (column > 0).any()]
    level = max(medians, default=0.0) / _MEDIAN_OF_NORMAL / np.sqrt(comb(2 * _ORDER, _ORDER))
    return float(max(level, np.finfo(float).eps * np.nanmax(np.abs(values))))


def sigmas_for(chance: float, trials: int) -> float:
    """How many standard deviations none of `trials` errors exceeds, but for this chance."""
    return -NormalDist().inv_cdf(chance / (2 * max(trials, 1)))
