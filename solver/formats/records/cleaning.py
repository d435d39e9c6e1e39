"""One channel from the file's unit to the solver's, without its frozen stretches."""

import math
from collections.abc import Iterator

import numpy as np

from solver.arrays import Flags, Floats
from solver.equipment import PowerGrid
from solver.errors import InputError
from solver.formats.records.mapping import ChannelMapping
from solver.formats.records.units import UNITS
from solver.network import Network

_SHORTEST_FREEZE = 20  # samples
_LIVELY_BEFORE = 12  # samples that must all differ just before a freeze
_NOMINAL_FREQUENCIES = (50.0, 60.0)


def to_solver_unit(samples: Floats, mapping: ChannelMapping, network: Network) -> Floats:
    """Overwrites `samples`, which has no NaN. Angles are unwrapped, frequencies deviations."""
    if mapping.unit is None:
        return samples
    samples *= UNITS[mapping.quantity][mapping.unit]
    grid = network.physics if isinstance(network.physics, PowerGrid) else None
    if mapping.quantity == "angle":
        return _unwrap(samples)
    if mapping.quantity == "frequency":
        return _frequency_deviation(samples, mapping, grid)
    if mapping.unit in ("V", "kV") and grid:
        # Phase or line, primary or secondary: the channel's own level is the only safe base.
        level = float(np.median(samples)) or 1.0
        return samples * (abs(grid.voltages[network.index(str(mapping.node))]) / level)
    return samples


def conversion_notes(used: list[ChannelMapping]) -> Iterator[str]:
    if any(mapping.quantity == "pressure" for mapping in used):
        yield "Pressures were converted to metres of water above each sensor, without elevations."
    if any(mapping.unit in ("V", "kV") for mapping in used):
        yield "Voltages in volts were scaled so that their median is the network's operating point."


def nominal_frequencies(grid: PowerGrid | None) -> tuple[float, ...]:
    """A grid's own comes first, but not alone: it may be only an assumption."""
    return (grid.frequency_hz, *_NOMINAL_FREQUENCIES) if grid else _NOMINAL_FREQUENCIES


def _unwrap(angles: Floats) -> Floats:
    steps = np.diff(angles)
    if max(steps.max(initial=0), -steps.min(initial=0)) <= math.pi:
        return angles
    return angles - math.tau * np.r_[0, np.cumsum(np.round(steps / math.tau))]


def _frequency_deviation(
    samples: Floats, mapping: ChannelMapping, grid: PowerGrid | None
) -> Floats:
    if mapping.unit == "pu":
        if grid is None:
            raise InputError(
                f"{mapping.name!r} is a frequency in per unit, and the network has no base.",
                remedy="Convert it to Hz, or leave it out (--ignore).",
            )
        samples = samples * grid.frequency_hz
    level = float(np.median(samples))
    nominal = nominal_frequencies(grid)
    return samples - next((hz for hz in nominal if abs(level - hz) < 0.05 * hz), 0.0)


def frozen_stretches(samples: Floats) -> Flags:
    """Where a lively channel holds one value for long: a stuck sensor, or a dropout to zero.

    A record that starts at rest, settles, or is coarsely rounded repeats values honestly.
    """
    frozen = np.zeros(len(samples), dtype=bool)
    repeats = samples[1:] == samples[:-1]
    if repeats.sum() < _SHORTEST_FREEZE:
        return frozen
    starts, ends = np.flatnonzero(np.diff(repeats, prepend=False, append=False)).reshape(-1, 2).T
    long = (ends - starts >= _SHORTEST_FREEZE) & (starts > _LIVELY_BEFORE)
    for start, end in zip(starts[long], ends[long], strict=True):
        if not repeats[start - _LIVELY_BEFORE : start].any():
            frozen[start + (samples[start] != 0) : end + 1] = True
    return frozen
