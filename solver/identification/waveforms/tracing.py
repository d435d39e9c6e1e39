"""The located sources' waveforms through a whole record, block by block."""

from dataclasses import dataclass, field

import numpy as np

from solver.arrays import Floats, Ints
from solver.identification.confidence.posterior import Location
from solver.identification.likelihood.columns import unit
from solver.identification.likelihood.hypothesis import SourceHypothesis
from solver.identification.likelihood.problem import FitProblem
from solver.identification.preparation.fourier import synthesise
from solver.identification.preparation.selection import band, in_turn
from solver.identification.preparation.signals import FitSignals
from solver.identification.preparation.spectra import series_spectra
from solver.identification.preparation.windows import RISE_SHARE, Window
from solver.identification.waveforms.blocks import cut_into_blocks
from solver.identification.waveforms.character import rise
from solver.identification.waveforms.reconstruction import reconstruct, rivals

MOST_CANDIDATES = 5
# A waveform needs every bin of its band, so it makes do with the channels that hear it best.
MOST_CHANNELS = 14
# The band may be cut where this share of a waveform's energy lies beyond …
NEGLIGIBLE_TAIL = 1e-3
TOLERABLE_TAIL, MOST_WORK = 1e-2, 1.5e6  # … or this, in a block of over so many states times bins
AMPLE_BINS = 200  # a small model's is not cut below this
AMPLE_WORK = 3e5  # states times bins


@dataclass(frozen=True, eq=False)
class Trace:
    """One source. The first axis of a series is its candidates', the winner first."""

    location: Location
    waveforms: Floats  # (candidates, T), NaN outside the blocks
    deviation: Floats  # (T,)
    # (T, C) for each candidate: its fit less the winner's. Only where one block holds everything.
    changes: list[Floats] = field(default_factory=list)


@dataclass(frozen=True, eq=False)
class Tracing:
    traces: tuple[Trace, ...]
    first: SourceHypothesis  # of the first block

    @property
    def waveforms(self) -> dict[int, Floats]:
        """The winners', by the model's input."""
        return {trace.location.input: trace.waveforms[0] for trace in self.traces}


def trace_sources(
    located: SourceHypothesis, locations: list[Location], signals: FitSignals
) -> Tracing:
    if not locations:
        return Tracing((), located)
    model, times = located.problem.model, signals.times
    if len(signals.channels) > MOST_CHANNELS:
        signals = signals.of_channels(np.sort(_most_telling(located, signals)[:MOST_CHANNELS]))
    traces = tuple(_blank(location, times) for location in locations)
    winners = [location.input for location in locations]
    # A second kind of force at a winner's node is not reported, but must not pass for noise.
    acting = winners + _second_kinds(located, winners)
    tried = [trace.location.inputs[: len(trace.waveforms)] for trace in traces]
    inputs = np.unique(np.concatenate([acting, *tried]))

    top_hz, first = _top_frequency(located, NEGLIGIBLE_TAIL), None
    tolerable_hz = _top_frequency(located, TOLERABLE_TAIL)
    blocks = cut_into_blocks(signals, top_hz)
    for block in blocks:
        window = Window.symmetric(signals, block, RISE_SHARE)
        count = _bin_count(model.size, tolerable_hz * window.duration, top_hz * window.duration)
        spectra = series_spectra(signals, block, band(window, model.valid_below_hz)[:count])
        problem = FitProblem.pose(model, spectra, inputs, acting)
        hypothesis = SourceHypothesis.fitted(problem, problem.known_places)
        first = first or hypothesis
        for slot, trace in enumerate(traces):
            _extend(trace, hypothesis, slot, inputs.searchsorted(tried[slot]), len(blocks) == 1)
    for trace in traces:
        trace.waveforms[:, : signals.healthy_samples] = 0
        trace.deviation[: signals.healthy_samples] = 0
    # A lesser source whose waveform never leaves its own band was noise after all.
    lesser = [trace for trace in traces[1:] if rise(trace.waveforms[0], trace.deviation)]
    return Tracing((traces[0], *lesser), first or located)


def _bin_count(states: int, tolerable: float, wanted: float) -> int:
    affordable = np.ceil(np.clip(MOST_WORK / states, tolerable, wanted))
    return int(max(affordable, np.clip(AMPLE_WORK / states, 24, AMPLE_BINS)))


def _second_kinds(located: SourceHypothesis, winners: list[int]) -> list[int]:
    """A node keeps as many kinds as were found there. With more, the waveforms are arbitrary."""
    nodes, kinds = located.problem.model.input_nodes, []
    found = located.problem.responses.inputs[list(located.places)]
    for node in np.unique(nodes[found]):
        there = found[nodes[found] == node].tolist()
        spare = len(there) - (node in nodes[winners]) if len(there) > 1 else 0
        kinds += [one for one in reversed(there) if one not in winners][:spare]
    return kinds


def _blank(location: Location, times: Floats) -> Trace:
    count = min(len(location.inputs), MOST_CANDIDATES)
    return Trace(location, np.full((count, len(times)), np.nan), np.full(len(times), np.nan))


def _extend(
    trace: Trace, hypothesis: SourceHypothesis, slot: int, places: Ints, is_whole: bool
) -> None:
    """Take over at the middle of the overlap, at the level that the earlier block had there."""
    signals, block = hypothesis.problem.signals, hypothesis.problem.spectra.period
    winner = reconstruct(hypothesis, slot)
    tried = rivals(hypothesis, slot, places, winner)
    waveforms = np.array([rival.waveform for rival in tried])
    overlap = int(np.isfinite(trace.deviation[block]).sum())
    if overlap:
        middle = slice(overlap // 4, overlap - overlap // 4)
        step = trace.waveforms[:, block][:, middle] - waveforms[:, middle]
        waveforms += step.mean(axis=1, keepdims=True)
    trace.waveforms[:, block][:, overlap // 2 :] = waveforms[:, overlap // 2 :]
    trace.deviation[block][overlap // 2 :] = winner.deviation[overlap // 2 :]
    if is_whole:
        for rival in tried:
            change = synthesise(np.pad(rival.change, ((1, 0), (0, 0))), block.stop - block.start)
            trace.changes.append(change @ signals.contrasts * signals.scales)


def _most_telling(located: SourceHypothesis, signals: FitSignals) -> Ints:
    """The channels, in turn those that hear each source best."""
    heard = located.problem.signals
    power = abs(located.effects @ heard.contrasts * heard.scales) ** 2 / heard.sensor_variance
    shares = (
        abs(unit(np.sqrt(power).swapaxes(1, 2))) ** 2 * np.log1p(power.sum(axis=2))[:, None]
    ).sum(axis=2)
    positions = np.array([signals.channels.index(channel) for channel in heard.channels])
    return positions[in_turn([np.argsort(-share) for share in shares])]


def _top_frequency(located: SourceHypothesis, tail: float) -> float:
    spectra = located.problem.spectra
    order = np.argsort(spectra.frequencies_hz)
    hertz = spectra.frequencies_hz[order]
    widths = np.gradient(hertz)[:, None] if len(hertz) > 1 else 1
    energy = np.cumsum(abs(located.forces[order]) ** 2 * widths, axis=0)
    last = (energy >= (1 - tail) * energy[-1]).argmax(axis=0).max()
    return 1.25 * float(hertz[last])
