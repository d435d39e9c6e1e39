"""Events on the edges of linear networks: a burst along a pipe, and a weight that changes."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import partial

import numpy as np
from scipy import sparse

from solver.arrays import Floats
from solver.dynamics import Model, build_model
from solver.dynamics.simulation import simulate
from solver.dynamics.water import outflow_along
from solver.equipment import WaterSystem
from solver.errors import InputError
from solver.network import Network
from solver.outages.names import edge_named
from solver.record import Channel
from solver.scenarios.incidents import Incident
from solver.scenarios.scenario import Scenario


def burst_point(network: Network, water: WaterSystem, burst: Incident) -> tuple[int, float]:
    """The pipe, and the metres from its own first node."""
    is_reversed = False
    if burst.place in (water.pipe_ids or ()):
        pipe = (water.pipe_ids or ()).index(burst.place)
    else:
        start, end, _ = edge_named(network, burst.place)
        pipes = np.flatnonzero((np.sort(water.pipes) == sorted((start, end))).all(axis=1))
        if len(pipes) != 1:
            raise InputError(f"{burst.place!r} is not one pipe.", remedy="Give the pipe's id.")
        pipe, is_reversed = int(pipes[0]), water.pipes[pipes[0], 0] != start
    length = float(water.lengths[pipe])
    distance = length / 2 if burst.distance is None else burst.distance
    if distance > length:
        raise InputError(f"The pipe of {burst} is only {length:.0f} m long.")
    return pipe, length - distance if is_reversed else distance


def burst_response(
    model: Model, water: WaterSystem, scenario: Scenario, channels: Sequence[Channel]
) -> Floats:
    columns = [
        outflow_along(model, water, *burst_point(model.network, water, burst)) * (burst.size or 0)
        for burst in scenario.events
    ]
    bursting = replace(model, inputs=sparse.csc_array(np.transpose(columns)))
    steps = {at: burst.acts_at for at, burst in enumerate(scenario.events)}
    return simulate(bursting, scenario.times, steps, model.readout(channels))


def with_weight_changes(
    network: Network,
    scenario: Scenario,
    channels: Sequence[Channel],
    unchanged: Callable[[Sequence[Channel]], Floats],
) -> Floats:
    """Each change adds the changed network's response to `−δw (x_a − x_b)`, where x is the motion
    that there would have been without it. That is exact, since the equations are linear in x."""
    from scipy.interpolate import CubicSpline  # slow to import, and seldom needed

    times, steps = scenario.times, []
    for change in scenario.events:
        ends, size = edge_named(network, change.place)[:2], change.size or 0.0
        steps += [(change.onset, ends, size), (change.end, ends, -size)]
    steps = sorted(step for step in steps if step[0] < times[-1])
    watched = [
        *channels,
        *(Channel("", network.nodes[end]) for _, ends, _ in steps for end in ends),
    ]
    values = unchanged(watched)
    for number, (time, (start, end), size) in enumerate(steps):
        is_it = (np.sort(network.edges) == sorted((start, end))).all(axis=1)
        network = replace(network, weights=network.weights + size * is_it)
        at = len(channels) + 2 * number
        stretch = CubicSpline(times, values[:, at] - values[:, at + 1])
        forces = {
            start: partial(_after, time, -size, stretch),
            end: partial(_after, time, size, stretch),
        }
        model = build_model(network)
        values += simulate(model, times, forces, model.readout(watched))
    return values[:, : len(channels)]


def _after(onset: float, size: float, stretch: Callable[[Floats], Floats], times: Floats) -> Floats:
    return size * stretch(times) * (times > onset)
