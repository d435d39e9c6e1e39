"""From a scenario to the record that its sensors would make."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from solver.arrays import Floats
from solver.dynamics import Model, build_model
from solver.dynamics.model import Readout
from solver.dynamics.simulation import simulate
from solver.errors import InputError
from solver.network import Network
from solver.record import Channel, Quantity, Record
from solver.scenarios.forces import Force
from solver.scenarios.scenario import Scenario

MOST_VALUES = 50_000_000  # in the record, or in the ambient forces: 400 MB
_AMBIENT_LEAD_IN = 0.25  # of the record, simulated before it so that the network is already astir


@dataclass(frozen=True, eq=False)
class Simulation:
    record: Record
    truth: Record  # the disturbances: one channel for each node with a source
    forcing: Record | None  # the known forcing, for `Options.forcing`


def run_scenario(network: Network, scenario: Scenario) -> Simulation:
    """Simulate the scenario. Values are deviations from the network's operating point."""
    model = build_model(network)
    _check_against(model, scenario)
    times, channels = scenario.times, _channels(scenario)
    readout = model.readout(channels)
    sources, known = _by_node(scenario.sources, times[-1]), _by_node(scenario.known, times[-1])
    ambient_random, sensor_random = np.random.default_rng(scenario.seed).spawn(2)

    with np.errstate(over="ignore", invalid="ignore"):
        forces = {model.input_at(node): waveform for node, waveform in sources.items()}
        values = simulate(model, times, forces, readout, _initial(model, scenario))
        if known:
            # From its samples, which are all that an analysis will have of it.
            samples = {model.input_at(node): waveform(times) for node, waveform in known.items()}
            values += simulate(model, times, samples, readout)
        if scenario.ambient_noise:
            values += _ambient_response(model, scenario, readout, ambient_random)
        if _grows(values):  # as it also does after a late onset
            _require_stable(model, times, readout)
    values += scenario.sensor_noise * sensor_random.standard_normal(values.shape)
    return Simulation(
        record=Record(times, values, channels),
        truth=_sampled(sources, times),
        forcing=_sampled(known, times) if known else None,
    )


def check_scenario(network: Network, scenario: Scenario) -> None:
    """Raise the InputError of a scenario that does not suit the network, without simulating."""
    _check_against(build_model(network), scenario)


def _check_against(model: Model, scenario: Scenario) -> None:
    channels = _channels(scenario)
    model.readout(channels)
    _initial(model, scenario)
    for force in scenario.sources + scenario.known:
        model.input_at(force.node)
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


def _channels(scenario: Scenario) -> tuple[Channel, ...]:
    return tuple(
        Channel(node if quantity is Quantity.STATE else f"{node} {quantity}", node, quantity)
        for quantity in scenario.quantities
        for node in scenario.sensors
    )


def _by_node(forces: Sequence[Force], end: float) -> dict[str, Callable[[Floats], Floats]]:
    def total_at(node: str) -> Callable[[Floats], Floats]:
        here = [force for force in forces if force.node == node]
        return lambda times: np.sum([force.at(times, end) for force in here], axis=0)

    return {force.node: total_at(force.node) for force in forces}


def _sampled(waveforms: Mapping[str, Callable[[Floats], Floats]], times: Floats) -> Record:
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
    model: Model, scenario: Scenario, readout: Readout, random: np.random.Generator
) -> Floats:
    lead_in = int(_AMBIENT_LEAD_IN * len(scenario.times))
    times = np.arange(lead_in + len(scenario.times)) / scenario.sample_rate_hz
    inputs = np.flatnonzero(model.ambient)
    noise = random.standard_normal((len(times), len(inputs)))
    if scenario.ambient_memory:
        kept = np.exp(-times[1] / scenario.ambient_memory)
        for sample in range(1, len(times)):
            noise[sample] = kept * noise[sample - 1] + np.sqrt(1 - kept**2) * noise[sample]
    noise *= scenario.ambient_noise * model.ambient[inputs]
    forces = dict(zip(inputs.tolist(), noise.T, strict=True))
    return simulate(model, times, forces, readout)[lead_in:]
