"""Cut the seconds out of written times. Few distinct minutes are left, each to be parsed once."""

import re
from collections.abc import Iterator
from contextlib import suppress
from itertools import groupby, repeat
from operator import itemgetter

import numpy as np

from solver.arrays import Floats, Ints
from solver.formats.tables.cells import is_missing

_WITH_SECONDS = re.compile(r"([^:]*:\d\d):([0-6]?\d(?:[.,:]\d+)?)(\D.*|)", re.ASCII)
_COMPACT = re.compile(r"(\d{8}T\d\d)(\d\d)(\d\d)", re.ASCII)
MINUTES_AND_SECONDS = re.compile(r"\d\d?:\d\d[.,]\d+", re.ASCII)


def split_seconds(cells: list[str]) -> tuple[Ints, Floats, list[str]]:
    """Each cell's place in the list of minutes (−1 if it is missing), its seconds, and the list."""
    minutes: dict[str, int] = {}
    which, seconds = np.empty(len(cells), dtype=np.intp), np.empty(len(cells))
    done = 0
    for minute, run in _runs(cells):
        rows = slice(done, done := done + len(run))
        which[rows] = -1 if is_missing(minute) else minutes.setdefault(minute, len(minutes))
        seconds[rows] = run
    return which, seconds, list(minutes)


def _runs(cells: list[str]) -> Iterator[tuple[str, list[float]]]:
    """Neighbours that start alike are cut at the same place, with no pattern matching."""
    first = _WITH_SECONDS.fullmatch(cells[0])
    cut = first.start(2) if first else 0
    for _, group in groupby(cells, itemgetter(slice(cut))):
        alike = list(group)
        if run := _cut_all(alike, cut):
            yield run
        else:
            yield from map(_cut_one, alike)


def _cut_all(cells: list[str], cut: int) -> tuple[str, list[float]] | None:
    match = _WITH_SECONDS.fullmatch(cells[0])
    if match and match.start(2) == cut:
        before, _, after = match.groups()
        with suppress(ValueError):
            seconds = list(map(float, map(itemgetter(slice(cut, -len(after) or None)), cells)))
            is_alike = not after or all(map(str.endswith, cells, repeat(after)))
            if is_alike and min(seconds) >= 0 and max(seconds) < 61 and sum(seconds) >= 0:
                return before + after, seconds
    return None


def _cut_one(cell: str) -> tuple[str, list[float]]:
    match = _WITH_SECONDS.fullmatch(cell) or _WITH_SECONDS.fullmatch(_with_colons(cell))
    if match is None:
        return cell, [0.0]
    before, seconds, after = match.groups()
    return before + after, [float(seconds.replace(",", ".").replace(":", "."))]


def _with_colons(cell: str) -> str:
    if MINUTES_AND_SECONDS.fullmatch(cell):
        return f"0:{int(cell.partition(':')[0]):02}:{cell.partition(':')[2]}"
    return _COMPACT.sub(r"\1:\2:\3", cell)
