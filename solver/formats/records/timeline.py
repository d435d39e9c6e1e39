"""Put one series' rows on strictly increasing times, or say why that cannot be done."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from solver.arrays import Floats, Ints
from solver.errors import InputError
from solver.wording import counted

_LONGEST_TIME = 1e12  # s
_SHORTEST_STEP = 1e-12
_COARSE_SHARE = 0.1  # of rows that repeat a time, above which the stamps are too coarse


@dataclass(frozen=True, eq=False)
class Series:
    times: Floats
    values: Floats
    warnings: list[str]


def put_in_order(
    times: Floats, values: Floats, lines: Sequence[int], file: str, may_descend: bool
) -> Series:
    notes: list[str] = []
    rows = np.flatnonzero(~np.isnan(times))
    if len(rows) < len(times):
        lost = int((~np.isnan(values[np.isnan(times)])).any(axis=1).sum())
        notes += [f"left out {counted(lost, 'row')} without a time"] * (lost > 0)
    if may_descend and len(rows) > 2 and (np.diff(times[rows]) <= 0).all():
        rows = rows[::-1]
        notes.append("the newest row comes first, so the rows were reversed")
    _check_times(times[rows], rows, lines, file)
    if notes or len(rows) < len(times):
        times, values = times[rows], values[rows]
    repeats = np.flatnonzero(np.diff(times) < _SHORTEST_STEP)
    if len(repeats):
        times, values, note = _resolve_repeats(times, values, repeats)
        notes.append(note)
    return Series(times, values, [f"{file}: {note}." for note in notes])


def _check_times(times: Floats, rows: Ints, lines: Sequence[int], file: str) -> None:
    for absurd in np.flatnonzero(abs(times) > _LONGEST_TIME)[:1]:
        raise InputError(f"{times[absurd]:g} s is not a time.", file=file, line=lines[rows[absurd]])
    for last in np.flatnonzero(np.diff(times) < 0)[:1]:
        earlier, later = times[last : last + 2]
        is_an_hour = 3000 < earlier - later <= 3600
        raise InputError(
            f"Time runs backwards, from {earlier:.10g} s to {later:.10g} s.",
            remedy="If summer time ends here, name the time zone (--time-zone)."
            if is_an_hour
            else "Sort the rows by time, or delete the stray one.",
            file=file,
            line=lines[rows[last + 1]],
        )


def _resolve_repeats(times: Floats, values: Floats, repeats: Ints) -> tuple[Floats, Floats, str]:
    before, after = values[repeats], values[repeats + 1]
    differing = ((before != after) & ~np.isnan(before) & ~np.isnan(after)).any(axis=1)
    starts = np.setdiff1d(np.arange(len(times)), repeats + 1)
    if differing.sum() > _COARSE_SHARE * len(times) and len(starts) > 2:
        return _spread(times, values, starts)
    # A simulator writes an event's time twice: before it and after. Keep the last of each value.
    for row in repeats[np.isnan(after).any(axis=1)]:
        values[row + 1] = np.where(np.isnan(values[row + 1]), values[row], values[row + 1])
    note = f"{counted(len(repeats), 'repeated time')}: kept the last row of each"
    return np.delete(times, repeats), np.delete(values, repeats, axis=0), note


def _spread(times: Floats, values: Floats, starts: Ints) -> tuple[Floats, Floats, str]:
    """Restore the fractions that coarse stamps lost, taking the sampling to be even."""
    stamps, counts = times[starts], np.diff(starts, append=len(times))
    tick = float(np.quantile(np.diff(stamps), 0.5, method="lower"))
    inner = counts[1:-1]
    usual = int(np.quantile(inner, 0.5, method="higher"))
    note = f"about {usual} rows share each time stamp, so they were spread evenly"
    rows = np.arange(len(times))
    is_unbroken = np.diff(stamps).max() < 1.5 * tick and max(counts[[0, -1]]) <= usual + 1
    if is_unbroken and np.ptp(inner) <= 1:
        step, first = np.polyfit(starts[1:], stamps[1:], 1)
        if abs(first + step * starts[1:] - stamps[1:]).max() <= 0.6 * step:
            return (first + step * rows).round(12), values, note
    # A stamp that lacks rows does not say which: only the first and last are known to be cut.
    slots = np.maximum(counts, usual)
    places = rows - np.repeat(starts, counts)
    places[: counts[0]] += slots[0] - counts[0]
    room = np.minimum(np.diff(stamps, append=np.inf), tick)
    spread = np.repeat(stamps, counts) + places * np.repeat(room / slots, counts)
    is_placed = np.repeat(np.r_[True, inner >= usual - 1, True], counts)
    if not is_placed.all():
        note += f"; left out {counted(int((~is_placed).sum()), 'row')} of incomplete stamps"
    return spread[is_placed], values[is_placed], note
