"""A small power grid and a small water network, built without a reader."""

from dataclasses import replace

import numpy as np
from scipy import sparse

from solver.equipment import Machine, PowerGrid, WaterSystem
from tests.solver.graphs import network_of

GENROU = (6.0, 0.05, 0.8, 0.06, 4.0, 0.0, 1.8, 1.7, 0.3, 0.55, 0.22, 0.15, 0.08, 0.35)
SEXS = (0.2, 10.0, 40.0, 0.1, 0.0, 4.0)
TGOV1 = (0.05, 0.5, 1.0, 0.0, 2.0, 7.0, 0.1)


def grid_of(pairs, reactances, voltages, models):
    """Buses with `models` generate what the voltages imply, and the others draw it."""
    network = network_of(pairs, weights=1 / np.asarray(reactances))
    admittance = sparse.csr_array(network.stiffness / (0.05 + 1j))
    voltages = np.asarray(voltages, dtype=complex)
    injected = voltages * (admittance @ voltages).conj()
    machines = tuple(
        Machine(bus, "1", 200.0, complex(injected[bus]), 0.25j, own) for bus, own in models.items()
    )
    loads = np.where([bus in models for bus in range(network.size)], 0, -injected)
    return replace(network, physics=PowerGrid(100, 60, voltages, admittance, loads, machines, 0.4))


def ring_grid():
    """Four machines, each behind its transformer on a ring of eight load buses."""
    ring = [(bus, bus % 8 + 1) for bus in range(1, 9)] + [(2, 6)]
    steps = [(9, 1), (10, 3), (11, 5), (12, 7)]
    angles = np.r_[np.tile([0.0, -0.04], 4), [0.12, 0.15, 0.1, 0.13]]
    magnitudes = np.r_[np.tile([1.0, 0.99], 4), [1.03] * 4]
    units = [
        {"GENROU": (*GENROU[:4], h, *GENROU[5:]), "SEXS": SEXS, "TGOV1": TGOV1}
        for h in (3, 4, 5, 6)
    ]
    reactances = [0.08, 0.1, 0.12, 0.07, 0.09, 0.11, 0.1, 0.13, 0.2, 0.1, 0.1, 0.1, 0.1]
    voltages = magnitudes * np.exp(1j * angles)
    return grid_of(ring + steps, reactances, voltages, dict(zip(range(8, 12), units, strict=True)))


def water_of(pairs, lengths, wave_speed=1000.0, friction=0.1):
    """Pipes of 300 mm, fed by a reservoir at the first node."""
    network = network_of(pairs)
    water = WaterSystem(
        pipes=network.edges,
        lengths=np.asarray(lengths, dtype=float),
        diameters=np.full(len(pairs), 0.3),
        fittings=np.empty((0, 2), dtype=np.intp),
        resistances=np.empty(0),
        fixed_head=np.arange(network.size) == 0,
        wave_speed=wave_speed,
        friction=friction,
    )
    return replace(network, physics=water)
