"""Evenly sampled series as light traces, and the frame that all plots against time share."""

from math import isfinite
from typing import Any

import numpy as np

from frontend.figures.text import label
from solver.arrays import Floats

Trace = dict[str, Any]
Figure = dict[str, Any]

POINTS = 1200  # two for each pixel of a typical plot
DIGITS = 5  # of a series' range
LABEL_ROOM = 0.2  # of a plot's width, on a phone
PALETTE = tuple(f"var(--series-{number})" for number in range(1, 9))


def rounded(values: Floats) -> list[float | None]:
    """Numbers that are short in JSON, with null for a gap."""
    known = np.isfinite(values)
    scale = (np.ptp(values[known]) or abs(values[known]).max()) if known.any() else 0
    decimals = min(DIGITS - 1 - int(np.floor(np.log10(scale or 1))), 300)
    return [round(value, decimals) if isfinite(value) else None for value in values.tolist()]


def _buckets(values: Floats, count: int) -> Floats:
    """`count` rows of consecutive samples. A short row repeats its last sample."""
    edges = np.linspace(0, len(values), count + 1).round().astype(int)
    offsets = np.arange(np.diff(edges).max())
    return values[np.minimum(edges[:-1, None] + offsets, edges[1:, None] - 1)]


def decimate(values: Floats, points: int = POINTS) -> Floats:
    """At most `points` values: the lowest and highest of each stretch, in their own order."""
    if len(values) <= points:
        return values
    buckets = _buckets(values, points // 2)
    gaps = np.isnan(buckets)
    lowest = np.where(gaps, np.inf, buckets).argmin(axis=1)
    highest = np.where(gaps, -np.inf, buckets).argmax(axis=1)
    in_order = np.sort(np.column_stack([lowest, highest]), axis=1)
    return np.take_along_axis(buckets, in_order, axis=1).ravel()


def line(
    times: Floats,
    values: Floats,
    *,
    name: str,
    color: str | None = None,
    width: float = 1.5,
    dash: str = "solid",
    points: int = POINTS,
) -> Trace:
    """A decimated trace. Its points are spread evenly, which saves sending their times."""
    kept = decimate(values, points)
    style = {"width": width, "dash": dash} | ({"color": color} if color else {})
    return {
        "type": "scatter",
        "mode": "lines",
        "x0": float(times[0]),
        "dx": float(times[-1] - times[0]) / max(len(kept) - 1, 1),
        "y": rounded(kept),
        "name": label(name),
        "line": style,
    }


def band(times: Floats, lower: Floats, upper: Floats, *, name: str, color: str) -> Trace:
    """The area between two series, never narrower than it is in the samples."""
    count = min(len(times), POINTS // 2)
    floor = np.fmin.reduce(_buckets(lower, count), axis=1)
    ceiling = np.fmax.reduce(_buckets(upper, count), axis=1)
    known = np.flatnonzero(np.isfinite(floor + ceiling))
    moments = np.linspace(times[0], times[-1], count)
    # Each unbroken stretch is an outline of its own, so that gaps stay empty.
    outlines = [
        np.column_stack(
            [
                np.r_[moments[run], moments[run][::-1], np.nan],
                np.r_[ceiling[run], floor[run][::-1], np.nan],
            ]
        )
        for run in np.split(known, np.flatnonzero(np.diff(known) > 1) + 1)
    ]
    x, y = np.concatenate(outlines).T
    return {
        "type": "scatter",
        "mode": "none",
        "x": rounded(x),
        "y": rounded(y),
        "name": label(name),
        "fill": "toself",
        "fillcolor": color,
        "hoverinfo": "skip",
    }


def time_figure(traces: list[Trace], y_title: str, marks: list[Trace] | None = None) -> Figure:
    """Traces against time. Dragging zooms in time alone, and the other axis follows the data."""
    return {
        "data": traces,
        "layout": {
            "xaxis": {"title": {"text": "Time (s)"}, "zeroline": False, "hoverformat": ".3~f"},
            "yaxis": {"title": {"text": y_title}, "fixedrange": True, "hoverformat": ".5~g"},
            "hovermode": "x unified",
            "showlegend": True,
            "shapes": marks or [],
        },
    }


def moment(time: float | None, text: str, times: Floats | None = None) -> list[Trace]:
    """An upright line, if there is such a moment, labelled on a side where `times` leave room."""
    if time is None:
        return []
    place = {"x0": float(time), "x1": float(time), "yref": "paper", "y0": 0, "y1": 1}
    stroke = {"color": "var(--muted)", "width": 1, "dash": "dot"}
    caption = {"text": text, "textposition": "end", "textangle": 0}
    is_early = times is not None and time - times[0] < LABEL_ROOM * (times[-1] - times[0])
    anchors = {"xanchor": "left" if is_early else "right", "yanchor": "top", "font": {"size": 11}}
    return [{"type": "line", **place, "line": stroke, "label": caption | anchors}]


def healthy_period(start: float, stop: float | None) -> list[Trace]:
    if stop is None or stop <= start:
        return []
    place = {"x0": float(start), "x1": float(stop), "yref": "paper", "y0": 0, "y1": 1}
    look = {"fillcolor": "var(--healthy-band)", "line": {"width": 0}, "layer": "between"}
    return [{"type": "rect", **place, **look, "name": "Healthy period"}]
