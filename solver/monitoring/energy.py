"""The motion in each band of frequencies, against what is usual for each channel.

The detector asks whether anything has changed. This asks whether an oscillation is large and lasts.
"""

from dataclasses import dataclass, replace

import numpy as np
from scipy.signal.windows import hann

from solver.arrays import Floats
from solver.oscillations.band_energy import BANDS
from solver.oscillations.cleaning import SPIKE, filled, without_spikes

Levels = tuple[float | None, ...]  # for each band, in times its usual RMS; None raises no alarm

# The slowest band has too few cycles in a window to tell an oscillation from a drift.
DEFAULT_LEVELS: Levels = (None, 6.0, 6.0, 6.0)
READINGS_PER_STRETCH = 2
READINGS_PER_WINDOW = 4
# One more than can share a sample, so that no single jolt lasts.
LASTING_READINGS = READINGS_PER_WINDOW + 1
STEADY = 0.6  # of its recent peak, below which an oscillation is ringing down
LEAST_PRESENT = 0.8  # of a window's samples
REMEMBERED_READINGS = 120
# In power. What is usual follows a larger rise only slowly, so growth does not pass for normal.
LARGEST_LESSON = 4.0
LINE_BINS = 2  # on each side of a spectral line, under Hann's window
LINE_SHARE = 0.5  # of its band's power


@dataclass(frozen=True)
class Reading:
    """Of the window that ends at `slot`, band by band, in the channel that stands out most."""

    slot: int
    ratios: tuple[float, ...]  # NaN where nothing is known
    channels: tuple[int, ...]
    sizes: tuple[float, ...]  # RMS, in the channel's unit


@dataclass(frozen=True)
class Swing:
    """An oscillation that has stayed above its band's level."""

    frequency_hz: float
    channel: int


@dataclass(frozen=True, eq=False, kw_only=True)
class Energy:
    step: float  # s
    hop: int  # samples from one reading to the next
    rows: Floats  # the latest window, or less
    usual: Floats  # (B, C), mean squares
    lessons: Floats  # (C,), the readings that it rests on
    recent: Floats  # (LASTING_READINGS, B), the latest ratios

    @classmethod
    def start(cls, channels: int, stretch: int, rate_hz: float) -> "Energy":
        return cls(
            step=1 / rate_hz,
            hop=stretch // READINGS_PER_STRETCH,
            rows=np.empty((0, channels)),
            usual=np.zeros((len(BANDS), channels)),
            lessons=np.zeros(channels),
            recent=np.zeros((LASTING_READINGS, len(BANDS))),
        )

    @property
    def window(self) -> int:
        return READINGS_PER_WINDOW * self.hop

    def restarted(self) -> "Energy":
        nothing = {name: 0 * getattr(self, name) for name in ("usual", "lessons", "recent")}
        return replace(self, rows=self.rows[:0], **nothing)

    def taking(self, values: Floats) -> "Energy":
        return replace(self, rows=np.vstack([self.rows, values])[-self.window :])

    def read(self, slot: int, is_calm: bool, noise: Floats) -> tuple["Energy", Reading | None]:
        """A channel's usual motion is never taken for less than its white `noise` (RMS) gives."""
        if len(self.rows) < self.window:
            return self, None
        is_present = np.isfinite(self.rows).mean(axis=0) >= LEAST_PRESENT
        within, spectra = self._spectra(self.rows)
        power = within @ spectra * is_present
        usual = np.maximum(self.usual, np.outer(within.mean(axis=1), noise**2))
        is_known = is_present & (self.lessons > 0) & (usual > 0)
        ratios = np.sqrt(np.divide(power, usual, out=np.zeros_like(power), where=is_known))
        bands, leaders = np.arange(len(BANDS)), ratios.argmax(axis=1)
        reading = Reading(
            slot,
            tuple(np.where(is_known.any(axis=1), ratios[bands, leaders], np.nan).tolist()),
            tuple(leaders.tolist()),
            tuple(np.sqrt(power[bands, leaders]).tolist()),
        )
        lessons = np.minimum(self.lessons + (is_present & is_calm), REMEMBERED_READINGS)
        lesson = np.where(self.lessons > 0, np.minimum(power, LARGEST_LESSON * usual), power)
        weight = (is_present & is_calm) / np.maximum(lessons, 1)
        recent = np.vstack([self.recent[1:], ratios[bands, leaders]])
        usual = self.usual + weight * (lesson - self.usual)
        return replace(self, usual=usual, lessons=lessons, recent=recent), reading

    def swing(self, reading: Reading, levels: Levels) -> Swing | None:
        """The strongest, by the latest reading."""
        for band in np.argsort(-self.recent[-1]):
            ratios, level, channel = self.recent[:, band], levels[band], reading.channels[band]
            is_lasting = level and ratios.min() > level and ratios[-1] > STEADY * ratios.max()
            if is_lasting and (hertz := self._line(channel, int(band))):
                return Swing(hertz, channel)
        return None

    def _spectra(self, rows: Floats) -> tuple[Floats, Floats]:
        """Which bins lie in each band, (B, bins), and the mean square in each bin, (bins, C)."""
        series = filled(rows)
        steps = abs(np.diff(series, axis=0))
        spiky = steps.max(axis=0) > SPIKE * steps.mean(axis=0)  # few are, and cleaning is slow
        series[:, spiky] = without_spikes(series[:, spiky])
        hertz = np.fft.rfftfreq(len(series), self.step)
        within = [(band.lowest_hz <= hertz) & (hertz < band.highest_hz) for band in BANDS]
        is_resolved = hertz < 0.999 * hertz[-1]  # half the sample rate has no phase
        return np.array(within, dtype=float) * is_resolved, _mean_squares(series.T).T

    def _line(self, channel: int, band: int) -> float | None:
        """The frequency of the band's one spectral line. None if its power is spread out."""
        within, spectra = self._spectra(self.rows[:, [channel]])
        inside = spectra[:, 0] * within[band]
        line = np.flatnonzero(abs(np.arange(len(inside)) - inside.argmax()) <= LINE_BINS)
        if inside[line].sum() <= LINE_SHARE * inside.sum():
            return None
        return float(np.average(line, weights=spectra[line, 0]) / (self.window * self.step))


def _mean_squares(series: Floats) -> Floats:
    """The periodogram of each row without its trend, in a fifth of the time that SciPy's takes."""
    count = series.shape[1]
    ramp, window = np.arange(count) - (count - 1) / 2, hann(count, sym=False)
    series = series - series.mean(axis=1, keepdims=True)
    series -= np.outer(series @ ramp / (ramp @ ramp), ramp)
    spectrum = np.fft.rfft(series * window)
    power = (spectrum.real**2 + spectrum.imag**2) / (count * window @ window)
    power[:, 1 : (count + 1) // 2] *= 2
    return power
