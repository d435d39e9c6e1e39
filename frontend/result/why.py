"""Why this place and not the next: the pattern at the sensors, against what each would give."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from scipy.sparse.csgraph import shortest_path

from frontend.figures.series import PALETTE, Figure, Trace, rounded
from frontend.figures.text import amount, axis_title, label, number
from frontend.result.candidates import Choice, choices
from solver import Network, Result, Source
from solver.arrays import Complexes, Floats
from solver.briefing.arrivals import Arrivals, arrivals
from solver.briefing.patterns import (
    effect_of,
    jump_length,
    jumps,
    parting_steps,
    phasors,
    telling_columns,
)
from solver.briefing.units import Units

MOST_SENSORS = 16
MEASURED = {"symbol": "circle", "size": 9, "color": "var(--text)"}
BEST = {"symbol": "circle-open", "size": 16, "color": "var(--source)", "line": {"width": 2}}
RIVAL = {"symbol": "x-thin-open", "size": 10, "color": PALETTE[0], "line": {"width": 2}}


@dataclass(frozen=True, eq=False)
class Comparison:
    """What was measured (with no choice), then what each choice gives, at the sensors shown."""

    series: list[tuple[Choice | None, Floats]]
    names: list[str]
    units: Units


def why_figure(result: Result, network: Network, rank: int) -> Figure:
    """A figure with a `caption`. A rival's traces carry its key in `meta`."""
    source, offered = result.sources[rank], choices(result, rank)
    if not result.explained:  # a poor fit's onset may lie where nothing happened
        source = replace(source, onset=result.detected_at, end=None)
    if fronts := arrivals(result, network, result.sources[rank]):
        return _arrivals(fronts, source, offered)
    ranked = telling_columns(result) if source.jump is None else parting_steps(result, source)
    columns = [at for at in ranked if _alike(result, at, ranked[0])][:MOST_SENSORS]
    columns = _nearest_first(result, network, source, columns)
    units = Units.of(result, columns)
    compared = Comparison(
        [(one, units.changes(values)) for one, values in _series(result, source, offered, columns)],
        [result.channels[at].place for at in columns],
        units,
    )
    if source.jump is not None:
        return _steps(compared)
    return (_swings if source.frequency_hz else _jumps)(result, source, compared)


def _series(
    result: Result, source: Source, offered: list[Choice], columns: list[int]
) -> Iterator[tuple[Choice | None, Floats]]:
    """A switching's steps, and else whole series."""
    yield None, (result.residuals if source.jump is None else source.jump)[..., columns]
    for choice in offered:
        if source.jump is None and choice.fitted is not None:
            yield choice, effect_of(result, choice.fitted)[:, columns]
        elif source.jump is not None and choice.jump is not None:
            yield choice, choice.jump[columns]


def _steps(compared: Comparison) -> Figure:
    """The very steps by which a switching was placed."""
    traces = _rated(compared.series)
    units = compared.units
    caption = f"The step in {units.quantity} at the most telling sensors, as the event struck."
    return _by_sensor(traces, compared.names, axis_title("step", units.name), caption)


def _alike(result: Result, one: int, other: int) -> bool:
    return result.channels[one].quantity is result.channels[other].quantity


def _nearest_first(
    result: Result, network: Network, source: Source, columns: list[int]
) -> list[int]:
    start = network.index(source.node)
    hops = shortest_path(abs(network.adjacency), unweighted=True, indices=start)
    return sorted(columns, key=lambda at: hops[network.index(result.channels[at].node)])


