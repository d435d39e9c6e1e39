"""A table as rows of stripped cells, with its delimiter and decimal mark found from the content."""

import csv
import io
import re
from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import islice
from typing import NamedTuple

from solver.formats.files import File
from solver.formats.limits import Limits
from solver.formats.tables.cells import decimal_marks, is_missing, is_value, to_number
from solver.formats.tables.workbook import sheet_as_text
from solver.formats.text import as_utf8

SPACES = " "
_DELIMITERS = ("\t", ";", ",", "|", SPACES)
_COMMENT = re.compile(r"\s*(?:#(?!N/A|NV\b|[A-Z/0]+!)|%|//|!|```)+ ?")
_SPACED_CELL = re.compile(r"""'([^']*)'(?!\S)|"([^"]*)"(?!\S)|(\S+(?:\s+[\[(][^\])]*[\])])*)""")
_DECLARED_DELIMITER = re.compile(rb'"?sep=([\t;,|])"?\n')
_MOST_HEAD_ROWS, _HEAD_CELLS = 6000, 3000


class Row(NamedTuple):
    line: int
    cells: list[str]
    is_comment: bool = False

    def cell(self, position: int) -> str:
        return self.cells[position] if position < len(self.cells) else ""


@dataclass(frozen=True)
class Table:
    file: File  # in UTF-8, with \n line ends
    delimiter: str
    stated_decimal: str | None = None

    def rows(self, with_comments: bool = False) -> Iterator[Row]:
        """The rows that hold anything."""
        lines = enumerate(io.TextIOWrapper(io.BytesIO(self.file.data), "utf-8", newline="\n"), 1)
        for number, line in lines:
            comment = _COMMENT.match(line)
            if comment and not with_comments:
                continue
            if comment:
                line = line[comment.end() :]
            elif '"' in line and self.delimiter != SPACES and _opens_a_quote(line, self.delimiter):
                line = self._with_continuation(line, number, lines)
            cells = self._split(line, number)
            if any(cells):
                yield Row(number, cells, comment is not None)

    @cached_property
    def head(self) -> list[Row]:
        """The first rows, comments included: enough to see how the table is laid out."""
        rows: list[Row] = []
        cells = 0
        for row in self.rows(with_comments=True):
            rows.append(row)
            cells += 0 if row.is_comment else len(row.cells)
            if len(rows) > _MOST_HEAD_ROWS or (len(rows) > 20 and cells > _HEAD_CELLS):
                break
        return rows

    @cached_property
    def decimal(self) -> str:
        if self.stated_decimal:
            return self.stated_decimal
        if (b'"' if self.delimiter == "," else b",") not in self.file.data:
            return "."
        head = (cell for row in self.head if not row.is_comment for cell in row.cells)
        proven, doubtful = decimal_marks(head)
        if not proven:
            proven, doubtful = decimal_marks(cell for row in self.rows() for cell in row.cells)
        if proven or not doubtful:
            return proven or "."
        if self.delimiter == ";":
            return ","
        raise self.file.error(
            f"The comma in {doubtful!r} may be a decimal mark or may group thousands.",
            "Save the file with decimal points or, for a record, name the mark (--decimal).",
            next(row.line for row in self.rows() if doubtful in row.cells),
        )

    def number(self, row: Row, position: int, column: str) -> float:
        """The cell as a number, NaN if it is missing."""
        try:
            return to_number(row.cell(position), self.decimal)
        except ValueError:
            raise self.file.error(
                f"{row.cell(position)[:40]!r} in column {column!r} is not a number.",
                f"Write a number such as 1{self.decimal}5 there.",
                row.line,
            ) from None

    def _split(self, line: str, number: int) -> list[str]:
        if self.delimiter == SPACES:
            if not any(mark in line for mark in "'\"[("):
                return line.split()
            return ["".join(parts).strip() for parts in _SPACED_CELL.findall(line)]
        if '"' not in line:
            return list(map(str.strip, line.split(self.delimiter)))
        try:
            cells = next(csv.reader([line], delimiter=self.delimiter, skipinitialspace=True))
        except csv.Error as error:
            raise self.file.error("The quotes in this row do not match.", line=number) from error
        return [cell.replace("\n", " ").strip() for cell in cells]

    def _with_continuation(self, line: str, number: int, rest: Iterator[tuple[int, str]]) -> str:
        for _, more in islice(rest, 10):
            line += more
            if line.count('"') % 2 == 0:
                return line
        raise self.file.error("A quote opens here and never closes.", "Close it.", number)


def _opens_a_quote(line: str, delimiter: str) -> bool:
    return line.count('"') % 2 == 1 and line[: line.rindex('"')].rstrip(" ")[-1:] in delimiter


def read_table(
    file: File,
    limits: Limits,
    *,
    encoding: str | None = None,
    decimal: str | None = None,
    sheet: str | None = None,
) -> Table:
    if file.is_workbook:
        return Table(as_utf8(sheet_as_text(file, sheet, limits)), "\t", decimal)
    file = as_utf8(file, encoding)
    if declared := _DECLARED_DELIMITER.match(file.data):
        blanked = replace(file, data=file.data[declared.end() - 1 :])
        return Table(blanked, declared[1].decode(), decimal)
    return Table(file, _find_delimiter(file), decimal)


def _find_delimiter(file: File) -> str:
    """The one that cuts the last of the first lines into equally many, well-formed cells."""
    lines = (line.decode()[: 2**16] for line in islice(io.BytesIO(file.data), _MOST_HEAD_ROWS))
    filled = list(
        islice((line for line in lines if line.strip() and not _COMMENT.match(line)), 120)
    )
    sample = filled[-12:] if len(filled) > 16 else filled[len(filled) // 3 :]
    ruled_out = "," if all(map(_has_only_decimal_commas, sample)) else None
    delimiters = (delimiter for delimiter in _DELIMITERS if delimiter != ruled_out)
    return max(delimiters, key=lambda delimiter: _fitness(sample, delimiter))


def _has_only_decimal_commas(line: str) -> bool:
    """As in `a;b;1,5`, which commas would cut into fewer names and more numbers."""
    return bool(re.search(r"[;\t]", line.strip())) and not re.search(r"(?<!\d),|,(?!\d)", line)


def _fitness(lines: list[str], delimiter: str) -> float:
    unquoted = [re.sub(r'"[^"]*"', "0", line) for line in lines]
    rows = [line.split() if delimiter == SPACES else line.split(delimiter) for line in unquoted]
    widths = Counter(len(row) for row in rows if len(row) > 1)
    if not widths:
        return 0.0
    cells = [cell.strip() for row in rows for cell in row[:20]]
    well_formed = sum(is_missing(cell) or is_value(cell) for cell in cells) / len(cells)
    # Names and dates often hold spaces, so spaces must win clearly.
    handicap = 0.3 if delimiter == SPACES else 0.0
    return (widths.total() + max(widths.values())) / len(rows) + well_formed - handicap
