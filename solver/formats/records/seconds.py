"""Cut the seconds out of written times. Few distinct minutes are left, each to be parsed once."""

import re
from collections.abc import Iterator
from contextlib import suppress
from itertools import groupby, repeat
from operator import itemgetter

import numpy as np
from numpy.typing import NDArray

from solver.arrays import Floats, Ints
from solver.formats.tables.cells import is_missing

_WITH_SECONDS = re.compile(r"([^:]*:\d\d):([0-6]?\d(?:[.,:]\d+)?)(\D.*|)", re.ASCII)
_COMPACT = re.compile(r"(\d{8}T\d\d)(\d\d)(\d\d)", re.ASCII)
MINUTES_AND_SECONDS = re.compile(r"\d\d?:\d\d[.,]\d+", re.ASCII)
_EXACT_DIGITS = 15  # a float holds every whole number of this length
_BLOCK = 20_000  # cells, which then stay in the processor's cache


def split_seconds(cells: list[str]) -> tuple[Ints, Floats, list[str]]:
    """Each cell's place in the list of minutes (−1 if it is missing), its seconds, and the list."""
    if (aligned := _split_aligned(cells)) is not None:
        return aligned
    minutes: dict[str, int] = {}
    which, seconds = np.empty(len(cells), dtype=np.intp), np.empty(len(cells))
    done = 0
    for minute, run in _runs(cells):
        rows = slice(done, done := done + len(run))
        which[rows] = -1 if is_missing(minute) else minutes.setdefault(minute, len(minutes))
        seconds[rows] = run
    return which, seconds, list(minutes)


def _split_aligned(cells: list[str]) -> tuple[Ints, Floats, list[str]] | None:
    """All at once, where every cell has its seconds at the same place and in the same digits."""
    first = _WITH_SECONDS.fullmatch(cells[0])
    if not first or len(first[2]) > _EXACT_DIGITS:
        return None
    start, end = first.span(2)
    minutes: dict[str, int] = {}
    which, seconds = np.empty(len(cells), dtype=np.intp), np.empty(len(cells))
    for done in range(0, len(cells), _BLOCK):
        block = cells[done : done + _BLOCK]
        if (codes := _as_rows(block, len(cells[0]))) is None:
            return None
        if (values := _decimals(codes[:, start:end], first[2].find("."))) is None:
            return None
        codes[:, start:end] = 0
        rest = codes.view(f"S{codes.shape[1]}").ravel()
        starts = np.flatnonzero(np.r_[True, rest[1:] != rest[:-1]])
        places = []
        for at in starts.tolist():
            match = _WITH_SECONDS.fullmatch(block[at])
            if not match or match.span(2) != (start, end):
                return None
            places.append(minutes.setdefault(match[1] + match[3], len(minutes)))
        which[done : done + _BLOCK] = np.repeat(places, np.diff(starts, append=len(block)))
        seconds[done : done + _BLOCK] = values
    return (which, seconds, list(minutes)) if seconds.max() < 61 else None


def _as_rows(cells: list[str], length: int) -> NDArray[np.uint8] | None:
    """The characters, a row for each cell, if all cells are ASCII and of this length."""
    text = "\n".join(cells) + "\n"
    if len(text) != len(cells) * (length + 1) or not text.isascii():
        return None
    codes = np.frombuffer(bytearray(text, "ascii"), np.uint8).reshape(len(cells), -1)
    is_end = codes == ord("\n")
    return codes if is_end[:, -1].all() and np.count_nonzero(is_end) == len(cells) else None


def _decimals(codes: NDArray[np.uint8], point: int) -> Floats | None:
    """Rows of digits with a point at this place, or at −1 for none. As exact as `float`."""
    whole = np.zeros(len(codes))
    for at, column in enumerate(codes.T):
        if at == point:
            if (column != ord(".")).any():
                return None
        elif (digits := column - ord("0")).max() > 9:  # lower codes wrap round
            return None
        else:
            whole = 10 * whole + digits
    return whole if point < 0 else whole / 10 ** (codes.shape[1] - point - 1)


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
