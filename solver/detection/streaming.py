"""The detector: samples in, alarms out, at constant memory and constant cost per sample.

It learns from the first stretch, and again from its latest quiet samples after each further
stretch. Everything happens at fixed sample counts, so the chunking of a stream changes nothing.
"""

from dataclasses import dataclass, replace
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
    resolution: Floats  # (C,), changes too small to mean anything
    bank: FilterBank
    last: Floats  # (C,), the latest sample
    recent: Floats  # (memory, C), the latest increments
    quiet: Floats  # the latest increments outside events, to learn from
    outputs: Complexes  # (F, 2C), of the filters
    baseline: Baseline | None = None
    samples: int = 0
    alarmed_at: int | None = None  # set during an event
    last_excess: int = 0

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
        looks = samples_per_false_alarm * 2 * channels * bank.looks_per_sample
        return cls(
            learning_samples=learning_samples,
            threshold=float(np.log10(looks)),
            resolution=np.maximum(resolution, np.full(channels, SMALLEST_RESOLUTION)),
            bank=bank,
            last=np.full(channels, np.nan),
            recent=np.full((memory_for(learning_samples), channels), np.nan),
            quiet=np.empty((0, channels)),
            outputs=np.zeros((len(bank.poles), 2 * channels), dtype=complex),
        )

    @property
    def status(self) -> Literal["learning", "watching", "alarm"]:
        if self.baseline is None:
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
                detector = detector._learn()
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
        errors = baseline.errors(history)
        outputs, alarmed_at, last_excess = self.outputs.copy(), self.alarmed_at, self.last_excess
        statistic, alarms, rearmed = np.empty(len(errors)), [], []
        quiet = list(self.quiet)
        for offset, increments in enumerate(history[len(self.recent) :]):
            sample = self.samples + offset
            surprise = baseline.surprise(self.bank.advance(outputs, errors[offset]))
            statistic[offset] = surprise.max()
            if statistic[offset] > self.threshold:
                last_excess = sample
                if alarmed_at is None:
                    alarmed_at = sample
                    channel = int(surprise.max(axis=0).argmax()) % len(increments)
                    alarms.append(Alarm(sample, channel))
                    quiet.append(np.full_like(increments, np.nan))  # no prediction spans an event
            elif alarmed_at is None:
                quiet.append(increments)
            elif sample - last_excess >= self.learning_samples:
                alarmed_at = None
                rearmed.append(sample)
        detector = replace(self, outputs=outputs, alarmed_at=alarmed_at, last_excess=last_excess)
        return detector, Watch(statistic, tuple(alarms), tuple(rearmed)), np.array(quiet)

    def _learn(self) -> "Detector":
        stretch = self.learning_samples
        if self.alarmed_at is None:
            # The newest stretch waits a turn: an event may have begun in it, still unnoticed.
            healthy = self.quiet[: max(stretch, len(self.quiet) - stretch)]
            baseline = learn_baseline(healthy, len(self.recent), self.bank, self.resolution)
            return replace(self, baseline=baseline)
        if self.samples - self.alarmed_at < STRETCHES_UNTIL_NORMAL * stretch:
            return self
        return replace(
            self, baseline=None, alarmed_at=None, quiet=self.quiet[:0], outputs=0 * self.outputs
        )
