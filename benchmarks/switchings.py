"""How often trips, faults and steps of load are named rightly, and how honest the odds are.

python -m benchmarks.switchings [RAW:DYR …] [--events 100] [--first-seed 1000]

The simulated grid is not the analysed one: its machines and loads differ, and one line is out.
It exits 1 if, for any kind of sensing, under 90% of the answers stated at 90% or more are exact.
"""

import argparse
import sys
from contextlib import suppress
from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np

from solver import InputError, Network, Quantity, Record
from solver.equipment import PowerGrid
from solver.events import read_prelude
from solver.events.grid.topology import Topology
from solver.examples.networks import new_england_grid
from solver.formats import NetworkOptions, read_network
from solver.outages import without
from solver.result import Event
from solver.scenarios import Incident, Scenario, run_scenario
from solver.scenarios.incidents import ON_GRIDS

ANGLES = (Quantity.ANGLE,)
VOLTAGES = (*ANGLES, Quantity.VOLTAGE)
CURRENTS = (*VOLTAGES, Quantity.CURRENT, Quantity.CURRENT_ANGLE)
# The share of the buses with a sensor, and what those measure.
SENSING = {
    "angles": (0.15, ANGLES),
    "voltages": (0.15, VOLTAGES),
    "currents": (0.15, CURRENTS),
    "few": (0, VOLTAGES),
}
FEWEST_SENSORS = 3
# Three sensors are sure of one event in seven. It takes this many times the events to have about as
# many sure answers as the other kinds.
MORE_WITH_FEW = 3


@dataclass(frozen=True)
class Outcome:
    found: bool = False
    exact: bool = False
    covered: bool = False
    named: bool = False
    misnamed: bool = False
    probability: float = 0.0
    size_error: float = np.nan
    stale_right: bool = False
    stale_wrong: bool = False


def grid_of(network: Network) -> PowerGrid:
    assert isinstance(network.physics, PowerGrid)
    return network.physics


def random_line(network: Network, least: float, most: float, random: np.random.Generator) -> str:
    """One that carries this many MW, and whose loss leaves the grid whole."""
    grid = grid_of(network)
    topology = Topology.of(grid)
    circuits = topology.circuits
    flows = grid.base_mva * abs(circuits.powers(grid.voltages)[:, 0].real)
    is_spare = topology.closed & ~topology.is_bridge & ~circuits.is_transformer
    at = random.choice(np.flatnonzero(is_spare & (least < flows) & (flows < most)))
    return "-".join(network.nodes[end] for end in circuits.ends[at]) + f":{circuits.ids[at]}"


def random_incident(network: Network, event: Event, random: np.random.Generator) -> Incident:
    grid, onset = grid_of(network), random.uniform(2, 2.1)
    if event is Event.LINE_TRIP:
        return Incident(event, random_line(network, 50, 800, random), onset)
    if event is Event.LOSS_OF_GENERATION:
        units = [one for one in grid.machines if 100 < one.power.real * grid.base_mva < 1100]
        unit = units[random.integers(len(units))]
        return Incident(event, f"{network.nodes[unit.bus]}:{unit.name}", onset)
    if event is Event.FAULT:
        return Incident(event, network.nodes[random.integers(network.size)], onset)
    bus = random.choice(np.flatnonzero(grid.loads.real * grid.base_mva > 100))
    return Incident(event, network.nodes[bus], onset, size=random.uniform(30, 100))


def misjudged(network: Network, random: np.random.Generator) -> Network:
    """Machines' ratings, and so their reactances and inertias, are off by 15%."""
    grid = grid_of(network)
    factors = np.exp(random.normal(0, 0.15, len(grid.machines)))
    machines = tuple(
        replace(one, base_mva=one.base_mva * factor)
        for one, factor in zip(grid.machines, factors, strict=True)
    )
    # Other loads at the same voltages: the buses' shunts take up the difference.
    loads = grid.loads * np.exp(random.normal(0, 0.1, network.size))
    shunts = (grid.loads - loads).conj() / abs(grid.voltages) ** 2
    admittance = grid.admittance.copy()
    admittance.setdiag(admittance.diagonal() + shunts)
    return replace(
        network, physics=replace(grid, machines=machines, loads=loads, admittance=admittance)
    )