def _swings(result: Result, source: Source, compared: Comparison) -> Figure:
    names, units = compared.names, compared.units
    patterns = [(choice, phasors(result, source, values)) for choice, values in compared.series]
    measured = patterns[0][1]
    strongest = int(np.nan_to_num(abs(measured)).argmax())
    phases = np.angle(measured * measured[strongest].conj(), deg=True)
    traces = []
    for choice, pattern in patterns:
        # Within half a turn of the measured phase, so that near misses look near.
        phase = phases + np.angle(pattern * measured.conj(), deg=True)
        miss = _miss(pattern, measured) if choice else ""
        traces += [
            _markers(np.abs(pattern), choice, miss),
            _markers(phase, choice, miss) | {"yaxis": "y2", "showlegend": False},
        ]
    caption = (
        f"The size and phase of the {amount(source.frequency_hz or 0, 'Hz')} swing in "
        f"{units.quantity} at the most telling sensors. Phases count from {names[strongest]}."
    )
    figure = _by_sensor(traces, names, axis_title("swing", units.name), caption)
    layout = figure["layout"]
    layout["yaxis2"] = layout["yaxis"] | {"domain": [0, 0.38], "title": {"text": "Phase (deg)"}}
    layout["yaxis2"]["dtick"] = 180
    layout["yaxis"] |= {"domain": [0.48, 1], "rangemode": "tozero"}
    layout["xaxis"]["anchor"] = "y2"
    return figure


def _jumps(result: Result, source: Source, compared: Comparison) -> Figure:
    names, units = compared.names, compared.units
    traces = _rated([(one, jumps(result, source, values)) for one, values in compared.series])
    caption = (
        f"The change in {units.quantity} at the most telling sensors, over the first "
        f"{amount(jump_length(result, source), 's', 2)}."
    )
    if source.edge and len(traces) > 1:
        traces[1]["name"] = "Fitted"  # by forces at nodes, so no prediction for this edge
    figure = _by_sensor(traces, names, axis_title("change", units.name), caption)
    figure["layout"]["yaxis"]["rangemode"] = "tozero"
    return figure


def _arrivals(fronts: Arrivals, source: Source, offered: list[Choice]) -> Figure:
    own = fronts.distances_from(source)
    order = np.argsort(own, kind="stable")
    order = order[np.isfinite(fronts.times[order])][: 2 * MOST_SENSORS]
    traces = [_markers(fronts.times[order], None)]
    for choice in offered:
        predicted = fronts.predicted(own if choice.is_best else fronts.distances(choice.node))
        trace = _markers(predicted[order], choice if choice.is_best else replace(choice, edge=None))
        if len(errors := abs(predicted - fronts.times)[np.isfinite(predicted + fronts.times)]):
            trace["name"] += f": {amount(1000 * errors.mean(), 'ms', 2)} off on average"
        traces.append(trace)
    caption = (
        "When the pressure wave reached each sensor, and when it would have along the shortest "
        "pipes. A faint front is seen late; the fit weighs the echoes too."
    )
    return _by_sensor(traces, [fronts.sensors[at] for at in order], "Arrival (s)", caption)


def _rated(patterns: list[tuple[Choice | None, Floats]]) -> list[Trace]:
    return [_markers(values, one, _miss(values, patterns[0][1])) for one, values in patterns]


def _miss(predicted: Floats | Complexes, measured: Floats | Complexes) -> str:
    """‖predicted − measured‖ / ‖measured‖, since marks that nearly coincide hide a clear lead."""
    known = np.isfinite(predicted + measured)
    error, size = np.linalg.norm((predicted - measured)[known]), np.linalg.norm(measured[known])
    return f": {number(100 * float(error / size), 2)}% off" if size else ""


def _markers(values: Floats, choice: Choice | None, miss: str = "") -> Trace:
    trace = {"type": "scatter", "mode": "markers", "y": rounded(values), "cliponaxis": False}
    if choice is None:
        return trace | {"name": "Measured", "marker": MEASURED}
    trace["name"] = label(f"If {choice.where}") + miss
    return trace | ({"marker": BEST} if choice.is_best else {"marker": RIVAL, "meta": choice.key})


def _by_sensor(traces: list[Trace], names: Sequence[str], title: str, caption: str) -> Figure:
    ticks = {"tickvals": list(range(len(names))), "ticktext": list(map(label, names))}
    layout: dict[str, Any] = {
        "xaxis": {
            "title": {"text": "Sensor (nearest first)"},
            "range": [-0.6, len(names) - 0.4],
            "fixedrange": True,
            "zeroline": False,
            "autotickangles": [0, -30, -90],
            "ticklabeloverflow": "allow",
            **ticks,
        },
        "yaxis": {"title": {"text": title}, "fixedrange": True, "hoverformat": ".4~g"},
        "hovermode": "x unified",
        "showlegend": True,
    }
    return {"data": traces, "layout": layout, "caption": caption}
