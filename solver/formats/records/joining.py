"""Join the parts of one event by time: other channels side by side, later periods end to end."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import replace
from datetime import UTC, datetime, timedelta

import numpy as np

from solver.arrays import Floats, Ints
from solver.errors import InputError
from solver.formats.limits import Limits
from solver.formats.records.clock import DAY, SECOND
from solver.formats.records.part import Part
from solver.formats.records.recording import Column, Question, Recording, step_of

_SAME_TIME = 0.02  # of a step: stamps this close differ only by rounding


def join(parts: Sequence[Part], limits: Limits) -> Recording:
    first_file = parts[0].columns[0].file if parts and parts[0].columns else None
    parts = [part for part in parts if len(part.times) and part.columns]
    if len({float(time) for part in parts for time in part.times[:2]}) < 2:
        raise InputError(
            "There are fewer than two samples with different times.",
            remedy="If the times are lost, give the rate (--sample-rate).",
            file=first_file,
        )
    origin = _common_origin(parts)
    parts = [_shifted(part, origin) for part in parts]
    if len(parts) == 1:
        times, values, columns = parts[0].times, parts[0].values, list(parts[0].columns)
    else:
        times, values, columns = _merge(parts, limits)
    questions = _questions(parts)
    return Recording(
        times=times,
        values=values,
        columns=_with_unique_names(columns),
        samples=parts[0].rows if len(parts) == 1 else len(times),
        started_at=_date(parts, origin, questions),
        questions=questions,
        warnings=tuple(dict.fromkeys([*(w for p in parts for w in p.warnings), *_zones(parts)])),
    )


def _common_origin(parts: Sequence[Part]) -> int | None:
    """The first sample of all, where the files have dates."""
    kinds = {(part.clock.origin is None, part.clock.is_dated): part for part in parts}
    if len(kinds) > 1:
        one, other, *_ = (part.columns[0].file for part in kinds.values())
        raise InputError(
            f"Its times cannot be compared with those of {one}: only one of them has dates.",
            remedy="Export both with the same kind of time.",
            file=other,
        )
    starts = [
        part.clock.origin + round(part.times[0] * SECOND)
        for part in parts
        if part.clock.origin is not None
    ]
    return min(starts, default=None)


def _shifted(part: Part, origin: int | None) -> Part:
    if origin is None or part.clock.origin is None:
        return part
    return replace(part, times=part.times + (part.clock.origin - origin) / SECOND)


def _merge(parts: Sequence[Part], limits: Limits) -> tuple[Floats, Floats, list[Column]]:
    times, rows = _union([part.times for part in parts])
    series: list[tuple[Column, Floats]] = []
    by_meaning: dict[tuple[str, str, str | None], list[int]] = {}
    for part, part_rows in zip(parts, rows, strict=True):
        for column, samples in zip(part.columns, part.values.T, strict=True):
            meaning = (" ".join(column.header.casefold().split()), column.quantity, column.unit)
            alike = by_meaning.setdefault(meaning, [])
            earlier = [
                series[at][1] for at in alike if _continues(series[at][1][part_rows], samples)
            ]
            if not earlier:
                limits.check_channels(len(series) + 1, column.file)
                limits.check_values(len(times) * (len(series) + 1), column.file)
                alike.append(len(series))
                series.append((column, np.full(len(times), np.nan)))
            present = ~np.isnan(samples)
            (earlier[0] if earlier else series[-1][1])[part_rows[present]] = samples[present]
    _check_overlap(times, series)
    return times, np.array([samples for _, samples in series]).T, [column for column, _ in series]


def _union(axes: list[Floats]) -> tuple[Floats, list[Ints]]:
    every = np.unique(np.concatenate(axes))
    step = min((step_of(axis) for axis in axes if len(axis) > 1), default=0.0)
    times = every[np.diff(every, prepend=-np.inf) > _SAME_TIME * step]
    return times, [np.searchsorted(times, axis, side="right") - 1 for axis in axes]


def _continues(known: Floats, samples: Floats) -> bool:
    """Whether these samples extend a channel, and do not contradict it."""
    both = ~np.isnan(known) & ~np.isnan(samples)
    return bool(np.allclose(known[both], samples[both], rtol=1e-9, atol=0))


def _check_overlap(times: Floats, series: list[tuple[Column, Floats]]) -> None:
    spans: dict[str, tuple[float, float]] = {}
    for column, samples in series:
        sampled = times[~np.isnan(samples)]
        if len(sampled):
            start, end = spans.get(column.file, (np.inf, -np.inf))
            spans[column.file] = min(start, sampled[0]), max(end, sampled[-1])
    longest = max(spans, key=lambda file: np.ptp(spans[file]), default="")
    for file, (start, end) in spans.items():
        if start > spans[longest][1] or end < spans[longest][0]:
            raise InputError(
                f"It shares no time with {longest}: they start "
                f"{abs(start - spans[longest][0]):,.6g} s apart.",
                remedy="Give files of one event, or name their time zone (--time-zone).",
                file=file,
            )


def _with_unique_names(columns: list[Column]) -> tuple[Column, ...]:
    """Names leave the file's name out, so that corrections fit the next event's files too."""
    quantities: dict[str, set[str]] = {}
    for column in columns:
        quantities.setdefault(column.header, set()).add(column.quantity)
    seen: Counter[str] = Counter()
    named = []
    for column in columns:
        name = column.header + f" ({column.quantity})" * (len(quantities[column.header]) > 1)
        while seen[name.casefold()]:
            seen[name.casefold()] += 1
            name = f"{name} ({seen[name.casefold()]})"
        seen[name.casefold()] = 1
        named.append(replace(column, name=name))
    return tuple(named)


def _questions(parts: Sequence[Part]) -> tuple[Question, ...]:
    """The order of day and month matters once the files' dates differ."""
    questions = dict.fromkeys(question for part in parts for question in part.clock.questions)
    dates_differ = len({(part.clock.origin or 0) // DAY for part in parts}) > 1
    return tuple(replace(one, required=one.required or dates_differ) for one in questions)


def _zones(parts: Sequence[Part]) -> list[str]:
    local = [part.columns[0].file for part in parts if not part.clock.is_utc]
    if len(local) in (0, len(parts)):
        return []
    return [f"{local[0]}: its dates name no time zone, and were taken as UTC (--time-zone)."]


def _date(
    parts: Sequence[Part], origin: int | None, questions: tuple[Question, ...]
) -> datetime | None:
    is_in_doubt = any(question.option == "day_first" for question in questions)
    if origin is None or not parts[0].clock.is_dated or is_in_doubt:
        return None
    zone = UTC if any(part.clock.is_utc for part in parts) else None
    return datetime(1970, 1, 1, tzinfo=zone) + timedelta(microseconds=origin // 1000)
