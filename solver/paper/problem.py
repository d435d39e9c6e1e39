"""The inverse problem as the paper poses it, from a user's network, record and options."""

from collections.abc import Mapping
from dataclasses import dataclass, replace

import numpy as np

from solver.arrays import Floats, Ints
from solver.detection.healthy_period import samples_until
from solver.detection.quiet_start import quiet_until
from solver.dynamics.graph_wave import graph_wave_model
from solver.dynamics.known_forcing import known_forces
from solver.dynamics.simulation import Force, simulate
from solver.errors import ConditionError, InputError
from solver.network import Network
from solver.options import Options
from solver.paper.conditions import USE_FIT, paper_conditions, require, require_graph_model
from solver.record import Quantity, Record
from solver.result import Condition

FEWEST_SAMPLES = 30
_STATES = (Quantity.STATE, Quantity.ANGLE, Quantity.HEAD)


@dataclass(frozen=True, eq=False)
class Problem:
    network: Network
    record: Record  # d_n: one channel for each vertex of S
    healthy_end: int  # I₀, the sample at T⁰
    known: dict[int, Force]  # F^sour, by vertex
    conditions: tuple[Condition, ...]

    @property
    def observed(self) -> Ints:
        return self.network.indices(self.record.sensors)

    def response_to(self, forces: Mapping[int, Force], samples: int | None = None) -> Floats:
        """What the sensors record of these forces, from rest."""
        model, times = graph_wave_model(self.network), self.record.times[:samples]
        return simulate(model, times, forces, model.readout(self.record.channels))


def pose(network: Network, record: Record, options: Options, needed: str) -> Problem:
    """Check all that can be checked beforehand; `needed` is a property of the sensor set."""
    require_graph_model(network)
    record = _states_only(record)
    conditions = paper_conditions(network, record.sensors)
    require(conditions, needed)
    _require_complete(record)
    if len(record.times) < FEWEST_SAMPLES:
        raise InputError(
            f"The record has {len(record.times)} samples.",
            remedy=f"The paper's algorithms need at least {FEWEST_SAMPLES}.",
        )
    forcing = options.forcing
    known = known_forces(graph_wave_model(network), forcing, record) if forcing else {}
    return Problem(network, record, _healthy_end(network, record, options), known, conditions)


def _states_only(record: Record) -> Record:
    columns: dict[str, int] = {}
    for column, channel in enumerate(record.channels):
        if channel.quantity in _STATES:
            columns.setdefault(channel.node, column)
    if not columns:
        raise ConditionError(
            "The paper's algorithms need the state itself, an angle or a head, at each sensor.",
            remedy=USE_FIT,
        )
    kept = list(columns.values())
    channels = tuple(record.channels[column] for column in kept)
    warnings = record.warnings
    if unused := len(record.channels) - len(kept):
        warnings += (f"The paper's algorithms use one state a node: {unused} channels are unused.",)
    return replace(record, values=record.values[:, kept], channels=channels, warnings=warnings)


def _require_complete(record: Record) -> None:
    if len(gaps := np.argwhere(~np.isfinite(record.values))):
        sample, column = gaps[0]
        raise ConditionError(
            "The paper's algorithms need a record without gaps, and "
            f"{record.channels[column].name!r} has one at {record.times[sample]:g} s.",
            remedy=USE_FIT,
        )


def _healthy_end(network: Network, record: Record, options: Options) -> int:
    until = options.healthy_until
    if until is None:
        until = quiet_until(record)
        if until is None:  # healthy or disturbed throughout: Algorithm 1's check of C1 tells which
            until = record.times[len(record.times) // 4]
    end = samples_until(record, until) - 1
    # More data than the 2N unknowns of the initial state, so that the misfit means something.
    fewest = 2 * network.size // len(record.channels) + 5
    if end + 1 < fewest:
        raise ConditionError(
            f"Condition C1 fails: the healthy period has {end + 1} samples, and the initial state "
            f"of {network.size} nodes takes at least {fewest} from these sensors.",
            remedy=USE_FIT,
        )
    return end
