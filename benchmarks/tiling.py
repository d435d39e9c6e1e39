"""A large AC grid tiled from a real case, and a PMU record of a forced oscillation on it.

    python -m benchmarks.tiling CASE.raw CASE.dyr FOLDER [--buses 10000] [--pmus 300]

Each tile has its own line impedances, loads and machine ratings, and its own power flow. The tiles
lie in a square, and neighbours are tied at buses of the highest voltage. A load at each end of a
tie takes what the tie carries, so the tiles' voltages together solve the whole grid.
"""

import argparse
import cmath
import copy
import math
from collections.abc import Iterator
from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np

from solver.errors import InputError
from solver.formats import Limits, NetworkOptions, read_network, record_csv
from solver.formats.files import open_files
from solver.formats.networks.case import Branch, Case
from solver.formats.networks.power_flow import operating_point
from solver.formats.networks.psse.dyr import add_dynamics
from solver.formats.networks.psse.raw import read_raw
from solver.network import Network
from solver.record import Quantity, Record
from solver.scenarios import Force, Scenario, run_scenario

IMPEDANCE_SPREAD, LOAD_SPREAD, RATING_SPREAD = 0.05, 0.02, 0.1
TIES = 3  # between two neighbouring tiles
TIE_IMPEDANCE = 0.003 + 0.05j  # pu: some 400 km at 500 kV
ONSET, FREQUENCY_HZ, AMPLITUDE_MW = 25.0, 0.8, 30.0
SENSOR_NOISE = 1e-4  # pu and rad
AMBIENT_MW = 0.3  # at a load of the mean size


@dataclass(frozen=True)
class TiledCase:
    raw: Path
    dyr: Path
    record: Path
    source: str  # the bus of the plant that is forced

    @property
    def arguments(self) -> list[str]:
        """Those of `swingtrace analyze`."""
        return [str(self.raw), str(self.record), "--dynamics", str(self.dyr)]


def tiled_case(
    raw: Path, dyr: Path, folder: Path, buses: int = 10_000, pmus: int = 300, seed: int = 0
) -> TiledCase:
    """Write the grid and its record into the folder."""
    random = np.random.default_rng(seed)
    base = read_raw(open_files(raw, Limits())[0], Limits())
    add_dynamics(base, open_files(dyr, Limits())[0])
    grid = _tiled(base, max(1, round(buses / len(base.buses))), random)
    folder.mkdir(parents=True, exist_ok=True)
    raw, dyr, record = folder / "tiled.raw", folder / "tiled.dyr", folder / "record.csv"
    raw.write_text("\n".join(_raw_lines(grid)) + "\n")
    dyr.write_text("\n".join(_dyr_lines(grid)) + "\n")
    network = read_network(raw, NetworkOptions(dynamics=dyr))
    source = grid.buses[grid.generators[random.integers(len(grid.generators))].bus].id
    record.write_text(record_csv(_record(network, source, pmus, random)))
    return TiledCase(raw, dyr, record, source)


def _tiled(base: Case, count: int, random: np.random.Generator) -> Case:
    whole = Case(base.file, base.base_mva, base.frequency_hz)
    size, stride = len(base.buses), 10 ** len(str(max(bus.number for bus in base.buses)))
    for at in range(count):
        tile, first = _varied(base, random), at * size
        whole.buses += [
            replace(one, number=one.number + (at + 1) * stride, is_slack=one.is_slack and not at)
            for one in tile.buses
        ]
        whole.generators += [replace(one, bus=one.bus + first) for one in tile.generators]
        whole.branches += [
            replace(one, start=one.start + first, end=one.end + first) for one in tile.branches
        ]
    hubs = _hubs(base)
    width = math.ceil(math.sqrt(count))
    neighbours = [(at - 1, at) for at in range(count) if at % width]
    for one, other in neighbours + [(at - width, at) for at in range(width, count)]:
        for hub in random.choice(hubs, min(TIES, len(hubs)), replace=False).tolist():
            _tie(whole, one * size + hub, other * size + hub)
    return whole


def _hubs(base: Case) -> list[int]:
    """The best-connected buses of the highest voltage. A tie would resonate with a series
    capacitor, so their buses are passed over."""
    circuits = base.circuits()
    compensated = circuits.ends[[one.admittance.imag > 0 for one in base.branches]]
    degrees = np.bincount(circuits.ends.ravel(), minlength=len(base.buses))
    plain = [at for at in range(len(base.buses)) if at not in compensated]
    return sorted(plain, key=lambda at: (base.buses[at].base_kv, degrees[at]))[-4 * TIES :]


def _varied(base: Case, random: np.random.Generator) -> Case:
    def factor(spread: float) -> float:
        return random.uniform(1 - spread, 1 + spread)

    tile = replace(base, buses=copy.deepcopy(base.buses), must_be_solved=True)
    tile.branches = [
        replace(one, admittance=one.admittance * factor(IMPEDANCE_SPREAD)) for one in base.branches
    ]
    for bus in tile.buses:
        bus.load *= factor(LOAD_SPREAD)
    point = operating_point(tile, tile.admittance(), tile.circuits().ends)
    if point.warnings:
        raise InputError("A tile's power flow has no solution.", file=base.file.name)
    # Turned to lie nearest the base case, so that the ties carry little.
    turn = np.vdot(point.voltages, [bus.voltage for bus in base.buses])
    for bus, voltage in zip(tile.buses, point.voltages * turn / abs(turn), strict=True):
        bus.voltage = complex(voltage)
    # Ratings only grow, so that no machine is overloaded. Its inertia and impedances follow.
    rated = [
        (one, one.base_mva * (factor(RATING_SPREAD) + RATING_SPREAD)) for one in base.generators
    ]
    totals = np.bincount([one.bus for one, _ in rated], [rating for _, rating in rated])
    tile.generators = [
        replace(one, base_mva=rating, power=point.generation[one.bus] * rating / totals[one.bus])
        for one, rating in rated
    ]
    return tile


