"""From a scenario to the record that its sensors would make."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import partial

import numpy as np

from solver.arrays import Floats, Ints
from solver.dynamics import Model, build_model
from solver.dynamics.grid.assembly import INJECTION, SHAFT
from solver.dynamics.model import Readout
from solver.dynamics.simulation import simulate
from solver.equipment import PowerGrid, WaterSystem
from solver.errors import InputError
from solver.network import Network
from solver.outages.names import edge_named
from solver.record import Channel, Record
from solver.result import Event
from solver.scenarios.channels import as_recorded, linear_channels, recorded_channels
from solver.scenarios.edges import burst_point, burst_response, with_weight_changes
from solver.scenarios.forces import Force
from solver.scenarios.incidents import ON_GRIDS, Incident
from solver.scenarios.scenario import Scenario
from solver.scenarios.transient_stability import ClassicalGrid, change_of

Waveform = Callable[[Floats], Floats]

MOST_VALUES = 50_000_000  # in the record, or in the ambient forces: 400 MB
_AMBIENT_LEAD_IN = 0.25  # of the record, simulated before it so that the network is already astir


@dataclass(frozen=True, eq=False)
class Simulation:
    record: Record
    truth: Record  # the disturbances: one channel for each node with a source
    forcing: Record | None  # the known forcing, for `Options.forcing`


def run_scenario(network: Network, scenario: Scenario) -> Simulation:
    """Simulate the scenario. Values are deviations from the network's operating point, but for a
    grid with events or with measured lines, whose phasors and flows are whole."""
    model = build_model(network)
    _check_against(model, scenario)
    times, channels = scenario.times, recorded_channels(model, scenario)
    sources, known = _by_node(scenario.sources, times[-1]), _by_node(scenario.known, times[-1])
    ambient_random, sensor_random = np.random.default_rng(scenario.seed).spawn(2)

    def linear(sensors: Sequence[Channel]) -> Floats:
        return _linear_response(model, scenario, model.readout(sensors), ambient_random)

    if not scenario.events:
        values = as_recorded(linear(linear_channels(channels)), channels, network)
    elif isinstance(network.physics, PowerGrid):
        values = _switched_grid(model, network.physics, scenario, channels, ambient_random)
    elif isinstance(network.physics, WaterSystem):
        values = linear(channels) + burst_response(model, network.physics, scenario, channels)
    else:
        values = with_weight_changes(network, scenario, channels, linear)
    values += scenario.sensor_noise * sensor_random.standard_normal(values.shape)
    return Simulation(
        record=Record(times, values, channels),
        truth=_sampled(_with_events(sources, model, scenario), times),
        forcing=_sampled(known, times) if known else None,
    )


def _linear_response(
    model: Model, scenario: Scenario, readout: Readout, random: np.random.Generator
) -> Floats:
    times = scenario.times
    sources, known = _by_node(scenario.sources, times[-1]), _by_node(scenario.known, times[-1])
    with np.errstate(over="ignore", invalid="ignore"):
        forces = {model.input_at(node): waveform for node, waveform in sources.items()}
        initial = _initial(model, scenario)
        resting = 0 if np.any(initial) else _samples_before(scenario.sources, times)
        if scenario.ambient_noise and resting:  # one pass then serves for both
            values = _ambient_response(model, scenario, readout, random, forces)
        else:
            first = max(resting - 1, 0)
            values = simulate(model, times[first:], forces, readout, initial)
            values = np.pad(values, ((first, 0), (0, 0)))
            if scenario.ambient_noise:
                values += _ambient_response(model, scenario, readout, random, {})
        if known:
            # From its samples, which are all that an analysis will have of it.
            samples = {model.input_at(node): waveform(times) for node, waveform in known.items()}
            values += simulate(model, times, samples, readout)
        first_moving = int(np.argmax(values.any(axis=1)))
        if _grows(values[min(first_moving, len(values) - 2) :]):  # or has a late force over noise
            _require_stable(model, times, readout)
    return values


def _samples_before(forces: Sequence[Force], times: Floats) -> int:
    """How many of the times come before any of the forces begins. The last one never counts."""
    return int(np.searchsorted(times[:-1], min((one.onset for one in forces), default=np.inf)))


def _switched_grid(
    model: Model,
    grid: PowerGrid,
    scenario: Scenario,
    channels: Sequence[Channel],
    random: np.random.Generator,
) -> Floats:
    network, times = model.network, scenario.times
    shafts: dict[int, Waveform] = {}
    loads: dict[int, Waveform] = {}
    for node, waveform in _by_node(scenario.sources + scenario.known, times[-1]).items():
        is_shaft = model.input_kinds[model.input_at(node)] == SHAFT
        (shafts if is_shaft else loads)[network.index(node)] = waveform
    if scenario.ambient_noise:
        from scipy.interpolate import make_interp_spline  # slow to import, and seldom needed

        inputs = np.flatnonzero(model.ambient * [kind == INJECTION for kind in model.input_kinds])
        noise = _ambient_forces(model, scenario, inputs, len(times), random)
        for bus, series in zip(model.input_nodes[inputs].tolist(), noise.T, strict=True):
            loads[bus] = _added(loads.get(bus), make_interp_spline(times, series, k=1))
    changes = [change_of(network, grid, incident) for incident in scenario.events]
    return ClassicalGrid(network, grid, changes).simulate(times, channels, shafts, loads)


def _added(one: Waveform | None, other: Waveform) -> Waveform:
    return other if one is None else lambda times: one(times) + other(times)


def _with_events(
    sources: dict[str, Waveform], model: Model, scenario: Scenario
) -> dict[str, Waveform]:
    """An event's truth is a step of its size, at its node or at the nearer end of its edge."""
    truth = dict(sources)
    for incident in scenario.events:
        position, height = _node_and_height(model.network, incident)
        node = model.network.nodes[position]
        step = partial(
            lambda times, one, size: size * one.acts_at(times), one=incident, size=height
        )
        truth[node] = _added(truth.get(node), step)
    return truth


