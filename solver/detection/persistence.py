"""An oscillation that stays just under the threshold, which noise would not do for long.

The slowest resonators are not allowed to ring as long as they would like, or their healthy level
could not be measured. So their power is averaged instead, and judged by the tail of F(4, ν):

    P = y^(−ν/2) · (1 + ν/2 · (1 − 1/y)),   y = 1 + 4·mean/ν.

White noise would give the mean 10 degrees of freedom. It is granted 4, because a lightly damped
mode makes healthy noise persist as well.
"""

import math

import numpy as np

from solver.arrays import Flags, Floats
from solver.detection.baseline import Baseline
from solver.detection.filter_bank import MEMORIES_PER_LEARNING, FilterBank

AVERAGED_MEMORIES = 2
# Of the healthy power. More is an alarm anyway, and would only keep the mean up afterwards.
LARGEST_RATIO = 100.0


class Persistence:
    def __init__(self, bank: FilterBank, baseline: Baseline, stretch: int) -> None:
        memory = stretch / MEMORIES_PER_LEARNING
        self.filters: Flags = (bank.poles.imag != 0) & np.isclose(
            abs(bank.poles), np.exp(-1 / memory), rtol=1e-9
        )
        self._gain = 1 / (AVERAGED_MEMORIES * memory)
        self._scale = 1 / baseline.power[self.filters]
        self._half = (baseline.freedom[self.filters] / 2).astype(np.float32)
        self._slope = 2 / np.maximum(self._half, 1)

    def advance(self, mean: Floats, power: Floats) -> Floats:
        """Update the `mean` ratio of these filters in place, and return its surprise."""
        ratio = power[self.filters]
        ratio *= self._scale
        mean *= 1 - self._gain
        mean += self._gain * np.minimum(ratio, LARGEST_RATIO, out=ratio)
        y = 1 + mean.astype(np.float32) * self._slope
        return (self._half * np.log(y) - np.log(1 + self._half * (1 - 1 / y))) / math.log(10)
