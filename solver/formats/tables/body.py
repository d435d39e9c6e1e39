"""The data rows of a record's table, as arrays.

Row by row, anything that `Table.rows` accepts is read, and a fault is reported with its line.
A table of nothing but numbers goes to NumPy instead, and a large and regular one to pandas, which
is faster still on long columns but slow to import.
"""

import io
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from itertools import islice
from warnings import catch_warnings

import numpy as np

from solver.arrays import Floats
from solver.formats.limits import Limits
from solver.formats.tables.cells import FLAGS, is_number, is_value
from solver.formats.tables.table import SPACES, Row, Table
from solver.wording import counted, listing

BULK_BYTES = 6 * 2**20
_PLAIN_OVER_BULK = 4  # NumPy reads plain numbers nearly as fast as pandas, which is slow to import
_WIDE = 500  # columns: past this, pandas spends more on each column than it saves
_CHUNK_CELLS = 250_000
_BULK_CHUNK_CELLS, _BULK_CHUNK_ROWS = 1_000_000, 20_000
_USUALLY_MISSING = ["", "NaN", "nan", "NAN", "N/A", "#N/A", "null", "NULL"]


@dataclass(frozen=True)
class Selection:
    """Where the data start, and which columns to read as what."""

    first_line: int
    names: Sequence[str]  # of all columns
    header_rows: Sequence[Row]
    numbers: list[int]
    texts: list[int]
    flags: list[int]  # those of `numbers` that hold true and false


@dataclass(frozen=True, eq=False)
class Body:
    numbers: Floats  # (R, len(selection.numbers)), each column contiguous
    texts: dict[int, list[str]]
    lines: Sequence[int]
    warnings: list[str] = field(default_factory=list)


def read_body(table: Table, selection: Selection, limits: Limits) -> Body:
    data = table.file.data
    stream = io.BytesIO(data)
    start = sum(map(len, islice(stream, selection.first_line - 1)))
    end = len(data) - len(data[-1024:]) + len(data[-1024:].rstrip(b"\n"))
    most_rows = _count(data, "\n", start, end) + 1
    limits.check_values(most_rows * max(len(selection.numbers), 1), table.file.name)
    numbers = np.empty((most_rows, len(selection.numbers)), order="F")
    is_large, body = len(data) > BULK_BYTES, None
    if len(data) <= _PLAIN_OVER_BULK * BULK_BYTES or len(selection.names) > _WIDE:
        body = _read_plain_numbers(table, selection, stream, numbers)
        stream.seek(start)
    if (
        not body
        and is_large
        and (
            table.delimiter == SPACES
            or _count(data, table.delimiter, start, end) == most_rows * (len(selection.names) - 1)
            or table.delimiter == table.decimal
        )
    ):
        body = _read_in_bulk(table, selection, stream, numbers)
    body = body or _read_by_row(table, selection, numbers)
    body.numbers[np.isinf(body.numbers)] = np.nan
    return body


