"""A result's plots over some stretch of time: all of it for the page, less for a zoom."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np

from frontend.figures.channels import channel_traces, strongest, worth_a_line
from frontend.figures.detection import detection_figure
from frontend.figures.series import (
    PALETTE,
    Figure,
    Trace,
    band,
    healthy_period,
    line,
    moment,
    time_figure,
)
from frontend.figures.spectrum import spectrum_figure
from frontend.figures.text import axis_title, channel_name, unit_name
from frontend.result.candidates import all_choices, choices, shown_sources
from solver import InputError, Quantity, Record, Result
from solver.arrays import Floats

RIVAL = PALETTE[0]


@dataclass(frozen=True, eq=False)
class Plots:
    result: Result
    truth: Record | None = None
    start: float = -np.inf
    stop: float = np.inf

    @cached_property
    def ranked_columns(self) -> dict[Quantity, list[int]]:
        """Each quantity's channels, the most disturbed first."""
        ranked: dict[Quantity, list[int]] = {one.quantity: [] for one in self.result.channels}
        for column in strongest(self.result.residuals):
            ranked[self.result.channels[column].quantity].append(column)
        return ranked

    def data(self, columns: list[int]) -> dict[str, Any]:
        """The figures by name: those for all, and those of each of these channels."""
        shared = {"detection": self._detection()}
        for rank in range(len(shown_sources(self.result))):
            shared[f"source-{rank}"] = self._reconstruction(rank)
        for quantity in self.ranked_columns:
            shared[f"residuals-{quantity}"] = self._residuals(quantity, columns[0])
        channels = {
            str(column): {
                "fit": self._fit(column),
                "spectrum": spectrum_figure(self.result, column),
            }
            for column in columns
        }
        return {"shared": shared, "channels": channels}

    def _rows_of(self, times: Floats) -> slice:
        """The samples in the stretch, and one beyond each end so that lines reach the frame."""
        first, last = np.searchsorted(times, [self.start, self.stop]).clip(1, len(times) - 1)
        return slice(first - 1, last + 1)

    @cached_property
    def _rows(self) -> slice:
        return self._rows_of(self.result.times)

    @property
    def _times(self) -> Floats:
        return self.result.times[self._rows]

    def _line(self, values: Floats, **style: Any) -> Trace:
        return line(self._times, values[self._rows], **style)

    def _detection(self) -> Figure:
        detection = self.result.detection
        part = replace(detection, statistic=detection.statistic[self._rows])
        return detection_figure(self._times, part, self.result.detected_at)

    def _residuals(self, quantity: Quantity, chosen: int) -> Figure:
        result, columns = self.result, self.ranked_columns[quantity]
        drawn = worth_a_line(list(range(len(columns))))
        if chosen in columns[len(drawn) :]:
            drawn[-1] = columns.index(chosen)
        names = [channel_name(result.channels[column]) for column in columns]
        traces = channel_traces(self._times, result.residuals[self._rows, columns], names, drawn)
        marks = healthy_period(result.times[0], result.healthy_until)
        shown = quantity.resolved(result.state_quantity)
        title = axis_title("residual" if shown is Quantity.STATE else shown, shown.unit)
        return time_figure(traces, title, marks + moment(result.detected_at, "Alarm"))

    def _reconstruction(self, rank: int) -> Figure:
        source = self.result.sources[rank]
        traces = [self._line(source.waveform, name=f"At {source.node}", color="var(--source)")]
        if source.band is not None:
            waveform, margin = source.waveform[self._rows], source.band[self._rows]
            edges = waveform - margin, waveform + margin
            traces.insert(0, band(self._times, *edges, name="95% band", color="var(--source-band)"))
        for choice in choices(self.result, rank)[1:]:
            trace = self._line(choice.waveform, name=f"If at {choice.node}", color=RIVAL)
            traces.append(trace | {"meta": choice.key})
        title = axis_title(source.kind, source.unit)
        return time_figure(traces + self._truths(rank), title, moment(source.onset, "Onset"))

    def _truths(self, rank: int) -> list[Trace]:
        """The true force at this source's node, or else any that no source accounts for."""
        if self.truth is None:
            return []
        found = [source.node for source in self.result.sources]
        nodes = [channel.node for channel in self.truth.channels]
        wanted = {found[rank]} if found[rank] in nodes else set(nodes) - set(found)
        rows = self._rows_of(self.truth.times)
        times, values = self.truth.times[rows], self.truth.values[rows]
        return [
            line(times, force, name=f"Truth, at {node}", color="var(--text)", width=1, dash="dash")
            for node, force in zip(nodes, values.T, strict=True)
            if node in wanted
        ]

    def _fit(self, column: int) -> Figure:
        result = self.result
        measured = result.measured[:, column]
        quantity = result.channels[column].quantity.resolved(result.state_quantity)
        traces = [self._line(measured, name="Measured", color="var(--node)", width=3)]
        if result.fitted is not None and result.sources:
            traces += self._model(column, result.fitted[:, column], "Fitted", "var(--source)")
        else:
            healthy = measured - result.residuals[:, column]
            traces += self._model(column, healthy, "Healthy state", PALETTE[2])
        for choice in all_choices(result):
            if not choice.is_best and choice.fitted is not None:
                pair = self._model(column, choice.fitted[:, column], f"If at {choice.node}", RIVAL)
                traces += [trace | {"meta": choice.key} for trace in pair]
        figure = time_figure(traces, axis_title(quantity, quantity.unit))
        layout = figure["layout"]
        title = {"text": f"Left over<br>({unit_name(quantity.unit)})"}
        layout["yaxis2"] = layout["yaxis"] | {"domain": [0, 0.24], "title": title, "nticks": 3}
        layout["yaxis"]["domain"] = [0.3, 1]
        layout["xaxis"]["anchor"] = "y2"
        return figure

    def _model(self, column: int, values: Floats, name: str, color: str) -> list[Trace]:
        """A model's series, and in the strip below what it leaves of the measurement."""
        left = self._line(self.result.measured[:, column] - values, name=name, color=color, width=1)
        return [
            self._line(values, name=name, color=color, width=1.25),
            left | {"yaxis": "y2", "showlegend": False},
        ]


def result_detail(
    result: Result, query: Mapping[str, Any], truth: Record | None = None
) -> dict[str, Any]:
    """The plots for a page's request: `channel`, and `start` and `stop` in seconds."""
    try:
        column = int(query.get("channel", 0))
        start, stop = float(query.get("start", "-inf")), float(query.get("stop", "inf"))
    except ValueError as error:
        raise InputError("channel, start and stop must be numbers.") from error
    if not 0 <= column < len(result.channels):
        raise InputError(f"channel must be from 0 to {len(result.channels) - 1}.")
    if not start < stop:
        raise InputError("start must come before stop.")
    return Plots(result, truth, start, stop).data([column])
