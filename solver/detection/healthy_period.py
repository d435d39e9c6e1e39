"""The healthy period of an analysis: the user's, or the one that the record shows."""

from dataclasses import dataclass

import numpy as np

from solver.detection.quiet_start import quiet_until
from solver.detection.streaming import FEWEST_LEARNING_SAMPLES
from solver.errors import InputError
from solver.record import Record

# With no healthy period, the detector takes this share of the record as its normal.
LEARNING_SHARE = 1 / 6


@dataclass(frozen=True)
class HealthyPeriod:
    samples: int  # known to be free of disturbances; 0 where the record may start disturbed
    learning: int  # what the detector learns from


def healthy_period(record: Record, until: float | None) -> HealthyPeriod:
    until = quiet_until(record) if until is None else until
    samples = 0 if until is None else samples_until(record, until)
    learning = samples or int(LEARNING_SHARE * len(record.times))
    return HealthyPeriod(samples, max(learning, FEWEST_LEARNING_SAMPLES))


def samples_until(record: Record, until: float) -> int:
    first, last = record.times[[0, -1]]
    if not first <= until <= last:
        raise InputError(
            f"The healthy period ends at {until:g} s, outside the record.",
            remedy=f"Give a time from {first:g} to {last:g} s.",
        )
    return int(np.searchsorted(record.times, until + 1e-3 * record.step))