def _tie(whole: Case, start: int, end: int) -> None:
    whole.branches.append(Branch(start, end, 1 / TIE_IMPEDANCE, circuit="1"))
    one, other = whole.buses[start], whole.buses[end]
    current = (one.voltage - other.voltage) / TIE_IMPEDANCE
    one.load -= one.voltage * current.conjugate()
    other.load += other.voltage * current.conjugate()


def _record(network: Network, source: str, pmus: int, random: np.random.Generator) -> Record:
    """The PMUs stand at random, and one more at a bus next to the plant."""
    beside = network.nodes[network.neighbours(network.index(source))[0]]
    scenario = Scenario(
        sensors=(beside, *random.choice(network.nodes, pmus - 1, replace=False).tolist()),
        sources=(Force(source, amplitude=AMPLITUDE_MW, onset=ONSET, frequency_hz=FREQUENCY_HZ),),
        quantities=(Quantity.CURRENT,),
        sensor_noise=SENSOR_NOISE,
        ambient_noise=AMBIENT_MW,
        ambient_memory=2.0,
        seed=int(random.integers(2**31)),
    )
    record = run_scenario(network, scenario).record
    return replace(record, values=record.values.round(6))  # as a historian exports them


def _raw_lines(case: Case) -> Iterator[str]:
    """In version 33."""

    def mva(*powers: complex) -> str:
        return _pairs(*(power * case.base_mva for power in powers))

    numbers = [bus.number for bus in case.buses]
    generating = {one.bus for one in case.generators}
    yield f"0, {case.base_mva}, 33, 0, 1, {case.frequency_hz or 60}\nTiled\n"
    for at, bus in enumerate(case.buses):
        kind = 4 if not bus.in_service else 3 if bus.is_slack else 2 if at in generating else 1
        yield f"{bus.number},'{bus.name}',{bus.base_kv},{kind},1,1,1,{_polar(bus.voltage)}"
    yield "0 / End of bus data"
    for bus in case.buses:
        if any(loads := (bus.load, bus.current_load, bus.admittance_load.conjugate())):
            yield f"{bus.number},'1',1,1,1,{mva(*loads)},1,1"
    yield "0 / End of load data"
    yield from (f"{bus.number},'1',1,{mva(bus.shunt)}" for bus in case.buses if bus.shunt)
    yield "0 / End of fixed shunt data"
    for one in case.generators:
        yield (
            f"{numbers[one.bus]},'{one.name}',{mva(one.power)},9999,-9999,"
            f"{abs(case.buses[one.bus].voltage):.8f},0,{one.base_mva:.2f},{_pairs(one.impedance)},"
            "0,0,1,1,100,9999,0,1,1"
        )
    yield "0 / End of generator data"
    for line in (one for one in case.branches if not one.is_transformer):
        yield (
            f"{numbers[line.start]},{numbers[line.end]},'{line.circuit}',"
            f"{_pairs(1 / line.admittance)},0,0,0,0,{_pairs(line.start_shunt, line.end_shunt)},"
            "1,1,0,1,1"
        )
    yield "0 / End of branch data"
    for link in (one for one in case.branches if one.is_transformer):
        ratio = link.start_ratio * abs(link.end_ratio) / link.end_ratio
        yield (
            f"{numbers[link.start]},{numbers[link.end]},0,'{link.circuit}',1,1,1,"
            f"{_pairs(link.start_shunt)},2,'',1,1,1\n"
            f"{_pairs(1 / link.admittance)},{case.base_mva}\n"
            f"{abs(ratio):.8f},0,{math.degrees(cmath.phase(ratio)):.8f},"
            f"0,0,0,0,0,1.5,0.5,1.5,0.5,33,0,0,0,0\n{abs(link.end_ratio):.8f},0"
        )
    yield "0 / End of transformer data\nQ"


def _dyr_lines(case: Case) -> Iterator[str]:
    for one in case.generators:
        for model, numbers in one.models.items():
            values = " ".join(f"{number:g}" for number in numbers)
            yield f"{case.buses[one.bus].number} '{model}' {one.name} {values} /"


def _pairs(*numbers: complex) -> str:
    return ",".join(f"{number.real:.9g},{number.imag:.9g}" for number in numbers)


def _polar(voltage: complex) -> str:
    return f"{abs(voltage):.8f},{math.degrees(cmath.phase(voltage)):.7f}"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    for name in ("raw", "dyr", "folder"):
        parser.add_argument(name, type=Path)
    for name, default in (("--buses", 10_000), ("--pmus", 300), ("--seed", 0)):
        parser.add_argument(name, type=int, default=default)
    case = tiled_case(**vars(parser.parse_args()))
    print("swingtrace analyze", *case.arguments, f"\nThe source is at bus {case.source}.")


if __name__ == "__main__":
    main()
