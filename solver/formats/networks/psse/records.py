"""PSS/E's free format: fields between commas or spaces, quoted text, and `/` before a comment."""

import math
import re
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Self

from solver.formats.files import File
from solver.formats.text import text_of

# PSS/E writes names such as 'KING'S MILL ' as they are, so a quote closes only at a field's end.
_NAME_BETWEEN_COMMAS = r"(?<=,)\s*'(?:[^,'\s]'(?!')|[^,']){0,80}?'(?=\s*(?:,|$))"
_QUOTED = r"""'.{0,200}?'(?=[\s,/]|$)|'[^']*'|"[^"]*\""""
_PLAIN = r"""[,/]|[^\s,/'"]+"""
_TOKEN = re.compile(f"""'[^']*'|"[^"]*"|{_PLAIN}""")
_TOKEN_WITH_APOSTROPHES = re.compile(f"{_NAME_BETWEEN_COMMAS}|{_QUOTED}|{_PLAIN}")
# Most lines: one number or simple name between each two commas, and no comment.
_SIMPLE_FIELD = r" *+(?:[-+.\w]++|'[-+.\w ]*+') *+"
_SIMPLE_LINE = re.compile(f"{_SIMPLE_FIELD}(?:,{_SIMPLE_FIELD})*+", re.ASCII)


@dataclass(frozen=True)
class Fields:
    file: File
    line: int
    values: list[str]
    is_closed: bool  # by a slash
    comment: str = ""  # what follows the slash
    names: tuple[str, ...] = ()  # of the fields, in a file that has them

    def text(self, position: int, default: str = "") -> str:
        return (self.values[position] if position < len(self.values) else "") or default

    def number(self, position: int, default: float | None = None) -> float:
        text = self.text(position)
        if not text and default is not None:
            return default
        if math.isnan(value := to_float(text)):
            found = f"{text[:40]!r} is not one" if text else "it is missing"
            field = self.names[position] if position < len(self.names) else position + 1
            raise self.file.error(
                f"Field {field} must be a number, and {found}.",
                "Check that the file is whole, and of the version that its first line states.",
                self.line,
            )
        return value

    def pair(self, position: int, default: float | None = 0.0) -> complex:
        return complex(self.number(position, 0.0), self.number(position + 1, default))


def to_float(text: str) -> float:
    """NaN for anything but a finite number, in C's or Fortran's spelling."""
    try:
        value = float(text.replace("D", "E").replace("d", "e"))
    except ValueError:
        return math.nan
    return value if math.isfinite(value) else math.nan


def is_number(text: str) -> bool:
    return not math.isnan(to_float(text))


def split(file: File, number: int, line: str, has_names: bool = False) -> Fields:
    if _SIMPLE_LINE.fullmatch(line):
        return Fields(file, number, [one.strip(" '") for one in line.split(",")], is_closed=False)
    values: list[str] = []
    awaits_value = True
    pattern = _TOKEN_WITH_APOSTROPHES if has_names and "'" in line else _TOKEN
    for found in pattern.finditer(line):
        token = found[0].lstrip()
        if token == "/":
            return Fields(file, number, values, is_closed=True, comment=line[found.end() :])
        if token != ",":
            values.append(token[1:-1].strip() if token[0] in "'\"" else token)
        elif awaits_value:
            values.append("")
        awaits_value = token == ","
    return Fields(file, number, values, is_closed=False)


def numbered_lines(file: File) -> Iterator[tuple[int, str]]:
    """All but the `@!` comment lines."""
    lines = enumerate(text_of(file).split("\n"), start=1)
    return ((number, line) for number, line in lines if not line.lstrip().startswith("@!"))


class Sections:
    """The records of a RAW file, one section after another. Each ends with a lone 0."""

    def __init__(self, file: File, lines: Iterator[tuple[int, str]]) -> None:
        self._file = file
        records = (split(file, number, line, has_names=True) for number, line in lines)
        self._records = [record for record in records if record.values][::-1]
        self._last_line = self._records[0].line if self._records else None
        self._has_quit = False

    @classmethod
    def of(cls, file: File, records: list[Fields]) -> Self:
        """Over the lines of one section."""
        sections = cls(file, iter(()))
        sections._records, sections._last_line = (
            records[::-1],
            records[-1].line if records else None,
        )
        return sections

    def peek(self) -> Fields | None:
        return self._records[-1] if self._records else None

    def section(self, required: str = "") -> Iterator[Fields]:
        """The first line of each record. A `required` section may not be cut short."""
        while self._records and not self._has_quit:
            record = self._records.pop()
            self._has_quit = record.values[0].upper() == "Q"
            if self._has_quit or (record.values[0] == "0" and not any(record.values[1:])):
                return
            yield record
        if required and not self._has_quit:
            raise self._cut_short(f"its {required} data")

    def continuation(self) -> Fields:
        if not self._records:
            raise self._cut_short("this record")
        return self._records.pop()

    def skip(self, count: int = 1) -> None:
        for _ in range(count):
            for _record in self.section():
                pass

    def _cut_short(self, what: str) -> Exception:
        return self._file.error(
            f"The file ends before the end of {what}.", "Export it again.", self._last_line
        )
