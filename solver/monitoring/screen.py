"""Between the samples and the detector: no alarm is raised until the data have been vetted.

A sample that would raise one waits for the next few. If a fault of the data explains it, the
detector goes on as if it had been missing. All other samples pass at once.
"""

from dataclasses import dataclass, replace

import numpy as np

from solver.arrays import Flags, Floats, Ints
from solver.detection.streaming import Detector, Watch
from solver.monitoring import diagnosis
from solver.monitoring.freezes import Freezes
from solver.monitoring.problems import Flaw, Problem
from solver.monitoring.signals import Signals

# Times the threshold. A real swing of an angle that is this plain moves its flows as well.
PLAIN_DRIFT = 2.0
STRETCHES_IN_DOUBT = 30  # after a drift, in which a gentler one is believed of that clock


@dataclass(frozen=True, eq=False)
class Passage:
    """The samples that reached the detector, which may include some that had waited."""

    values: Floats  # (T, C), as they were sent
    shown: Floats  # (T, C), as the detector saw them
    watch: Watch
    problems: tuple[Problem, ...]  # their slots count from the detector's first sample


@dataclass(frozen=True, eq=False, kw_only=True)
class Screen:
    signals: Signals
    freezes: Freezes
    is_out: Flags  # (C,), in the latest row
    shown: Floats  # the latest rows that passed, then those that wait
    waiting: Floats  # as they were sent
    trusted_from: Ints | int = 0  # (C,), the detector's sample, after a clock has drifted

    @classmethod
    def start(cls, signals: Signals) -> "Screen":
        count = len(signals.sensors)
        return cls(
            signals=signals,
            freezes=Freezes.start(count),
            is_out=np.zeros(count, dtype=bool),
            shown=np.full((diagnosis.LOOKING_BACK, count), np.nan),
            waiting=np.empty((0, count)),
        )

    def feed(self, detector: Detector, values: Floats) -> tuple["Screen", Detector, Passage]:
        freezes, repeats = self.freezes.feed(values)
        is_out = (repeats > 0) & ~(self.signals.is_branch & (values == 0))  # or a line is open
        first = detector.samples + len(self.waiting)
        dropouts = [
            Problem(Flaw.DROPOUT, int(first + row - repeats[row, at]), int(at))
            for row, at in np.argwhere(np.diff(is_out, axis=0, prepend=self.is_out[None]) & is_out)
        ]
        fresh = self.signals.shown(np.where(is_out, np.nan, values))
        is_trusted = first + np.arange(len(values))[:, None] >= self.trusted_from
        shown = np.vstack([self.shown, np.where(is_trusted, fresh, np.nan)])
        vetting = _Vetting(detector, shown, self.signals, self.trusted_from)
        vetting.run()
        count = vetting.row - diagnosis.LOOKING_BACK
        passed, waiting = np.split(np.vstack([self.waiting, values]), [count])
        following = replace(
            self,
            freezes=freezes,
            is_out=is_out[-1],
            shown=shown[count:].copy(),
            waiting=waiting,
            trusted_from=vetting.trusted_from,
        )
        passage = Passage(
            passed,
            shown[diagnosis.LOOKING_BACK : vetting.row],
            Watch.joined(vetting.watches),
            (*dropouts, *vetting.problems),
        )
        return following, vetting.detector, passage


class _Vetting:
    """Feeds the detector the `rows` from `row` on, and blanks the bad ones among them."""

    def __init__(
        self, detector: Detector, rows: Floats, signals: Signals, trusted_from: Ints | int
    ) -> None:
        self.trusted_from = np.full(rows.shape[1], trusted_from)
        self.detector, self.rows, self.signals = detector, rows, signals
        self.row = diagnosis.LOOKING_BACK
        self.watches: list[Watch] = []
        self.problems: list[Problem] = []

    def run(self) -> None:
        while self.row < len(self.rows):
            ahead = self.rows[self.row : self.row + self.detector.learning_samples]
            detector, watch = self.detector.feed(ahead)
            if not watch.alarms:
                self._keep(detector, watch)
                continue
            alarm = watch.alarms[0]
            self._keep(*self.detector.feed(ahead[: alarm.sample - self.detector.samples]))
            if self.row + diagnosis.AFTER >= len(self.rows):
                return
            if not (self._explain(alarm.channel) or self._distrust_clock(alarm.channel)):
                self._keep(*self.detector.feed(self.rows[self.row : self.row + 1]))

    def _keep(self, detector: Detector, watch: Watch) -> None:
        self.detector = detector
        self.watches.append(watch)
        self.row += len(watch.statistic)

    def _explain(self, channel: int) -> bool:
        """Pass the alarm's row as bad data, if that is what it is."""
        detector, row = self.detector, self.row
        assert detector.baseline is not None
        around = self.rows[row - diagnosis.LOOKING_BACK : row + diagnosis.AFTER + 1]
        found = diagnosis.diagnose(
            around, detector.baseline, detector.resolution, self.signals, channel
        )
        due = [problem for problem in found if problem.slot <= 0]
        if not due:
            return False
        mended, resolution = around.copy(), np.zeros(around.shape[1])
        for problem in due:
            if problem.flaw is Flaw.ROUNDING:
                resolution[problem.channel] = problem.size / 2
            else:
                _blank(mended[diagnosis.LOOKING_BACK + problem.slot :, problem.channel], problem)
        wiser = detector.forgetting([problem.channel for problem in due], resolution)
        wiser, watch = wiser.feed(mended[diagnosis.LOOKING_BACK][None])
        if watch.alarms:
            return False
        # Rows that have passed are left alone, or the result would depend on the chunks.
        around[diagnosis.LOOKING_BACK :] = mended[diagnosis.LOOKING_BACK :]
        self.problems += [replace(one, slot=detector.samples + one.slot) for one in due]
        self._keep(wiser, watch)
        return True

    def _distrust_clock(self, channel: int) -> bool:
        """Leave a PMU's angles and frequency out for a stretch, if they alone move."""
        detector, timed = self.detector, self.signals.on_a_checked_clock(channel)
        ahead = self.rows[self.row : self.row + diagnosis.AFTER + 1].copy()
        if not timed:
            return False
        stretch, since = detector.learning_samples, self.trusted_from[channel]
        is_in_doubt = since > 0 and detector.samples < since + STRETCHES_IN_DOUBT * stretch
        is_plain = detector.feed(ahead)[1].statistic.max() > PLAIN_DRIFT * detector.threshold
        if not (is_plain or is_in_doubt):
            return False
        ahead[:, timed] = np.nan
        wiser = detector.forgetting(timed, np.zeros(ahead.shape[1]))
        if wiser.feed(ahead)[1].alarms:
            return False
        self.rows[self.row : self.row + stretch, timed] = np.nan
        self.trusted_from[timed] = detector.samples + stretch
        self.problems += [Problem(Flaw.CLOCK_DRIFT, detector.samples, at, stretch) for at in timed]
        self._keep(*wiser.feed(ahead[:1]))
        return True


def _blank(values: Floats, problem: Problem) -> None:
    """From the problem's first sample on."""
    is_held = np.logical_and.accumulate(values == values[0])
    values[is_held if problem.flaw is Flaw.DROPOUT else 0] = np.nan
