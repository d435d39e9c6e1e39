"""A few rows of samples, as CSV or JSON. Unlike a file, a chunk is too short to guess from."""

import csv
import io
import json
import math
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from datetime import UTC, datetime
from typing import Any

import numpy as np

from solver.arrays import Floats
from solver.errors import InputError

TIME = "time"
LARGEST_VALUE = 1e15  # its square, summed over a stretch, is still far from overflow
LATEST_TIME = 1e10  # s; the year 2286, and far below any Unix time in milliseconds
LONGEST_NAME = 200
_JSON_SHAPES = (
    'Send columns, {"time": [0, 0.1], "4": [1.5, 1.6]}, or rows, [{"time": 0, "4": 1.5}].'
)


@dataclass(frozen=True, eq=False)
class Chunk:
    names: tuple[str, ...]
    times: Floats  # (T,), s; dates are Unix times
    values: Floats  # (T, C), in the sender's units; NaN where there is no sample


def read_chunk(body: bytes) -> Chunk:
    """The format is told from the content, since few clients say it truly."""
    try:
        text = body.decode("utf-8-sig")
    except UnicodeDecodeError:
        raise InputError("The chunk is not UTF-8 text.", remedy="Send CSV or JSON.") from None
    return _from_json(text) if text.lstrip().startswith(("{", "[")) else _from_csv(text)


def chunk_csv(chunk: Chunk, digits: int | None = None) -> bytes:
    """With no limit on the values' significant `digits`, they are read back exactly."""
    text = io.StringIO()
    csv.writer(text, lineterminator="\n").writerow([TIME, *chunk.names])
    layout = "%r" + (f",%.{digits}g" if digits else ",%r") * len(chunk.names) + "\n"
    table = np.column_stack([chunk.times, chunk.values])
    for row in np.where(np.isfinite(table), table, np.nan).tolist():
        text.write((layout % tuple(row)).replace("nan", ""))
    return text.getvalue().encode()


def _from_csv(text: str) -> Chunk:
    return _from_plain_csv(text) or _from_any_csv(text)


def _from_plain_csv(text: str) -> Chunk | None:
    """Nothing but numbers and empty cells, quickly. None if anything needs a closer look."""
    header, _, body = text.partition("\n")
    if not body.strip() or body.encode().translate(None, b"0123456789+-.eE,\r\n"):
        return None
    lines = [line + "nan" * line.endswith(",") for line in body.split()]
    filled = (line.replace(",,", ",nan,").replace(",,", ",nan,") for line in lines)
    try:
        names = [name.strip() for name in next(csv.reader([header], strict=True))]
        clock, table = _time_column(names), np.loadtxt(filled, delimiter=",", ndmin=2)
    except (csv.Error, InputError, ValueError):
        return None
    if table.shape[1] != len(names) or (abs(table) > LARGEST_VALUE).any():
        return None
    return _chunk(names, table, clock) if (abs(table[:, clock]) < LATEST_TIME).all() else None


def _from_any_csv(text: str) -> Chunk:
    reader = csv.reader(io.StringIO(text, newline=""), strict=True)
    try:
        lines = {f"Line {reader.line_num}": row for row in reader if "".join(row).strip()}
    except csv.Error as error:
        raise InputError(f"Line {reader.line_num} is not valid CSV: {error}.") from None
    header = lines.pop(next(iter(lines))) if lines else []
    if len(header) == 1 and {";", "\t"} & set(header[0]):
        raise InputError(
            "The columns are not separated by commas.",
            remedy="Put commas between them, and write numbers with a decimal point.",
        )
    return _from_table(header, lines)


def _from_json(text: str) -> Chunk:
    try:
        content = json.loads(text)
    except (ValueError, RecursionError) as error:
        raise InputError(f"The chunk is not valid JSON: {error}.") from None
    if isinstance(content, dict) and not isinstance(_times_in(content), list):
        content = [content]
    if isinstance(content, dict):
        header, rows = list(content), _rows_of_columns(content)
    elif all(isinstance(row, dict) for row in content):
        header = list(dict.fromkeys(name for row in content for name in row))
        if len(header) * len(content) > 4 * len(text):
            raise InputError("The rows have next to no names in common.", remedy=_JSON_SHAPES)
        rows = [[row.get(name) for name in header] for row in content]
    else:
        raise InputError("The JSON holds neither columns nor rows.", remedy=_JSON_SHAPES)
    return _from_table(header, {f"Row {at}": row for at, row in enumerate(rows, start=1)})


