"""The time of each row of one file, and times that are written as numbers."""

from collections.abc import Sequence
from dataclasses import dataclass
from decimal import Decimal

import numpy as np
from numpy.typing import NDArray

from solver.arrays import Flags, Floats
from solver.errors import InputError
from solver.formats.records.recording import Question
from solver.formats.records.units import TIME_UNITS
from solver.formats.tables.cells import plain_number

SECOND, DAY = TIME_UNITS["s"], TIME_UNITS["d"]
EARLIEST_EPOCH, _LATEST_EPOCH = 10**8, 42 * 10**8  # s: the years 1973 to 2103
_SPREADSHEET_EPOCH = 25569  # 1 January 1970, in a spreadsheet's days
_LIKE_THE_REST = "Write it like the other times."


@dataclass(frozen=True, eq=False, kw_only=True)
class Clock:
    seconds: Floats  # NaN for a row without a time
    origin: int | None = None  # ns since 1970 of second 0, where the file has dates or a clock
    is_dated: bool = False
    is_utc: bool = False
    questions: tuple[Question, ...] = ()


@dataclass(frozen=True)
class TimeCells:
    """A time column as text, with the place of each cell."""

    cells: list[str]
    file: str
    lines: Sequence[int]

    def error(self, cell: str, problem: str, remedy: str) -> InputError:
        line = self.lines[self.cells.index(cell)]
        return InputError(f"{cell[:40]!r} {problem}.", remedy=remedy, file=self.file, line=line)


def since_first(nanoseconds: NDArray[np.int64], present: Flags) -> tuple[Floats, int]:
    """Subtract in whole numbers first: a float cannot hold an epoch to the nanosecond."""
    origin = int(nanoseconds[present].min()) if present.any() else 0
    return np.where(present, (nanoseconds - origin) / SECOND, np.nan), origin


def epoch_clock(column: TimeCells, decimal: str, unit: str | None) -> Clock:
    """Large numbers: time since 1970, in the unit that gives a believable year."""
    numbers = _exact_numbers(column, decimal)
    present = np.array([number is not None for number in numbers], dtype=bool)
    known = [number for number in numbers if number is not None]
    if not known:
        return Clock(seconds=np.full(len(numbers), np.nan))
    smallest, largest = min(known), max(known)
    if smallest < largest / 100:
        stray = column.cells[numbers.index(smallest)]
        raise column.error(stray, "is far from the other times", _LIKE_THE_REST)
    units = [unit] if unit else ["s", "ms", "us", "ns"]
    for scale in (TIME_UNITS[name] for name in units):
        if EARLIEST_EPOCH * SECOND <= largest * scale <= _LATEST_EPOCH * SECOND:
            whole = np.array([int((number or 0) * scale) for number in numbers], dtype=np.int64)
            seconds, origin = since_first(whole, present)
            return Clock(seconds=seconds, origin=origin, is_dated=True, is_utc=True)
    if unit is None:
        raise column.error(
            column.cells[numbers.index(largest)],
            "is too large for seconds, and is no date as time since 1970",
            "Name the unit of time (--time-unit).",
        )
    counts = np.array([np.nan if number is None else float(number) for number in numbers])
    return Clock(seconds=counts * (TIME_UNITS[unit] / SECOND))


def _exact_numbers(column: TimeCells, decimal: str) -> Sequence[int | Decimal | None]:
    def convert(cell: str) -> int | Decimal | None:
        if len(cell) < 20 and cell.isdecimal():
            return int(cell)
        try:
            text = plain_number(cell, decimal)
            if text == "nan":
                return None
            if abs(float(text)) < 1e30:
                return Decimal(text)
        except (ValueError, ArithmeticError):
            pass
        raise column.error(cell, "is not a time", _LIKE_THE_REST)

    return [convert(cell) for cell in column.cells]


def numeric_clock(numbers: Floats, unit: str | None, file: str) -> Clock:
    """Times on the record's own axis: seconds, unless the header or the user names a unit."""
    distinct = np.unique(numbers[~np.isnan(numbers)][:1000])
    is_serial_date = len(distinct) > 1 and 30_000 < distinct[0] < 70_000
    if unit == "d" and is_serial_date:
        origin = round((distinct[0] - _SPREADSHEET_EPOCH) * 86_400_000) * 10**6
        return Clock(seconds=(numbers - distinct[0]) * 86_400, origin=origin, is_dated=True)
    if unit is not None or len(distinct) < 3:
        return Clock(seconds=numbers * TIME_UNITS[unit or "s"] / SECOND)
    steps = np.diff(distinct)
    step = float(np.median(steps))
    if is_serial_date and step < 9e-4:
        doubt, required = "seconds, or a spreadsheet's dates in days", True
    elif step >= 4 and (distinct == distinct.round()).all():
        # Steps of 33, 34, 33 are a rate in rounded milliseconds; 10, 10, 10 may well be seconds.
        doubt, required = "seconds or milliseconds", np.mean(abs(steps - step) == 1) > 0.15
    else:
        return Clock(seconds=numbers)
    question = Question(
        text=f"The times have no unit and step by {step:.3g}: they may be {doubt}.",
        remedy="Name their unit (--time-unit)."
        if required
        else "They were taken as seconds (--time-unit).",
        option="time_unit",
        choices=tuple(TIME_UNITS),
        file=file,
        required=bool(required),
    )
    return Clock(seconds=numbers, questions=(question,))
