"""The stream's even time axis. A slot is a place on it, counted from the first sample."""

from dataclasses import dataclass
from datetime import UTC, datetime

import numpy as np

from solver.arrays import Floats, Ints
from solver.errors import InputError

JITTER = 0.35  # of a step: how far a stamp may lie from its slot
EARLIEST_DATE = 1e8  # s; from 1973 on, a number is taken for a Unix time
ROWS_TO_TELL_A_RATE = 5


@dataclass(frozen=True)
class Clock:
    origin: float  # s, the time of slot 0
    rate_hz: float

    @property
    def has_dates(self) -> bool:
        return self.origin >= EARLIEST_DATE

    def time(self, slot: int) -> float:
        return self.origin + slot / self.rate_hz

    def date(self, slot: int) -> datetime | None:
        return datetime.fromtimestamp(self.time(slot), UTC) if self.has_dates else None

    def describe(self, slot: int) -> str:
        return describe_time(self.time(slot))

    def slots(self, times: Floats) -> Ints:
        """Raises `InputError` unless each time has a slot of its own, in order."""
        places = (times - self.origin) * self.rate_hz
        slots = np.rint(places).astype(np.intp)
        if len(backward := np.flatnonzero(np.diff(times) <= 0)):
            raise InputError(
                f"The time {describe_time(times[backward[0] + 1])} is not after the one before it.",
                remedy="Send the rows in order, each once.",
            )
        astray, steps = abs(places - slots) > JITTER, np.diff(slots)
        is_sparse = len(times) >= ROWS_TO_TELL_A_RATE and steps.min() > 1
        if astray.any() or is_sparse or not steps.all():
            raise self._misfit(times, times[astray.argmax()])
        return slots

    def _misfit(self, times: Floats, culprit: float) -> InputError:
        rate = 1 / max(float(np.median(np.diff(times))), 1e-9) if len(times) > 1 else self.rate_hz
        if abs(rate / self.rate_hz - 1) > 0.05:
            return InputError(
                f"The chunk has {rate:.4g} samples a second, and the monitor {self.rate_hz:g}.",
                remedy="Send at the monitor's rate, or change that in its settings.",
            )
        return InputError(
            f"The time {describe_time(culprit)} falls between two samples: the monitor expects "
            f"{self.rate_hz:g} a second, counted from {self.describe(0)}.",
            remedy="Stamp the samples evenly, by a clock that all the sensors share.",
        )


def describe_time(time: float) -> str:
    if time < EARLIEST_DATE:
        return np.format_float_positional(time, precision=3, trim="-") + " s"
    date = datetime.fromtimestamp(round(time, 3), UTC)
    return f"{date:%Y-%m-%d %H:%M:%S}.{date.microsecond // 1000:03} UTC"