def with_instrument_errors(record: Record, random: np.random.Generator) -> Record:
    errors = random.uniform(-1, 1, len(record.channels))
    errors *= [0.01 if one.quantity.is_of_branch else 0.003 for one in record.channels]
    is_angle = np.array([one.quantity.is_angle for one in record.channels])
    clock = 2 * np.pi * (random.uniform(-0.03, 0.03) * record.times[:, None] + random.random())
    values = np.where(is_angle, record.values + errors + clock, record.values * (1 + errors))
    return replace(record, values=values)


def trial(network: Network, sensing: str, seed: int) -> Outcome:
    random = np.random.default_rng(seed)
    true, out = network, random_line(network, 0, 400, random)
    with suppress(InputError):
        true = without(network, [out])
    incident = random_incident(true, ON_GRIDS[seed % len(ON_GRIDS)], random)
    share, quantities = SENSING[sensing]
    sensors = random.choice(
        network.nodes, max(round(share * network.size), FEWEST_SENSORS), replace=False
    )
    scenario = Scenario(
        sensors=tuple(map(str, sensors)), quantities=quantities, duration=3, events=(incident,),
        sensor_noise=1e-4, ambient_noise=0.1, ambient_memory=2, seed=seed,
    )  # fmt: skip
    simulation = run_scenario(misjudged(true, random), scenario)
    prelude = read_prelude(network, with_instrument_errors(simulation.record, random))
    is_said = out in prelude.stale_lines or any(out in note for note in prelude.notes)
    stale = Outcome(stale_right=is_said, stale_wrong=len(prelude.stale_lines) > is_said)
    if not prelude.switchings or not prelude.switchings[0].fits:
        return stale
    found = prelude.switchings[0]
    site = tuple(sorted(network.indices(incident.place.split(":")[0].split("-")).tolist()))
    size = abs(found.power if incident.event is Event.FAULT else found.power.real)
    return replace(
        stale,
        found=True,
        exact=next(iter(found.sites)) == site,
        covered=any(set(site) & set(one) for one in found.sites),
        named=found.event is incident.event,
        misnamed=found.event not in (incident.event, Event.DISTURBANCE),
        probability=found.probability,
        size_error=abs(size / abs(simulation.truth.values).max() - 1),
    )


def report(sensing: str, outcomes: list[Outcome]) -> None:
    counts = {
        name: sum(getattr(one, name) for one in outcomes)
        for name in ("found", "exact", "covered", "named", "misnamed", "stale_right", "stale_wrong")
    }
    sure = [one.exact for one in outcomes if one.probability >= 0.9]
    size_error = np.nanmedian([one.size_error for one in outcomes])
    print(
        f"{sensing:9} of {len(outcomes)}:",
        *(f"{name} {count}," for name, count in counts.items()),
        end=" ",
    )
    print(f"right at 90% or more {sum(sure)}/{len(sure)}, size error {size_error:.0%}", flush=True)


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("grids", nargs="*", metavar="RAW:DYR")
    parser.add_argument("--events", type=int, default=100, help="for each kind of sensing")
    parser.add_argument("--first-seed", type=int, default=1000)
    args = parser.parse_args()
    networks = [new_england_grid()]
    for raw, dyr in (map(Path, pair.split(":")) for pair in args.grids):
        networks.append(read_network(raw, NetworkOptions(dynamics=dyr)))
    is_honest = True
    for number, sensing in enumerate(SENSING):
        count = args.events * (MORE_WITH_FEW if sensing == "few" else 1)
        seeds = args.first_seed + number * args.events + np.arange(count)
        outcomes = [trial(networks[seed % len(networks)], sensing, seed) for seed in seeds.tolist()]
        report(sensing, outcomes)
        is_honest &= np.mean([one.exact for one in outcomes if one.probability >= 0.9] or 1) >= 0.9
    return 0 if is_honest else 1


if __name__ == "__main__":
    sys.exit(main())
