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
from frontend.figures.text import axis_title, capitalised, channel_name, label, unit_name
from frontend.result.candidates import all_choices, choices, shown_sources
from frontend.result.why import why_figure
from solver import InputError, Network, Quantity, Record, Result
from solver.arrays import Floats
from solver.briefing.rival_fits import with_fit
from solver.briefing.units import Units
from solver.record import FileUnit

RIVAL = PALETTE[0]
COMMON = 2  # times the range of what the channels do not share
TURNING = 20  # times the disturbance


@dataclass(frozen=True, eq=False)
class Plots:
    result: Result
    truth: Record | None = None
    start: float = -np.inf
    stop: float = np.inf
    network: Network | None = None  # without it, there is no figure of why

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
            if self.network is not None:
                shared[f"why-{rank}"] = why_figure(self.result, self.network, rank)
        for quantity in self.ranked_columns:
            shared[f"residuals-{quantity}"] = self._residuals(quantity, columns[0])
        channels = {
            str(column): {
                "fit": self._fit(column),
                "spectrum": self._spectrum(column),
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
        shown, values = quantity.resolved(result.state_quantity), result.residuals[:, columns]
        if drifts := shown.is_angle and _is_mostly_common(values):
            values = values - _common(values)
        ranked = strongest(values)
        drawn = worth_a_line(ranked)
        if chosen in columns and columns.index(chosen) not in drawn:
            drawn[-1] = columns.index(chosen)
        names = [channel_name(result.channels[column]) for column in columns]
        units = Units.of(result, columns)
        values = units.changes(values[self._rows])
        traces = channel_traces(self._times, values, names, drawn)
        marks = healthy_period(result.times[0], result.healthy_until)
        name = "residual" if shown is Quantity.STATE else units.quantity
        title = axis_title(f"{name} less common drift" if drifts else name, units.name)
        return time_figure(traces, title, marks + moment(result.detected_at, "Alarm", self._times))

    def _reconstruction(self, rank: int) -> Figure:
        source = self.result.sources[rank]
        best, *others = choices(self.result, rank)
        traces = [self._line(source.waveform, name=capitalised(best.where), color="var(--source)")]
        if source.band is not None:
            waveform, margin = source.waveform[self._rows], source.band[self._rows]
            edges = waveform - margin, waveform + margin
            traces.insert(
                0, band(self._times, *edges, name="Band (aims at 95%)", color="var(--source-band)")
            )
        for choice in others:
            trace = self._line(choice.waveform, name=f"If {choice.where}", color=RIVAL)
            traces.append(trace | {"meta": choice.key})
        title = axis_title(source.kind, source.unit)
        marks = moment(source.onset, "Onset", self._times) + moment(source.end, "")
        return time_figure(traces + self._truths(rank), title, marks)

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
        result, units = self.result, Units.of(self.result, [column])
        healthy = result.measured[:, column] - result.residuals[:, column]
        # Off the nominal frequency an angle turns on and on, and would hide the disturbance.
        turns = _range(healthy) > TURNING * _range(result.residuals[:, column]) > 0
        turns &= result.channels[column].quantity.resolved(result.state_quantity).is_angle

        def to_show(values: Floats) -> Floats:
            return units.changes(values - healthy) if turns else units.levels(values)

        # A sample that the analysis set aside can be far off, and would flatten the rest.
        is_used = np.isfinite(result.residuals[:, column])
        measured = to_show(np.where(is_used, result.measured[:, column], np.nan))

        def model(values: Floats, name: str, color: str) -> list[Trace]:
            """A model's series, and in the strip below what it leaves of the measurement."""
            shown = to_show(values)
            left = self._line(measured - shown, name=name, color=color, width=1)
            return [
                self._line(shown, name=name, color=color, width=1.25),
                left | {"yaxis": "y2", "showlegend": False},
            ]

        traces = [self._line(measured, name="Measured", color="var(--node)", width=3)]
        if result.fitted is not None and result.sources:
            strip = "Left over"
            traces += model(result.fitted[:, column], "Fitted", "var(--source)")
        else:
            strip = "Change"
            traces += model(healthy, "Healthy state", PALETTE[2])
        for choice in all_choices(result):
            if not choice.is_best and choice.fitted is not None:
                pair = model(choice.fitted[:, column], f"If {choice.where}", RIVAL)
                traces += [trace | {"meta": choice.key} for trace in pair]
        figure = time_figure(traces, axis_title("change" if turns else units.quantity, units.name))
        layout = figure["layout"]
        title = {"text": f"{strip}<br>({label(unit_name(units.name))})"}
        layout["yaxis2"] = layout["yaxis"] | {"domain": [0, 0.24], "title": title, "nticks": 3}
        layout["yaxis"]["domain"] = [0.3, 1]
        layout["xaxis"]["anchor"] = "y2"
        return figure

    def _spectrum(self, column: int) -> Figure:
        units = Units.of(self.result, [column])
        return spectrum_figure(self.result, column, FileUnit(units.name, units.scales[0]))


def _range(values: Floats) -> float:
    return float(np.fmax.reduce(values, axis=None) - np.fmin.reduce(values, axis=None))


def _common(values: Floats) -> Floats:
    return np.ma.median(np.ma.masked_invalid(values), axis=1, keepdims=True).filled(np.nan)


def _is_mostly_common(values: Floats) -> bool:
    """Whether the channels drift together by much more than they differ."""
    return values.shape[1] > 2 and _range(values) > COMMON * _range(values - _common(values))


def result_detail(
    result: Result,
    query: Mapping[str, Any],
    truth: Record | None = None,
    network: Network | None = None,
) -> dict[str, Any]:
    """The plots for a page's request: `channel`, and `start` and `stop` in seconds.

    With the network, the fit of the `candidate` with that key is worked out if it was not kept.
    """
    try:
        column = int(query.get("channel", 0))
        start, stop = float(query.get("start", "-inf")), float(query.get("stop", "inf"))
    except ValueError as error:
        raise InputError("channel, start and stop must be numbers.") from error
    if not 0 <= column < len(result.channels):
        raise InputError(f"channel must be from 0 to {len(result.channels) - 1}.")
    if not start < stop:
        raise InputError("start must come before stop.")
    for rank in range(len(shown_sources(result))):
        for choice in choices(result, rank)[1:]:
            if network is not None and not choice.edge and choice.key == query.get("candidate"):
                result = with_fit(result, network, rank, choice.node)
    return Plots(result, truth, start, stop, network).data([column])