def _count(data: bytes, mark: str, start: int, end: int) -> int:
    """Several times faster than `bytes.count`."""
    codes = np.frombuffer(data, dtype=np.uint8)[start:end]
    blocks = np.array_split(codes, len(codes) // 2**18 + 1)
    return sum(int(np.count_nonzero(block == ord(mark))) for block in blocks)


def _read_plain_numbers(
    table: Table, selection: Selection, stream: io.BytesIO, numbers: Floats
) -> Body | None:
    """None unless every cell is a number as Python spells it, and no row can be a header."""
    width = len(selection.names)
    has_numeric_header = any(all(map(is_number, row.cells)) for row in selection.header_rows)
    if selection.texts or table.decimal != "." or width < 2 or has_numeric_header:
        return None
    delimiter = None if table.delimiter == SPACES else table.delimiter
    rows = _CHUNK_CELLS // width + 1
    for done in range(0, len(numbers), rows):
        target = numbers[done : done + rows]
        lines = list(islice(stream, len(target)))
        try:
            with catch_warnings(action="ignore"):  # of blank lines, which the shape shows too
                block = np.loadtxt(
                    lines, delimiter=delimiter, comments=None, ndmin=2, encoding="utf-8"
                )
        except ValueError:
            return None
        if block.shape != (len(target), width):
            return None
        target[:] = block[:, selection.numbers]
    return Body(numbers, {}, range(selection.first_line, selection.first_line + len(numbers)))


def _read_in_bulk(
    table: Table, selection: Selection, stream: io.BytesIO, numbers: Floats
) -> Body | None:
    """None if anything is unusual: the row-by-row reader then deals with it."""
    import pandas as pd

    width = len(selection.names)
    first_row = table.file.data[stream.tell() : stream.tell() + 200]
    texts: dict[int, list[str]] = {position: [] for position in selection.texts}
    done = 0
    try:
        for chunk in pd.read_csv(
            stream,
            sep=r"\s+" if table.delimiter == SPACES else table.delimiter,
            decimal=table.decimal,
            header=None,
            dtype=dict.fromkeys(selection.texts, object) or None,  # Naming floats is slower.
            keep_default_na=False,
            na_values=_USUALLY_MISSING,
            skipinitialspace=f"{table.delimiter} ".encode() in first_row,
            low_memory=False,
            chunksize=min(_BULK_CHUNK_CELLS // width + 1, _BULK_CHUNK_ROWS),
        ):
            if chunk.shape[1] != width or (table.delimiter == SPACES and chunk[width - 1].hasnans):
                return None
            block = chunk[selection.numbers]
            if any(dtype.kind not in "fib" for dtype in block.dtypes):
                return None
            numbers[done : done + len(chunk)] = block.to_numpy(float)
            for position, cells in texts.items():
                cells += map(str.strip, chunk[position].fillna("").tolist())
            done += len(chunk)
    except (TypeError, ValueError):
        return None
    lines = range(selection.first_line, selection.first_line + done)
    return Body(numbers, texts, lines) if done == len(numbers) else None


def _read_by_row(table: Table, selection: Selection, numbers: Floats) -> Body:
    texts: dict[int, list[str]] = {position: [] for position in selection.texts}
    lines: list[int] = []
    oddities: dict[str, list[int]] = {}
    rows = _data_rows(table, selection, oddities)
    while chunk := list(islice(rows, _CHUNK_CELLS // len(selection.names) + 1)):
        numbers[len(lines) : len(lines) + len(chunk)] = _to_numbers(table, selection, chunk)
        for position, cells in texts.items():
            cells += (row.cells[position] for row in chunk)
        lines += (row.line for row in chunk)
    warnings = [
        f"{table.file.name}: {what.format(counted(len(where), 'row'))} "
        f"(line {listing(map(str, where), 3)})."
        for what, where in oddities.items()
    ]
    return Body(numbers[: len(lines)], texts, lines, warnings)


def _data_rows(table: Table, selection: Selection, oddities: dict[str, list[int]]) -> Iterator[Row]:
    width = len(selection.names)
    headers = [row.cells for row in selection.header_rows]
    unfinished_line = table.file.data.count(b"\n") + 1
    for row in table.rows():
        if row.line < selection.first_line or row.cells in headers:
            continue
        if not any(row.cells[1:]) and not is_value(row.cells[0]):
            oddities.setdefault("skipped {} of text", []).append(row.line)
        elif len(row.cells) < width and row.line == unfinished_line:
            oddities.setdefault("left out {} cut short at the end", []).append(row.line)
        elif any(row.cells[width:]) or (len(row.cells) < width and table.delimiter == SPACES):
            raise table.file.error(
                f"This row has {len(row.cells)} cells, and the table has {width} columns.",
                "Mend or delete the row.",
                row.line,
            )
        else:
            if len(row.cells) < width and any(selection.names[len(row.cells) :]):
                oddities.setdefault("took the last cells of {} as missing", []).append(row.line)
            row.cells.extend([""] * (width - len(row.cells)))
            yield row


def _to_numbers(table: Table, selection: Selection, rows: list[Row]) -> list[list[float]]:
    def convert(row: Row) -> list[float]:
        for at in selection.flags:
            row.cells[at] = FLAGS.get(row.cells[at].lower(), row.cells[at])
        if table.decimal == ".":
            try:
                return [float(row.cells[position]) for position in selection.numbers]
            except ValueError:
                pass
        return [table.number(row, at, selection.names[at]) for at in selection.numbers]

    return [convert(row) for row in rows]
