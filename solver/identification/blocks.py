"""Cutting a record into windows of bounded size, so that cost grows only linearly with length."""

from dataclasses import dataclass

import numpy as np

from solver.arrays import Floats
from solver.dynamics.model import Model
from solver.identification.gaps import SHORTEST_STRETCH, Usable
from solver.identification.transients import end_of_jolt
from solver.identification.window import Window
from solver.record import Record

MOST_BINS = 800
MOST_SOURCES = 6
OVERLAP = 0.2
SETTLING_SHARE = 0.05  # of the time after a jolt, left for its worst to pass


@dataclass(frozen=True, eq=False)
class Block:
    samples: slice
    window: Window
    most_sources: int = MOST_SOURCES


def cut_into_blocks(model: Model, record: Record, usable: Usable, healthy: int) -> list[Block]:
    """`healthy` counts the record's healthy samples; those long before its end are of no use."""
    channels = tuple(record.channels[c] for c in usable.kept)
    values = usable.values[:, usable.kept]
    history = _latest_whole(values, usable, healthy)

    def window(samples: slice, longest: int) -> Window:
        return Window(record.times[samples], values[samples], channels, history[-longest:])

    blocks = []
    for stretch in usable.stretches:
        length = stretch.stop - stretch.start
        top = window(stretch, 1).band(model.valid_below_hz)[-1]
        longest = max(int(MOST_BINS / top * length), 4 * SHORTEST_STRETCH)
        start = stretch.start if length <= longest else max(stretch.start, healthy - longest // 3)
        if stretch.stop > healthy and stretch.stop - start >= SHORTEST_STRETCH:
            for whole in _overlapping(start, stretch.stop, longest):
                *jolt, rest = _parted_at_jolt(whole, window(whole, longest))
                # Further sources beside a jolt would only be its nonlinearity.
                blocks += [Block(samples, window(samples, longest), 1) for samples in jolt]
                blocks.append(Block(rest, window(rest, longest)))
    return blocks


def _parted_at_jolt(samples: slice, window: Window) -> list[slice]:
    if (end := end_of_jolt(window)) is None:
        return [samples]
    pause = int(SETTLING_SHARE * (len(window.times) - end))
    first, second = samples.start + end + 2 * pause, samples.start + end + pause
    parts = [slice(samples.start, first), slice(second, samples.stop)]
    return parts if all(p.stop - p.start >= SHORTEST_STRETCH for p in parts) else [samples]


def _overlapping(start: int, stop: int, longest: int) -> list[slice]:
    count = max(int(np.ceil(((stop - start) / longest - OVERLAP) / (1 - OVERLAP))), 1)
    length = int(np.ceil((stop - start) / (count - (count - 1) * OVERLAP)))
    firsts = np.linspace(start, stop - length, count).round().astype(int)
    return [slice(int(first), int(first) + length) for first in firsts]


def _latest_whole(values: Floats, usable: Usable, healthy: int) -> Floats:
    pieces = [values[s.start : min(s.stop, healthy)] for s in usable.stretches]
    return max(reversed(pieces), key=len)
