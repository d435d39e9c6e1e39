"""Cutting a record into windows of bounded size, so that cost grows only linearly with length."""

from dataclasses import dataclass

import numpy as np

from solver.arrays import Floats
from solver.dynamics.model import Model
from solver.identification.gaps import SHORTEST_STRETCH, Usable
from solver.identification.window import Window
from solver.record import Record

MOST_BINS = 800
OVERLAP = 0.2


@dataclass(frozen=True, eq=False)
class Block:
    samples: slice
    window: Window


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
            cuts = _overlapping(start, stretch.stop, longest)
            blocks += [Block(samples, window(samples, longest)) for samples in cuts]
    return blocks


def _overlapping(start: int, stop: int, longest: int) -> list[slice]:
    count = max(int(np.ceil(((stop - start) / longest - OVERLAP) / (1 - OVERLAP))), 1)
    length = int(np.ceil((stop - start) / (count - (count - 1) * OVERLAP)))
    firsts = np.linspace(start, stop - length, count).round().astype(int)
    return [slice(int(first), int(first) + length) for first in firsts]


def _latest_whole(values: Floats, usable: Usable, healthy: int) -> Floats:
    pieces = [values[s.start : min(s.stop, healthy)] for s in usable.stretches]
    return max(reversed(pieces), key=len)