def _times_in(content: dict[str, Any]) -> Any:
    return next((times for name, times in content.items() if name.strip().lower() == TIME), None)


def _rows_of_columns(columns: dict[str, Any]) -> list[Sequence[Any]]:
    count = len(_times_in(columns))
    for name, column in columns.items():
        if not isinstance(column, list) or len(column) != count:
            raise InputError(
                f"{_shown(name)} is not a list of {count} values, one for each time.",
                remedy="Write null for a missing sample.",
            )
    return list(zip(*columns.values(), strict=True))


def _from_table(header: Sequence[str], rows: dict[str, Any]) -> Chunk:
    """`rows` are keyed by what a message calls them."""
    names = [name.strip() for name in header]
    if not rows:
        raise InputError("The chunk holds no samples.", remedy="Send a header and at least a row.")
    clock = _time_column(names)
    table = np.empty((len(rows), len(names)))
    for target, (place, row) in zip(table, rows.items(), strict=True):
        if len(row) != len(names):
            raise InputError(
                f"{place} has {len(row)} values, and the header {len(names)} names.",
                remedy="Leave a missing sample empty, between its commas.",
            )
        target[:] = _plain_numbers(row, clock) or [
            _time(cell, place) if at == clock else _value(cell, names[at], place)
            for at, cell in enumerate(row)
        ]
    return _chunk(names, table, clock)


def _chunk(names: list[str], table: Floats, clock: int) -> Chunk:
    others = (*names[:clock], *names[clock + 1 :])
    return Chunk(others, table[:, clock], np.delete(table, clock, axis=1))


def _time_column(names: list[str]) -> int:
    if "" in names:
        raise InputError(
            f"Column {names.index('') + 1} has no name.",
            remedy="Begin with the header, name every column, and end no line with a comma.",
        )
    for name, count in Counter(names).items():
        if count > 1:
            raise InputError(f"Two columns are headed {_shown(name)}.", remedy="Rename one.")
        if len(name) > LONGEST_NAME or not name.isprintable():
            raise InputError(
                f"{_shown(name)} cannot head a column.",
                remedy=f"Use 1 to {LONGEST_NAME} printable characters.",
            )
    lowered = [name.lower() for name in names]
    if TIME not in lowered or len(names) < 2:
        raise InputError(
            f"Every chunk needs a column headed {TIME!r}, and one for each channel.",
            remedy="In CSV, begin each chunk with a header such as time,1,4,5.",
        )
    return lowered.index(TIME)


def _plain_numbers(row: Sequence[Any], clock: int) -> list[float] | None:
    """The usual row, quickly. None if a cell needs a closer look."""
    try:
        cells = [math.nan if cell == "" else cell for cell in row] if "" in row else row
        numbers = list(map(float, cells))
    except (TypeError, ValueError, OverflowError):
        return None
    sizes = np.abs(numbers)
    is_plain = sizes[clock] < LATEST_TIME and not (sizes > LARGEST_VALUE).any()
    return numbers if is_plain and bool not in set(map(type, row)) else None


def _number(cell: Any) -> float | None:
    try:
        return None if isinstance(cell, bool) else float(cell)
    except (TypeError, ValueError, OverflowError):
        return None


def _value(cell: Any, name: str, place: str) -> float:
    if cell is None or (isinstance(cell, str) and not cell.strip()):
        return math.nan
    number = _number(cell)
    if number is None or abs(number) > LARGEST_VALUE:
        raise InputError(
            f"{place} has {_shown(cell)} for {name!r}, which is no measurement.",
            remedy="Write a number with a decimal point, or leave a missing sample empty.",
        )
    return number


def _time(cell: Any, place: str) -> float:
    seconds = _number(cell)
    if seconds is None:
        try:
            date = datetime.fromisoformat(cell.strip())
            seconds = date.replace(tzinfo=date.tzinfo or UTC).timestamp()
        except (AttributeError, ValueError):
            seconds = math.nan
    if not abs(seconds) < LATEST_TIME:
        raise InputError(
            f"{place} has {_shown(cell)} for its time.",
            remedy="Write seconds, or a date such as 2025-03-01T12:00:00.100Z.",
        )
    return seconds


def _shown(cell: Any) -> str:
    return "a nested value" if isinstance(cell, list | dict) else repr(cell)[:60]
