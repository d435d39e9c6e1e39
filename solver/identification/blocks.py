"""Cutting a record into windows of bounded size, so that cost grows only linearly with length."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial

import numpy as np

from solver.arrays import Floats, Ints
from solver.dynamics.model import Model
from solver.identification.gaps import SHORTEST_STRETCH, Usable
from solver.identification.transients import end_of_jolt, line_bins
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
    is_jolt: bool = False
    bins: Ints | None = None  # where to look, if not over the whole band

    @property
    def most_sources(self) -> int:
        """Further sources beside a jolt would only be its nonlinearity."""
        return 1 if self.is_jolt else MOST_SOURCES


def cut_into_blocks(model: Model, record: Record, usable: Usable, healthy: int) -> list[Block]:
    """`healthy` counts the record's healthy samples; those long before its end are of no use."""
    channels = tuple(record.channels[c] for c in usable.kept)
    values = usable.values[:, usable.kept]
    history = _latest_whole(values, usable, healthy)

    def window(samples: slice, longest: int) -> Window:
        inside = int(np.clip(healthy, samples.start, samples.stop)) - samples.start
        return Window(record.times[samples], values[samples], channels, history[-longest:], inside)

    blocks = []
    for stretch in usable.stretches:
        length = stretch.stop - stretch.start
        top = window(stretch, 1).band(model.valid_below_hz)[-1]
        longest = max(int(MOST_BINS / top * length), 4 * SHORTEST_STRETCH)
        start = stretch.start if length <= longest else max(stretch.start, healthy - longest // 3)
        if stretch.stop - max(start, healthy) >= SHORTEST_STRETCH // 2:
            for whole in _overlapping(start, stretch.stop, longest):
                blocks += _parted_at_jolt(whole, partial(window, longest=longest), healthy)
    return blocks


def _parted_at_jolt(
    samples: slice, window_of: Callable[[slice], Window], healthy: int
) -> list[Block]:
    whole = Block(samples, window_of(samples))
    end = end_of_jolt(whole.window)
    if end is None or samples.start + end <= healthy:
        return [whole]
    pause = int(SETTLING_SHARE * (len(whole.window.times) - end))
    jolt = slice(samples.start, samples.start + end + 2 * pause)
    rest = slice(jolt.stop - pause, samples.stop)
    if min(jolt.stop - jolt.start, rest.stop - rest.start) < SHORTEST_STRETCH:
        return [whole]
    # The jolt's ringdown fills the other bins, and would pass for sources there.
    after = window_of(rest)
    lines = line_bins(after)
    if not len(lines):
        return [whole]
    return [Block(jolt, window_of(jolt), is_jolt=True), Block(rest, after, bins=lines)]


def _overlapping(start: int, stop: int, longest: int) -> list[slice]:
    count = max(int(np.ceil(((stop - start) / longest - OVERLAP) / (1 - OVERLAP))), 1)
    length = int(np.ceil((stop - start) / (count - (count - 1) * OVERLAP)))
    firsts = np.linspace(start, stop - length, count).round().astype(int)
    return [slice(int(first), int(first) + length) for first in firsts]


def _latest_whole(values: Floats, usable: Usable, healthy: int) -> Floats:
    pieces = [values[s.start : min(s.stop, healthy)] for s in usable.stretches]
    return max(reversed(pieces), key=len)
