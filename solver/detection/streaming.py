"""The detector: samples in, alarms out, at constant memory and constant cost per sample.

It learns from the first stretch, and again from its latest quiet samples after each further
stretch. Everything happens at fixed sample counts, so the chunking of a stream changes nothing.
"""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import pairwise
from typing import Literal

import numpy as np

from solver.arrays import Complexes, Floats
from solver.detection import flaws, periodogram
from solver.detection.baseline import Baseline, learn_baseline
from solver.detection.filter_bank import FilterBank
from solver.detection.periodogram import Periodogram
from solver.detection.persistence import Persistence
from solver.detection.predictor import memory_for
from solver.detection.surge import Surge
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
VALUES_PER_LEARNING = 200_000  # in a stretch, above which a live stream skips some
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

    @classmethod
    def joined(cls, watches: Sequence["Watch"]) -> "Watch":
        return cls(
            np.concatenate([np.empty(0), *(watch.statistic for watch in watches)]),
            tuple(alarm for watch in watches for alarm in watch.alarms),
            tuple(sample for watch in watches for sample in watch.rearmed),
        )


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
    # A live stream is not cleaned beforehand, and may have a second event during the first.
    is_live: bool = False
    surge: Surge | None = None
    mean_ratio: Floats | None = None  # see `Persistence`
    tones: Periodogram | None = None
    uneasy_until: int = 0  # a stretch after the statistic was last above the calm level

    @classmethod
    def start(
        cls,
        channels: int,
        learning_samples: int,
        samples_per_false_alarm: float,
        resolution: Floats | float = 0.0,
        is_live: bool = False,
    ) -> "Detector":
        if learning_samples < FEWEST_LEARNING_SAMPLES:
            raise InputError(
                f"The healthy period has {learning_samples} samples, too few to learn from.",
                remedy=f"Give at least {FEWEST_LEARNING_SAMPLES}.",
            )
        bank = FilterBank.for_learning(learning_samples)
        bank = bank.reaching_lower() if is_live else bank
        looks = 2 * channels * bank.looks_per_sample
        if is_live:
            looks += channels * periodogram.looks_per_sample(learning_samples)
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
            is_live=is_live,
        )

    @property
    def status(self) -> Literal["learning", "watching", "alarm"]:
        if self.baseline is None or not self.baseline.freedom.any():
            return "learning"
        return "watching" if self.alarmed_at is None else "alarm"

    def feed(self, values: Floats) -> tuple["Detector", Watch]:
        """Take the next evenly spaced samples (T, C), with NaN for those that are missing."""
        detector, watches = self, []
        while len(values):
            due = detector._samples_until_learning()
            detector, watch = detector._take(values[:due])
            watches.append(watch)
            values, is_due = values[due:], len(values) >= due
            if is_due:
                detector, watch = detector._learn()
                watches.append(watch)
        return detector, Watch.joined(watches)

    def forgetting(self, channels: list[int], resolution: Floats) -> "Detector":
        """As if these channels' latest samples had been missing, and no finer than `resolution`."""
        last, recent = self.last.copy(), self.recent.copy()
        last[channels] = recent[:, channels] = np.nan
        is_kept = ~np.isin(np.arange(2 * len(last)) % len(last), channels)
        return replace(
            self,
            last=last,
            recent=recent,
            outputs=self.outputs * is_kept,
            mean_ratio=None if self.mean_ratio is None else self.mean_ratio * is_kept,
            tones=self.tones and self.tones.keeping(is_kept[: len(last)]),
            resolution=np.maximum(self.resolution, resolution),
            baseline=self.baseline and self.baseline.no_finer_than(resolution, self.bank),
        )

    def unsettled(self) -> "Detector":
        """In an event that something else has seen: it stops learning, and its calm starts anew."""
        alarmed_at = self.samples - 1 if self.alarmed_at is None else self.alarmed_at
        surge = self.surge or Surge.start(self.outputs.shape)
        return replace(self, alarmed_at=alarmed_at, calm_samples=0, surge=surge)

    def _samples_until_learning(self) -> int:
        """A threshold is only as sharp as its baseline is sure, so a young monitor learns often.

        One with very many channels learns seldom, since that is most of its work.
        """
        stretch, done = self.learning_samples, self.samples % self.learning_samples
        if not self.is_live or self.baseline is None:
            return stretch - done
        turns = min(-(-stretch * len(self.last) // VALUES_PER_LEARNING), REMEMBERED_STRETCHES)
        if self.samples >= REMEMBERED_STRETCHES * stretch:
            return turns * stretch - self.samples % (turns * stretch)
        return (stretch // 2 if turns == 1 and done < stretch // 2 else stretch) - done

    def _take(self, values: Floats) -> tuple["Detector", Watch]:
        increments = np.diff(values, axis=0, prepend=self.last[None])
        history = np.vstack([self.recent, increments])
        if self.baseline is None:
            detector, watch = self, Watch(np.full(len(values), np.nan), (), ())
            quiet = increments
        else:
            detector, watch, quiet = self._watch(history, self.baseline)
        # These are most of the state, which a live stream saves often. Seven digits are plenty.
        quiet = np.vstack([self.quiet, quiet], dtype=np.float32 if self.is_live else float)
        high = np.flatnonzero(watch.statistic > self.calm_level)
        if len(high):
            detector = replace(
                detector, uneasy_until=self.samples + int(high[-1]) + self.learning_samples
            )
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
        surge, persistence = self.surge, Persistence(self.bank, baseline, self.learning_samples)
        mean = np.zeros(outputs[persistence.filters].shape)
        mean += 0 if self.mean_ratio is None else self.mean_ratio
        tones, tonal = self._tones(errors, baseline)
        for offset, (after_gap, in_gap) in enumerate(pairwise(missing)):
            power = self.bank.advance(outputs, errors[offset])
            surprise = baseline.surprise(power)
            if self.is_live:
                slow = persistence.filters
                surprise[slow] = np.maximum(surprise[slow], persistence.advance(mean, power))
                surprise[0] = np.maximum(surprise[0], tonal[offset])
            statistic[offset] = news = surprise.max()
            if alarmed_at is not None:
                calm = 0 if statistic[offset] > self.calm_level else calm + int(not in_gap)
                if surge:
                    ratio = power / baseline.power * (baseline.freedom > 0)
                    surprise *= surge.leaps(ratio)
                    # An event has patterns of its own, and a dropout changes what is left of them.
                    surprise[:, len(self.last) :] = 0
                    surge = surge.after(ratio, errors[offset] != 0, self.learning_samples)
                news = surprise.max() if surge else 0.0
            if news > self.threshold:
                alarmed_at, calm = self.samples + offset, 0
                surge = Surge.start(power.shape) if self.is_live else None
                channel = int(surprise.max(axis=0).argmax()) % len(self.last)
                alarms.append(Alarm(alarmed_at, channel))
                quiet.append(np.full_like(self.last, np.nan))  # no prediction spans an event
            elif alarmed_at is None:
                if not (in_gap and after_gap):  # a long gap must not push out what was learnt
                    quiet.append(increments[offset])
            elif calm >= self.learning_samples:
                alarmed_at = surge = None
                rearmed.append(self.samples + offset)
        detector = replace(self, outputs=outputs, alarmed_at=alarmed_at, calm_samples=calm)
        if self.is_live:
            detector = replace(detector, surge=surge, mean_ratio=mean, tones=tones)
        watch = Watch(statistic, tuple(alarms), tuple(rearmed))
        return detector, watch, np.reshape(quiet, (-1, len(self.last)))

    def _tones(self, errors: Floats, baseline: Baseline) -> tuple[Periodogram | None, Floats]:
        """And its surprise (T, 2C). Ambient swings hide a tone in all but the contrasts."""
        surprise, contrasts = np.zeros(errors.shape), slice(len(self.last), None)
        if baseline.colour is None:
            return None, surprise
        tones = self.tones or Periodogram.start(self.learning_samples, len(self.last))
        standard = errors[:, contrasts] / np.sqrt(baseline.power[0, contrasts])
        tones, surprise[:, contrasts] = tones.feed(standard, self.samples, baseline.colour)
        return tones, surprise

    def _learn(self) -> tuple["Detector", Watch]:
        stretch, nothing = self.learning_samples, Watch(np.empty(0), (), ())
        # A gentle onset must not be learnt in a hurry.
        is_hurried = self.is_live and self.samples > self.uneasy_until
        if self.samples % stretch and not is_hurried:
            return self, nothing
        if self.alarmed_at is None:
            # The newest samples wait a turn: an event may have begun in them, still unnoticed.
            trusted = len(self.quiet) - (stretch // 2 if is_hurried else stretch)
            healthy = self.quiet[: np.clip(trusted, stretch, REMEMBERED_STRETCHES * stretch)]
            baseline, resolution = self._baseline_of(healthy.astype(float, copy=False))
            outputs = self.outputs * (self.baseline.handover(baseline) if self.baseline else 0)
            return replace(self, baseline=baseline, outputs=outputs, resolution=resolution), nothing
        if self.samples - self.alarmed_at < STRETCHES_UNTIL_NORMAL * stretch:
            return self, nothing
        anew = replace(self, baseline=None, alarmed_at=None, surge=None, quiet=self.quiet[:0])
        anew = replace(anew, mean_ratio=None, tones=None)
        return anew, replace(nothing, rearmed=(self.samples - 1,))

    def _baseline_of(self, healthy: Floats) -> tuple[Baseline, Floats]:
        """And the resolution from now on: a finer step shows that it was taken too coarse."""
        memory = len(self.recent)
        if not self.is_live:
            return learn_baseline(healthy, memory, self.bank, self.resolution), self.resolution
        finest = np.min(abs(healthy), axis=0, where=abs(healthy) > 0, initial=np.inf)
        resolution = np.clip(finest / 2, SMALLEST_RESOLUTION, self.resolution)
        healthy = flaws.without_glitches(healthy)
        floor = np.maximum(resolution, flaws.quantum(healthy) / 2)
        window = periodogram.window_for(self.learning_samples)
        baseline = learn_baseline(healthy, memory, self.bank, floor, is_live=True, window=window)
        freedom = flaws.heavy_tailed(baseline.freedom, self.bank)
        return replace(baseline, freedom=freedom), resolution
