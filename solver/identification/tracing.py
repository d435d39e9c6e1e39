"""Sources followed through a whole record, block by block."""

from dataclasses import dataclass, field

import numpy as np

from solver.arrays import Floats
from solver.dynamics.model import Model
from solver.identification.blocks import Block
from solver.identification.character import rise
from solver.identification.explanation import Explanation
from solver.identification.fourier import synthesise
from solver.identification.localisation import Sighting, merged, sight
from solver.identification.posterior import Location
from solver.identification.reconstruction import reconstruct, rivals, waveform_problem
from solver.options import Progress
from solver.record import Channel

MOST_CANDIDATES = 5


@dataclass(frozen=True, eq=False)
class Trace:
    """One source. The first axis of a series is its candidates', the winner first."""

    location: Location
    waveforms: Floats  # (candidates, T), NaN outside the blocks
    deviation: Floats  # (T,)
    unexplained: list[list[float]] = field(default_factory=list)  # per block and candidate
    changes: list[Floats] = field(default_factory=list)  # per candidate, if one block holds all


@dataclass(frozen=True, eq=False)
class Tracing:
    traces: tuple[Trace, ...]
    first: Explanation  # of the first block
    unexplained: float
    is_guess: bool
    faulty: tuple[Channel, ...]

    @property
    def waveforms(self) -> dict[int, Floats]:
        """The winners', by the model's input."""
        return {trace.location.input: trace.waveforms[0] for trace in self.traces}


def trace_sources(
    model: Model,
    blocks: list[Block],
    times: Floats,
    earliest: float,
    alarm: int | None,
    false_alarm_rate: float,
    progress: Progress,
) -> Tracing:
    """`earliest` is the end of the healthy period, or −∞ where there is none."""
    sightings: list[Sighting] = []
    for index, block in enumerate(blocks):
        progress(0.1 + 0.5 * index / len(blocks), "Locating the sources")
        # An alarm asks for a source once, in the last block that holds it.
        later = blocks[index + 1].samples.start if index + 1 < len(blocks) else len(times)
        alarmed = alarm is not None and block.samples.start <= alarm < later
        sightings.append(sight(model, block, false_alarm_rate / len(blocks), alarmed))
    is_guess = all(sighting.is_guess for sighting in sightings if sighting.locations)
    sources = merged([s.locations if is_guess or not s.is_guess else () for s in sightings])
    traces = [_blank(location, times) for _, location in sources]

    first = sightings[0].explanation
    for index, (block, sighting) in enumerate(zip(blocks, sightings, strict=True)):
        progress(0.6 + 0.3 * index / len(blocks), "Reconstructing the waveforms")
        begun = [
            t
            for t, (since, _) in zip(traces, sources, strict=True)
            if _acts(t, since, index, block)
        ]
        if begun:
            explanation = _extend(begun, block, sighting, earliest, len(blocks) == 1)
            first = first if index else explanation
    for trace in traces:
        trace.waveforms[:, times <= earliest] = trace.deviation[times <= earliest] = 0
    # A lesser source whose waveform never leaves its own band was noise after all.
    traces[1:] = [trace for trace in traces[1:] if rise(trace.waveforms[0], trace.deviation)]
    return Tracing(
        traces=tuple(traces),
        first=first,
        unexplained=traces[0].location.unexplained if traces else 0.0,
        is_guess=is_guess and bool(traces),
        faulty=tuple(dict.fromkeys(channel for s in sightings for channel in s.faulty)),
    )


def _acts(trace: Trace, since: int, index: int, block: Block) -> bool:
    """Whether to reconstruct a source in this block. Where it is known to rest, that is noted.

    It may begin near the end of the block before the first that shows it, unless a jolt hides it.
    """
    if index != since if trace.location.is_jolt else index < since - 1:
        unknown = block.samples.start + np.flatnonzero(np.isnan(trace.deviation[block.samples]))
        trace.waveforms[:, unknown] = trace.deviation[unknown] = 0
        return False
    return since <= index or not block.is_jolt


def _blank(location: Location, times: Floats) -> Trace:
    count = min(len(location.inputs), MOST_CANDIDATES)
    return Trace(location, np.full((count, len(times)), np.nan), np.full(len(times), np.nan))


def _extend(
    traces: list[Trace], block: Block, sighting: Sighting, earliest: float, is_whole: bool
) -> Explanation:
    """Reconstruct these sources over one more block."""
    candidates = [trace.location.inputs[: len(trace.waveforms)] for trace in traces]
    winners = [*(trace.location.input for trace in traces), *sighting.background]
    inputs = np.unique(np.concatenate([winners, *candidates]))
    sound = np.flatnonzero([channel not in sighting.faulty for channel in block.window.channels])
    lowest = 1 if block.bins is None else int(block.bins[0]) // 2
    window = block.window.of_channels(sound)
    problem = waveform_problem(sighting.explanation, window, inputs, lowest)
    powers = [sighting.explanation.powers_at(one, problem.frequencies_hz) for one in winners]
    places = tuple(inputs.searchsorted(winners).tolist())
    explanation = Explanation.with_sources(problem, places, np.transpose(powers))
    for slot, (trace, tried) in enumerate(zip(traces, candidates, strict=True)):
        waveform = reconstruct(explanation, slot, earliest)
        others = rivals(explanation, slot, inputs.searchsorted(tried), waveform)
        _join(trace, block.samples, np.array([r.waveform for r in others]), waveform.deviation)
        trace.unexplained.append([rival.unexplained for rival in others])
        if is_whole and problem.window.channels == block.window.channels:
            padded = (np.pad(rival.change, ((problem.bins[0], 0), (0, 0))) for rival in others)
            trace.changes.extend(synthesise(change, len(block.window.times)) for change in padded)
    problem.responses.let_go()
    return explanation


def _join(trace: Trace, samples: slice, waveforms: Floats, deviation: Floats) -> None:
    """Take over at the middle of the overlap, at the level that the earlier block had there."""
    overlap = int(np.isfinite(trace.deviation[samples]).sum())
    middle = slice(overlap // 4, overlap - overlap // 4)
    if overlap:
        step = trace.waveforms[:, samples][:, middle] - waveforms[:, middle]
        waveforms = waveforms + step.mean(axis=1, keepdims=True)
    trace.waveforms[:, samples][:, overlap // 2 :] = waveforms[:, overlap // 2 :]
    trace.deviation[samples][overlap // 2 :] = deviation[overlap // 2 :]
