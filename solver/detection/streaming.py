"""The detector: samples in, alarms out, at constant memory and constant cost per sample.

It learns from the first stretch, and again from its latest quiet samples after each further
stretch. Everything happens at fixed sample counts, so the chunking of a stream changes nothing.
"""

from dataclasses import dataclass, replace
from itertools import pairwise
from typing import Literal

import numpy as np

from solver.arrays import Complexes, Floats
from solver.detection.baseline import Baseline, learn_baseline
from solver.detection.filter_bank import FilterBank
from solver.detection.predictor import memory_for
from solver.errors import InputError

STATISTIC_NAME = "Surprise of the prediction errors"
STATISTIC_UNIT = "−log₁₀ p"
FEWEST_LEARNING_SAMPLES = 20
REMEMBERED_STRETCHES = 4
# A disturbance that outlasts this many learning stretches is the network's new normal.
STRETCHES_UNTIL_NORMAL = 30
# An event ends with a calm stretch: one below what healthy data reach once in so many stretches.
# That is lower than the threshold, so an event that hovers there stays one event.
STRETCHES_PER_UNREST = 20
SMALLEST_RESOLUTION = 1e-12


@dataclass(frozen=True)
class Alarm:
    sample: int  # counted from the stream's first
    channel: int  # the one that departed most


@dataclass(frozen=True, eq=False)
class Watch:
    """What one chunk showed."""

    statistic: Floats  # (T,), NaN while learning
    alarms: tuple[Alarm, ...]
    rearmed: tuple[int, ...]  # the samples at which an event was over


@dataclass(frozen=True, eq=False, kw_only=True)
class Detector:
    """The detector's whole state, which `solver.storage` can save. `feed` returns the next one."""

    learning_samples: int
    threshold: float
    calm_level: float
    resolution: Floats  # (C,), changes too small to mean anything
    bank: FilterBank
    last: Floats  # (C,), the latest sample
    recent: Floats  # (memory, C), the latest increments
    quiet: Floats  # the latest increments outside events, to learn from
    outputs: Complexes  # (F, 2C), of the filters
    baseline: Baseline | None = None
    samples: int = 0
    alarmed_at: int | None = None  # set during an event
    calm_samples: int = 0  # in a row, during an event

    @classmethod
    def start(
        cls,
        channels: int,
        learning_samples: int,
        samples_per_false_alarm: float,
        resolution: Floats | float = 0.0,
    ) -> "Detector":
        if learning_samples < FEWEST_LEARNING_SAMPLES:
            raise InputError(
                f"The healthy period has {learning_samples} samples, too few to learn from.",
                remedy=f"Give at least {FEWEST_LEARNING_SAMPLES}.",
            )
        bank = FilterBank.for_learning(learning_samples)
        looks = 2 * channels * bank.looks_per_sample
        samples_per_unrest = min(STRETCHES_PER_UNREST * learning_samples, samples_per_false_alarm)
        return cls(
            learning_samples=learning_samples,
            threshold=float(np.log10(looks * samples_per_false_alarm)),
            calm_level=float(np.log10(looks * samples_per_unrest)),
            resolution=np.maximum(resolution, np.full(channels, SMALLEST_RESOLUTION)),
            bank=bank,
            last=np.full(channels, np.nan),
            recent=np.full((memory_for(learning_samples), channels), np.nan),
            quiet=np.empty((0, channels)),
            outputs=np.zeros((len(bank.poles), 2 * channels), dtype=complex),
        )

    @property
    def status(self) -> Literal["learning", "watching", "alarm"]:
        if self.baseline is None or not self.baseline.freedom.any():
            return "learning"
        return "watching" if self.alarmed_at is None else "alarm"

    def feed(self, values: Floats) -> tuple["Detector", Watch]:
        """Take the next evenly spaced samples (T, C), with NaN for those that are missing."""
        detector, watches = self, []
        stretch = self.learning_samples
        cuts = range(stretch - self.samples % stretch, len(values), stretch)
        for piece in filter(len, np.split(values, cuts)):
            detector, watch = detector._take(piece)
            watches.append(watch)
            if detector.samples % stretch == 0:
                detector, watch = detector._learn()
                watches.append(watch)
        return detector, Watch(
            np.concatenate([np.empty(0), *(watch.statistic for watch in watches)]),
            tuple(alarm for watch in watches for alarm in watch.alarms),
            tuple(sample for watch in watches for sample in watch.rearmed),
        )

    def _take(self, values: Floats) -> tuple["Detector", Watch]:
        increments = np.diff(values, axis=0, prepend=self.last[None])
        history = np.vstack([self.recent, increments])
        if self.baseline is None:
            detector, watch = self, Watch(np.full(len(values), np.nan), (), ())
            quiet = np.vstack([self.quiet, increments])
        else:
            detector, watch, quiet = self._watch(history, self.baseline)
        return replace(
            detector,
            last=values[-1].copy(),
            recent=history[len(values) :],
            quiet=quiet[-(REMEMBERED_STRETCHES + 1) * self.learning_samples :],
            samples=self.samples + len(values),
        ), watch

    def _watch(self, history: Floats, baseline: Baseline) -> tuple["Detector", Watch, Floats]:
        errors, increments = baseline.errors(history), history[len(self.recent) :]
        missing = np.all(np.isnan(history[len(self.recent) - 1 :]), axis=1)
        outputs, alarmed_at, calm = self.outputs.copy(), self.alarmed_at, self.calm_samples
        statistic, alarms, rearmed, quiet = np.empty(len(errors)), [], [], []
        for offset, (after_gap, in_gap) in enumerate(pairwise(missing)):
            surprise = baseline.surprise(self.bank.advance(outputs, errors[offset]))
            statistic[offset] = surprise.max()
            if alarmed_at is not None:
                calm = 0 if statistic[offset] > self.calm_level else calm + int(not in_gap)
                if calm >= self.learning_samples:
                    alarmed_at = None
                    rearmed.append(self.samples + offset)
            elif statistic[offset] > self.threshold:
                alarmed_at, calm = self.samples + offset, 0
                channel = int(surprise.max(axis=0).argmax()) % len(self.last)
                alarms.append(Alarm(alarmed_at, channel))
                quiet.append(np.full_like(self.last, np.nan))  # no prediction spans an event
            elif not (in_gap and after_gap):  # a long gap must not push out what was learnt
                quiet.append(increments[offset])
        detector = replace(self, outputs=outputs, alarmed_at=alarmed_at, calm_samples=calm)
        watch = Watch(statistic, tuple(alarms), tuple(rearmed))
        return detector, watch, np.vstack([self.quiet, *quiet])

    def _learn(self) -> tuple["Detector", Watch]:
        stretch, nothing = self.learning_samples, Watch(np.empty(0), (), ())
        if self.alarmed_at is None:
            # The newest stretch waits a turn: an event may have begun in it, still unnoticed.
            healthy = self.quiet[: max(stretch, len(self.quiet) - stretch)]
            baseline = learn_baseline(healthy, len(self.recent), self.bank, self.resolution)
            outputs = self.outputs * (self.baseline.handover(baseline) if self.baseline else 0)
            return replace(self, baseline=baseline, outputs=outputs), nothing
        if self.samples - self.alarmed_at < STRETCHES_UNTIL_NORMAL * stretch:
            return self, nothing
        anew = replace(self, baseline=None, alarmed_at=None, quiet=self.quiet[:0])
        return anew, replace(nothing, rearmed=(self.samples - 1,))
