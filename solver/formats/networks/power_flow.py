"""The operating point of a case: its own voltages if they balance, else a Newton solution."""

import warnings
from dataclasses import dataclass

import numpy as np
from scipy import sparse
from scipy.sparse.linalg import spsolve

from solver.arrays import Complexes, Flags, Ints
from solver.formats.networks.case import Case
from solver.islands import island_labels

_LARGEST_MISMATCH = 0.02  # pu, beyond what the rounding of the voltages explains
_ROUNDING = 2e-5  # pu, of a stored voltage
_ITERATIONS = 25


@dataclass(frozen=True, eq=False)
class OperatingPoint:
    voltages: Complexes
    loads: Complexes
    generation: Complexes  # per bus
    warnings: tuple[str, ...] = ()


def operating_point(case: Case, admittance: sparse.csr_array, edges: Ints) -> OperatingPoint:
    flow = _Flow(case, admittance, edges)
    voltages = np.array([bus.voltage for bus in case.buses])
    mismatch = flow.mismatch(voltages)
    checked = abs(mismatch.real) * flow.free_angle + abs(mismatch.imag) * flow.free_magnitude
    checked[flow.converters] = 0
    # Feeders carry far less than their base power, so the bound follows the load too.
    bound = min(_LARGEST_MISMATCH, 0.01 * abs(case.loads_at(voltages)).sum() + 1e-6)
    excess = checked - bound - _ROUNDING * abs(admittance.diagonal())
    if excess.max() <= 0:
        return flow.at(voltages)
    worst = int(excess.argmax())
    problem = (
        f"{case.file.name}: the stored voltages are no power-flow solution "
        f"({checked[worst] * case.base_mva:,.3g} MVA off at bus {case.buses[worst].number})"
    )
    solved = None if flow.converters.any() else flow.solve(voltages)
    if solved is None:
        notice = f"{problem}, and none was found. They were used as they are: solve the case."
        return OperatingPoint(voltages, case.loads_at(voltages), flow.scheduled, (notice,))
    return flow.at(solved, f"{problem}, so it was solved anew, without reactive limits.")


class _Flow:
    def __init__(self, case: Case, admittance: sparse.csr_array, edges: Ints) -> None:
        self.case, self.admittance = case, admittance
        size = len(case.buses)
        self.scheduled = np.zeros(size, dtype=complex)
        self.generating = np.zeros(size, dtype=bool)
        for generator in case.generators:
            self.scheduled[generator.bus] += generator.power
            self.generating[generator.bus] = True
        self.converters = np.array([bus.has_converter for bus in case.buses])
        slack, energised = self._slack_buses(island_labels(size, edges))
        self.free_angle = energised & ~slack
        self.free_magnitude = energised & ~self.generating

    def _slack_buses(self, islands: Ints) -> tuple[Flags, Flags]:
        """One per island that has a generator: the stated one, or else the largest."""
        slack = np.array([bus.is_slack for bus in self.case.buses]) & self.generating
        for bus in np.argsort(-self.scheduled.real, kind="stable"):
            if self.generating[bus] and not slack[islands == islands[bus]].any():
                slack[bus] = True
        return slack, np.isin(islands, islands[slack])

    def mismatch(self, voltages: Complexes) -> Complexes:
        injected = voltages * (self.admittance @ voltages).conj()
        return injected + self.case.loads_at(voltages) - self.scheduled

    def at(self, voltages: Complexes, *notices: str) -> OperatingPoint:
        """Converters take what their buses leave over, and generators the rest of theirs."""
        mismatch = self.mismatch(voltages)
        loads = self.case.loads_at(voltages) - mismatch * self.converters
        generation = self.scheduled + mismatch * (self.generating & ~self.converters)
        return OperatingPoint(voltages, loads, generation, notices)

    def solve(self, voltages: Complexes) -> Complexes | None:
        angles, magnitudes = np.angle(voltages), abs(voltages)
        for generator in self.case.generators:
            magnitudes[generator.bus] = generator.set_voltage or magnitudes[generator.bus]
        free = np.r_[self.free_angle, self.free_magnitude]
        tolerance = 1e-9 + 1e-14 * abs(self.admittance.diagonal()).max()
        for _ in range(_ITERATIONS):
            voltages = magnitudes * np.exp(1j * angles)
            mismatch = self.mismatch(voltages)
            residual = np.r_[mismatch.real, mismatch.imag][free]
            if not np.isfinite(residual).all() or magnitudes.min() < 0.3:
                return None
            if abs(residual).max(initial=0) < tolerance:
                return voltages
            step = np.zeros(len(free))
            with warnings.catch_warnings(action="ignore"):  # A singular case gives NaN, seen above.
                step[free] = spsolve(self._jacobian(voltages)[free][:, free], residual)
            angles, magnitudes = np.array([angles, magnitudes]) - step.reshape(2, -1)
        return None

    def _jacobian(self, voltages: Complexes) -> sparse.csr_array:
        """Of the mismatch's real and imaginary parts, by angle and by magnitude."""
        magnitudes = np.abs(voltages)
        diagonal = sparse.diags_array
        own = diagonal(voltages * (self.admittance @ voltages).conj())
        mutual = diagonal(voltages) @ (self.admittance @ diagonal(voltages)).conj()
        # Loads are quadratic in the magnitude, so a central difference is exact.
        load_slope = self.case.loads_at(1.5 * voltages) - self.case.loads_at(0.5 * voltages)
        by_angle = 1j * (own - mutual)
        by_magnitude = (own + mutual + diagonal(load_slope)) @ diagonal(1 / magnitudes)
        blocks = [[by_angle.real, by_magnitude.real], [by_angle.imag, by_magnitude.imag]]
        return sparse.block_array(blocks, format="csr")