def _node_and_height(network: Network, incident: Incident) -> tuple[int, float]:
    physics = network.physics
    if isinstance(physics, PowerGrid) and incident.event in ON_GRIDS:
        change = change_of(network, physics, incident)
        return change.bus, change.power
    if isinstance(physics, WaterSystem) and incident.event is Event.BURST:
        pipe, distance = burst_point(network, physics, incident)
        return int(
            physics.pipes[pipe, int(distance > physics.lengths[pipe] / 2)]
        ), incident.size or 0
    if physics is None and incident.event is Event.WEIGHT_CHANGE:
        return edge_named(network, incident.place)[0], incident.size or 0
    raise InputError(
        f"This kind of network cannot have a {incident.event}.",
        remedy="Trips, faults and steps of load need a grid, a burst needs pipes, and a weight "
        "change a plain network.",
    )


def check_scenario(network: Network, scenario: Scenario) -> None:
    """Raise the InputError of a scenario that does not suit the network, without simulating."""
    _check_against(build_model(network), scenario)


def _check_against(model: Model, scenario: Scenario) -> None:
    channels = recorded_channels(model, scenario)
    model.readout(channels)
    _initial(model, scenario)
    for force in scenario.sources + scenario.known:
        model.input_at(force.node)
    for incident in scenario.events:
        _node_and_height(model.network, incident)
    noisy_inputs = np.count_nonzero(model.ambient) if scenario.ambient_noise else 0
    series = max(len(channels), noisy_inputs, len(scenario.sources), len(scenario.known))
    if series * len(scenario.times) > MOST_VALUES:
        raise InputError(
            f"{len(scenario.times):,} samples of {series:,} channels or forces are too many.",
            remedy=f"Keep to {MOST_VALUES // series:,} samples: shorten the record.",
        )


def _grows(values: Floats) -> bool:
    """Whether the second half dwarfs the first, which no steady drift does."""
    early, late = (np.abs(half).max() for half in np.array_split(values, 2))
    return not (np.isfinite(late) and late <= 10 * early)


def _require_stable(model: Model, times: Floats, readout: Readout) -> None:
    kick = np.random.default_rng(0).standard_normal((2, model.size))
    if _grows(simulate(model, times, {}, readout, (kick[0], kick[1]))):
        raise InputError(
            "The network's model is unstable: left alone, its motion grows without bound.",
            remedy="Give it more damping, and check it for negative weights or grounding.",
        )


def _by_node(forces: Sequence[Force], end: float) -> dict[str, Waveform]:
    def total_at(node: str) -> Waveform:
        here = [force for force in forces if force.node == node]
        return lambda times: np.sum([force.at(times, end) for force in here], axis=0)

    return {force.node: total_at(force.node) for force in forces}


def _sampled(waveforms: Mapping[str, Waveform], times: Floats) -> Record:
    values = np.reshape([waveform(times) for waveform in waveforms.values()], (-1, len(times)))
    return Record(times, values.T, tuple(Channel(node, node) for node in waveforms))


def _initial(model: Model, scenario: Scenario) -> tuple[Floats, Floats]:
    level, rate = np.zeros((2, model.size))
    inertia, damping = model.mass.diagonal(), model.damping.diagonal()
    for state, given, free in (
        (level, scenario.initial_state, (inertia != 0) | (damping != 0)),
        (rate, scenario.initial_rate, inertia != 0),
    ):
        for node, value in given.items():
            row = model.readout([Channel(node, node)]).level
            if row.nnz != 1 or not free[row.indices[0]]:
                raise InputError(
                    f"{node!r} has no inertia, so its neighbours dictate how it starts.",
                    remedy="Leave it out of the initial state, and set it moving with a force.",
                )
            state[row.indices[0]] = value / row.data[0]
    return level, rate


def _ambient_response(
    model: Model,
    scenario: Scenario,
    readout: Readout,
    random: np.random.Generator,
    later: Mapping[int, Waveform],
) -> Floats:
    """To the ambient forces, and to those `later` ones, by input, that begin after time 0."""
    lead_in = int(_AMBIENT_LEAD_IN * len(scenario.times))
    times = np.arange(-lead_in, len(scenario.times)) / scenario.sample_rate_hz
    inputs = np.flatnonzero(model.ambient)
    noise = _ambient_forces(model, scenario, inputs, len(times), random)
    forced = replace(model, inputs=model.inputs[:, [*inputs, *later]])
    forces = dict(enumerate([*noise.T, *later.values()]))
    return simulate(forced, times, forces, readout)[lead_in:]


def _ambient_forces(
    model: Model, scenario: Scenario, inputs: Ints, samples: int, random: np.random.Generator
) -> Floats:
    noise = random.standard_normal((samples, len(inputs)))
    if scenario.ambient_memory:
        kept = np.exp(-scenario.times[1] / scenario.ambient_memory)
        for sample in range(1, samples):
            noise[sample] = kept * noise[sample - 1] + np.sqrt(1 - kept**2) * noise[sample]
    return noise * (scenario.ambient_noise * model.ambient[inputs])
