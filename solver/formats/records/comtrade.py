"""COMTRADE (IEEE C37.111): a .cfg with its .dat, or both in one .cff. Analog channels only."""

import codecs
import re
import struct
from datetime import datetime, timedelta
from typing import Any

import numpy as np

from solver.arrays import Floats
from solver.errors import InputError
from solver.formats.files import File
from solver.formats.limits import Limits
from solver.formats.records.clock import Clock
from solver.formats.records.corrections import Corrections
from solver.formats.records.headers import meaning_of
from solver.formats.records.part import Part
from solver.formats.records.recording import Column
from solver.formats.records.timeline import put_in_order
from solver.formats.records.units import unit_named
from solver.formats.text import text_of

_SECTION = re.compile(rb"(?im)^--- *file type: *(\w+)[^\n]*---[ \t]*\r?\n")
_BYTES_A_VALUE = {"BINARY": 2, "BINARY32": 4, "FLOAT32": 4}


def split_combined(file: File) -> tuple[File, File]:
    """The configuration and the data of a .cff file."""
    _, *pieces = _SECTION.split(file.data.removeprefix(codecs.BOM_UTF8), maxsplit=4)
    sections = dict(zip(map(bytes.upper, pieces[::2]), pieces[1::2], strict=True))
    if not {b"CFG", b"DAT"} <= sections.keys():
        raise file.error("The file lacks its CFG or its DAT section.", "Export it again.")
    return File(file.name, sections[b"CFG"]), File(file.name, sections[b"DAT"])


def read_comtrade(header: File, data: File, corrections: Corrections, limits: Limits) -> Part:
    content = _parse(header, data, corrections, limits)
    channels = content.cfg.analog_channels
    columns = [_column(channel, header, line) for line, channel in enumerate(channels, start=3)]
    kept = [at for at, column in enumerate(columns) if column.quantity != "time"]
    if not kept:
        raise header.error("There are no analog channels.", line=2)
    values = np.array([content.analog[at] for at in kept], dtype=float).T
    values[np.isinf(values)] = np.nan
    times = _times(content, corrections)
    series = put_in_order(times, values, range(1, len(times) + 1), data.name, may_descend=False)
    start = content.start_timestamp
    origin = (start - datetime(1970, 1, 1)) // timedelta(microseconds=1) * 1000
    return Part(
        times=series.times,
        values=series.values,
        columns=tuple(columns[at] for at in kept),
        clock=Clock(seconds=times, origin=origin, is_dated=True),
        rows=len(times),
        warnings=tuple(series.warnings),
    )


def _parse(header: File, data: File, corrections: Corrections, limits: Limits) -> Any:
    import comtrade

    text = _as_known_revision(text_of(header, corrections.encoding))
    counts = re.match(r".*\n *\d+ *, *(\d{1,9}) *A *, *(\d{1,9}) *D", text, re.IGNORECASE)
    if counts is None:
        raise header.error("This is not a COMTRADE count of channels, such as 7,7A,0D.", line=2)
    limits.check_channels(max(map(int, counts.groups())), header.name)
    content = comtrade.Comtrade(
        ignore_warnings=True, use_numpy_arrays=True, use_double_precision=True
    )
    blamed = header
    try:
        content.cfg.read(text)
        limits.check_values(_stated_samples(content) * sum(map(int, counts.groups())), header.name)
        blamed = data
        content.read(text, _complete_samples(content, data))
    except InputError:
        raise
    except (
        comtrade.ComtradeError,
        struct.error,
        ArithmeticError,
        LookupError,
        TypeError,
        ValueError,
    ) as error:
        raise blamed.error(f"This is not valid COMTRADE ({error}).", "Export it again.") from error
    return content


def _as_known_revision(text: str) -> str:
    """PowerFactory writes the year 2000 for the 1999 layout."""
    return re.sub(r"\A([^,\n]*,[^,\n]*,) *2000 *\n", r"\g<1>1999\n", text)


def _stated_samples(content: Any) -> int:
    return int(content.cfg.sample_rates[-1][1])


def _complete_samples(content: Any, data: File) -> str | bytes:
    """The library would fill the samples that a short file lacks with zeros."""
    samples: str | bytes = data.data
    if size := _BYTES_A_VALUE.get(content.ft.upper()):
        row_bytes = 8 + size * content.analog_count + 2 * -(-content.status_count // 16)
        found = len(samples) // row_bytes
        samples = samples[: _stated_samples(content) * row_bytes]
    else:
        rows = [row for row in text_of(data).splitlines() if row.strip()]
        found, samples = len(rows), "\n".join(rows)
    if found != _stated_samples(content):
        raise data.error(
            f"It holds {found:,} samples, and its configuration states "
            f"{_stated_samples(content):,}.",
            "Export both files again.",
        )
    return samples


def _times(content: Any, corrections: Corrections) -> Floats:
    count = _stated_samples(content)
    if corrections.sample_rate:
        return np.arange(count) / corrections.sample_rate
    rates, ends = np.array(content.cfg.sample_rates).T
    if content.cfg.timestamp_critical or not (rates > 0).all():
        return np.array(content.time, dtype=float)
    steps = 1 / rates[np.searchsorted(ends, np.arange(1, count + 1)).clip(max=len(rates) - 1)]
    return np.cumsum(steps) - steps[:1]


def _column(channel: Any, header: File, line: int) -> Column:
    unit = unit_named(channel.uu)
    meaning = meaning_of(f"{channel.name} [{unit}]" if unit else channel.name)
    name = channel.name or f"channel {channel.n}"
    is_current = re.search(r":i\d?:", channel.name)  # PowerFactory's m:i:bus1:A
    return Column(
        name=name,
        header=name,
        file=header.name,
        line=line,
        node=meaning.node,
        quantity="current" if is_current else meaning.quantity,
        unit=meaning.unit or channel.uu or None,
    )
