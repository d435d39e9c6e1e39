"""Watching placed samples: the detector, and Algorithm 2 beside it where the sensors allow."""

from dataclasses import dataclass, replace

import numpy as np

from solver.arrays import Floats
from solver.detection.streaming import FEWEST_LEARNING_SAMPLES, Detector, Watch
from solver.errors import InputError
from solver.monitoring.estimator import Estimator
from solver.monitoring.events import Event
from solver.monitoring.samples import Samples

# After a gap of more learning stretches than this, what was learnt is out of date.
LONGEST_GAP = 10
# The detector's state, and the work of learning, grow with the samples of one stretch.
MOST_LEARNING_SAMPLES = 6000
MOST_LEARNING_VALUES = 200_000
DEFAULT_LEARNING = 10.0  # s
AMPLE_LEARNING_SAMPLES = 100
SAMPLES_PER_CHECKPOINT = 150


@dataclass(frozen=True, eq=False)
class Sighting:
    """Some samples, and what they showed."""

    samples: Samples
    statistic: Floats  # (T,), one for each row; NaN while learning
    forces: Samples  # Algorithm 2's, a few slots behind; no columns where it does not apply
    events: tuple[Event, ...]  # those that began, went on or ended


@dataclass(frozen=True, eq=False, kw_only=True)
class Lookout:
    """All that is remembered between chunks. `feed` returns the next one."""

    untaught: Detector
    detector: Detector
    estimator: Estimator
    first_slot: int = 0  # of the detector's first sample
    calm_since: int = 0
    event: Event | None = None

    @classmethod
    def start(
        cls, channels: int, stretch: int, samples_per_false_alarm: float, estimator: Estimator
    ) -> "Lookout":
        check_stretch(stretch, channels)
        detector = Detector.start(channels, stretch, samples_per_false_alarm)
        return cls(untaught=detector, detector=detector, estimator=estimator)

    @property
    def next_slot(self) -> int:
        return self.first_slot + self.detector.samples

    @property
    def stretch(self) -> int:
        return self.detector.learning_samples

    def feed(self, samples: Samples) -> tuple["Lookout", Sighting]:
        """Take at least one row, all from `next_slot` on."""
        lookout, rest, statistic, forces = self, samples, [], []
        events: dict[int, Event] = {}
        while len(rest):
            if rest.slots[0] - lookout.next_slot > LONGEST_GAP * self.stretch:
                if lookout.event:
                    events[lookout.event.slot] = replace(lookout.event, end_slot=lookout.next_slot)
                lookout = lookout._restarted(int(rest.slots[0]))
            count = lookout._rows_in_one_go(rest)
            lookout, seen = lookout._take(rest[:count])
            statistic.append(seen.statistic)
            forces.append(seen.forces)
            events |= {event.slot: event for event in seen.events}
            rest = rest[count:]
        return lookout, Sighting(
            samples, np.concatenate(statistic), Samples.joined(forces), tuple(events.values())
        )

    def is_far_from(self, earlier: "Lookout") -> bool:
        """Whether saving this state is cheaper than feeding the earlier one again and again."""
        has_learnt = self.detector.baseline is not earlier.detector.baseline
        return has_learnt or self.next_slot - earlier.next_slot >= SAMPLES_PER_CHECKPOINT

    def _rows_in_one_go(self, samples: Samples) -> int:
        long_gaps = np.flatnonzero(np.diff(samples.slots) - 1 > LONGEST_GAP * self.stretch)
        return int(long_gaps[0]) + 1 if len(long_gaps) else len(samples)

    def _restarted(self, slot: int) -> "Lookout":
        return replace(
            self,
            detector=self.untaught,
            estimator=self.estimator.restarted(),
            first_slot=slot,
            calm_since=slot,
            event=None,
        )

    def _take(self, samples: Samples) -> tuple["Lookout", Sighting]:
        first = self.next_slot
        values = samples.filled(first, int(samples.slots[-1]) + 1)
        detector, watch = self.detector.feed(values)
        events, calm_since = self._events(watch)
        estimator, forces, clear = self.estimator.feed(values, self.first_slot, bool(events))
        events = [event.weighing(clear) for event in events]
        lookout = replace(
            self,
            detector=detector,
            estimator=estimator,
            calm_since=calm_since,
            event=next((event for event in events if event.end_slot is None), None),
        )
        statistic = watch.statistic[samples.slots - first]
        return lookout, Sighting(samples, statistic, forces, tuple(events))

    def _events(self, watch: Watch) -> tuple[list[Event], int]:
        """The events that these samples touched, and the start of the latest calm."""
        events, calm_since = [self.event] if self.event else [], self.calm_since
        alarms = {alarm.sample: alarm for alarm in watch.alarms}
        turns = sorted(
            [(sample, False) for sample in alarms] + [(end, True) for end in watch.rearmed]
        )
        for sample, is_end in turns:
            slot = self.first_slot + sample
            if is_end:
                events[-1] = replace(events[-1], end_slot=slot + 1)
                calm_since = slot + 1 - self.stretch
            else:
                channel, nodes = alarms[sample].channel, len(self.estimator.nodes)
                events.append(Event.at(slot, channel, calm_since, self.stretch, nodes))
        return events, calm_since


def usual_stretch(rate_hz: float, channels: int) -> int:
    wanted = max(round(DEFAULT_LEARNING * rate_hz), AMPLE_LEARNING_SAMPLES)
    return min(wanted, _longest_stretch(channels))


def check_stretch(samples: int, channels: int) -> None:
    most = _longest_stretch(channels)
    if not FEWEST_LEARNING_SAMPLES <= samples <= most:
        raise InputError(
            f"The learning period has {samples:,} samples.",
            remedy=f"With {channels:,} channels, give it {FEWEST_LEARNING_SAMPLES} to {most:,}.",
        )


def _longest_stretch(channels: int) -> int:
    return min(MOST_LEARNING_SAMPLES, MOST_LEARNING_VALUES // channels)
