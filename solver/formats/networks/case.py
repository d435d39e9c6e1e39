"""A power-flow case as any format gives it, per unit on the system base."""

from collections.abc import Mapping
from dataclasses import dataclass, field

import numpy as np
from scipy import sparse

from solver.arrays import Complexes
from solver.formats.files import File


@dataclass
class Bus:
    number: int
    name: str
    base_kv: float
    voltage: complex
    is_slack: bool = False
    in_service: bool = True
    shunt: complex = 0j  # G + jB
    load: complex = 0j  # P + jQ at any voltage
    current_load: complex = 0j  # P + jQ at 1 pu, in proportion to the voltage
    admittance_load: complex = 0j  # P + jQ at 1 pu, in proportion to its square
    has_converter: bool = False  # a device whose power only the solved voltages tell


@dataclass(frozen=True)
class Branch:
    """A series admittance between two ideal transformers."""

    start: int
    end: int
    admittance: complex
    start_ratio: complex = 1
    end_ratio: complex = 1


@dataclass(frozen=True, kw_only=True)
class Generator:
    bus: int
    name: str
    base_mva: float
    power: complex
    most_power: float
    impedance: complex = 0j
    set_voltage: float | None = None  # of its own bus
    is_inverter: bool = False
    models: Mapping[str, tuple[float, ...]] = field(default_factory=dict)


@dataclass
class Case:
    file: File
    base_mva: float
    frequency_hz: float | None = None
    buses: list[Bus] = field(default_factory=list)
    branches: list[Branch] = field(default_factory=list)
    generators: list[Generator] = field(default_factory=list)
    has_dynamics: bool = False
    warnings: list[str] = field(default_factory=list)
    _positions: dict[int, int] = field(default_factory=dict)

    def add_bus(self, bus: Bus, line: int) -> None:
        if bus.number in self._positions:
            raise self.file.error(f"Bus {bus.number} is listed twice.", "Delete one.", line)
        self._positions[bus.number] = len(self.buses)
        self.buses.append(bus)

    def position(self, number: float, line: int) -> int:
        if number not in self._positions:
            raise self.file.error(
                f"Bus {number:.12g} is unknown: the bus data do not list it.", "Add it.", line
            )
        return self._positions[int(number)]

    def connects(self, *positions: int) -> bool:
        return all(self.buses[position].in_service for position in positions)

    def admittance(self) -> sparse.csr_array:
        size = len(self.buses)
        rows, columns = list(range(size)), list(range(size))
        entries = [bus.shunt for bus in self.buses]
        for branch in self.branches:
            ends = ((branch.start, branch.start_ratio), (branch.end, -branch.end_ratio))
            for row, row_ratio in ends:
                for column, column_ratio in ends:
                    rows.append(row)
                    columns.append(column)
                    entries.append(branch.admittance / (row_ratio.conjugate() * column_ratio))
        return sparse.csr_array((entries, (rows, columns)), shape=(size, size), dtype=complex)

    def loads_at(self, voltages: Complexes) -> Complexes:
        parts = np.array([(bus.load, bus.current_load, bus.admittance_load) for bus in self.buses])
        return (parts * abs(voltages)[:, None] ** np.arange(3)).sum(axis=1)


def series_admittance(impedance: complex) -> complex:
    """A tie with no impedance gets PSS/E's usual threshold reactance."""
    return 1 / (impedance or 1e-4j)
