"""A disturbance's effect in the frequency domain, and how well one free waveform explains it.

The residuals are weighted by `e^(−σt)` from before the onset, so that their transform at
`s = σ + iω` is `h(s)·u(s)` for a source with the response `h`, whatever follows the window.
"""

from dataclasses import dataclass, replace

import numpy as np
from scipy.ndimage import uniform_filter1d

from solver.arrays import Complexes, Floats, Ints
from solver.dynamics import Model
from solver.dynamics.response import responses as responses_of
from solver.result import Result, Source

DECAY = 6.0  # σ times the window's length
MODEL_ERROR = 0.05  # of the signal at each frequency
MOST_FREQUENCIES = 80
SEEN = 4.0  # power over the noise's: a waveform is cut off where its spectrum falls below this
FEWEST_SAMPLES = 16


@dataclass(frozen=True, eq=False)
class Spectra:
    """Whitened, so that noise and `MODEL_ERROR` together have unit variance."""

    s: Complexes  # (F,)
    data: Complexes  # (F, C)
    responses: Complexes  # (F, C, N), to each node's input; zero where it has none
    start: int  # the window's first sample
    length: int

    @classmethod
    def of(cls, result: Result, model: Model, begin: float, duration: float) -> "Spectra | None":
        """None without a quiet stretch before `begin`, or with too few sensors to locate."""
        times, step = result.times, float(result.times[1] - result.times[0])
        start = int(np.searchsorted(times, begin))
        length = min(round(duration / step), len(times) - start)
        used = np.flatnonzero(
            np.isfinite(result.residuals[start : start + length]).mean(axis=0) > 0.8
        )
        if start < FEWEST_SAMPLES // 2 or length < FEWEST_SAMPLES or len(used) < 2:
            return None
        samples = np.arange(len(times))
        series = np.transpose(
            [
                np.interp(samples, samples[np.isfinite(one)], one[np.isfinite(one)])
                for one in result.residuals.T[used]
            ]
        )
        quiet, window = series[max(start - length, 0) : start], series[start : start + length]
        noise = np.maximum(quiet.std(axis=0), 1e-6 * abs(window).max() + 1e-300)
        weights = np.exp(-DECAY * np.arange(length) / length)
        frequencies = np.fft.rfftfreq(length, step)[: min(MOST_FREQUENCIES, length // 4)]
        frequencies = frequencies[frequencies <= model.valid_below_hz]
        s = np.asarray(DECAY / (length * step) + 2j * np.pi * frequencies, dtype=complex)
        data = np.fft.rfft((window - quiet.mean(axis=0)) * weights[:, None] / noise, axis=0)[
            : len(s)
        ]
        # What the window cuts off is a step at its end, as far as the weights leave any of it.
        cut_off = (
            np.mean((window[-length // 4 :] / noise) ** 2) * abs(2 * weights[-1] / (s * step)) ** 2
        )
        variances = (weights**2).sum() + cut_off + MODEL_ERROR**2 * (abs(data) ** 2).mean(axis=1)

        readout = model.readout([result.channels[at] for at in used])
        responses = np.zeros((len(s), len(used), model.network.size), dtype=complex)
        responses[..., model.input_nodes] = responses_of(model, readout, s, model.inputs)
        deviations = np.sqrt(variances)[:, None]
        whitened = responses / (deviations * noise)[..., None]
        return cls(s, data / deviations, whitened, start, length)

    @property
    def freedom(self) -> int:
        """The misfit that noise and model error leave after one source."""
        return len(self.s) * (self.data.shape[1] - 1)

    @property
    def energy(self) -> float:
        return float((abs(self.data) ** 2).sum())

    def misfits(self, columns: Complexes) -> Floats:
        """(K,): what is left of the data after the best waveform on each of (F, C, K) columns."""
        along = abs(np.einsum("fck,fc->fk", columns.conj(), self.data)) ** 2
        return self.energy - (along / ((abs(columns) ** 2).sum(axis=1) + 1e-300)).sum(axis=0)

    def joint_misfit(self, nodes: Ints) -> float:
        """What free waveforms at all these nodes leave, scaled to the freedom that one leaves."""
        spare = self.data.shape[1] - len(nodes)
        if spare < 1:
            return np.inf
        basis = np.linalg.qr(self.responses[..., nodes])[0]
        along = np.einsum("fck,fc->fk", basis.conj(), self.data)
        return float(self.energy - (abs(along) ** 2).sum()) * (self.data.shape[1] - 1) / spare

    def step_misfits(self, columns: Complexes) -> Floats:
        """(K,): what is left besides `misfits` if the waveform must rise once and then hold."""
        s, duration = self.s[:, None, None], DECAY / self.s[0].real
        onsets = duration * np.linspace(-0.5, 0.25, 4 * len(self.s))[:, None]
        rises = duration / len(self.s) * np.array([0.25, 1, 2, 4, 8])
        steps = (np.exp(-s * onsets) * -np.expm1(-s * rises) / s**2).reshape(len(self.s), -1)
        along, weights = (
            np.einsum("fck,fc->kf", columns, self.data.conj()),
            (abs(columns) ** 2).sum(axis=1).T,
        )
        gains = (along @ steps).real.clip(0) ** 2 / (weights @ abs(steps) ** 2 + 1e-300)
        return (abs(along) ** 2 / (weights + 1e-300)).sum(axis=1) - gains.max(axis=1)

    def is_explained(self, misfit: float, share: float) -> bool:
        """Whether a misfit is at most this share of what the data hold beyond their noise."""
        return bool(misfit - self.freedom < share * (self.energy - self.freedom))

    def waveform(self, column: Complexes, samples: int) -> Floats:
        """(T,): the best waveform on one (F, C) column. It may begin before the window, which
        opens when the sensors first see it. It is NaN from the window's middle, where undoing the
        weights would blow up the noise."""
        along, weights = (column.conj() * self.data).sum(axis=1), (abs(column) ** 2).sum(axis=1)
        is_seen = np.minimum.accumulate(uniform_filter1d(abs(along) ** 2 / weights, 5) > SEEN)
        spectrum = along / weights * is_seen
        taper = np.cos(np.pi / 2 * np.arange(len(self.s)) / len(self.s)) ** 2
        lags = np.arange(-min(self.start, self.length // 4), self.length // 2)
        weighted = np.fft.irfft(spectrum * taper, self.length)[lags]
        values = np.where(np.arange(samples) < self.start, 0.0, np.nan)
        values[self.start + lags] = weighted * np.exp(DECAY * lags / self.length)
        return values

    def log_likelihoods(self, misfits: Floats) -> Floats:
        """With the scale of the errors taken from the best fit. Neighbouring frequencies share
        their errors, so only one in `DECAY` counts."""
        return -self.freedom / DECAY * np.log(misfits.clip(1e-12 * self.energy))


def with_only(result: Result, source: Source) -> Result:
    """One source explains the record: it replaces the fit's, and the doubts about them."""
    notes = tuple(note for note in result.warnings if note not in result.doubts)
    return replace(result, sources=(source,), explained=True, doubts=(), warnings=notes)
