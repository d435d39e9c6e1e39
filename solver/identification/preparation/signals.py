"""The channels as the fit sees them: on one scale, and free of the angles' reference."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
from scipy.linalg import lapack, null_space

from solver.arrays import Floats, Ints
from solver.dynamics.model import Model
from solver.equipment import PowerGrid
from solver.record import Channel, Quantity

# Clean data are taken as exact to this share of their range, which keeps the algebra regular.
FINEST_NOISE = 1e-6
# The median size of a fourth difference of standard white noise.
FOURTH_DIFFERENCE = 0.6745 * np.sqrt(70)
# Channels. A plain network's common motion is its own state, and more often worth keeping.
FEWEST_FLOATING, FEWEST_FLOATING_ON_A_GRID = 4, 3
FEWEST_HEALTHY_SAMPLES = 20
RESTING = 1.5  # a variance, over that of the sensors' noise


@dataclass(frozen=True, eq=False)
class FitSignals:
    """T samples of C channels, which hold D ≤ C readings that no reference affects."""

    times: Floats  # (T,)
    values: Floats  # (T, C)
    channels: tuple[Channel, ...]
    quantities: tuple[Quantity, ...]
    stretches: tuple[slice, ...]  # where no sample is missing
    healthy_samples: int  # from the start; 0 where the record may start disturbed
    is_grid: bool
    lines_only: bool = False  # all but the steady lines is the aftermath of a switching

    @property
    def step(self) -> float:
        return float(self.times[-1] - self.times[0]) / (len(self.times) - 1)

    @cached_property
    def groups(self) -> Floats:
        """(C, quantities): 1 where a channel measures that quantity."""
        names = np.array(self.quantities)
        return (names[:, None] == np.unique(names)).astype(float)

    @cached_property
    def references(self) -> Floats:
        return reference_shifts(self.quantities, self.is_grid)

    @cached_property
    def relative(self) -> Floats:
        """(T, C): the change since the first sample, with each angle against the mean angle."""
        return centred(self.values - self.values[self.stretches[0].start], self.references)

    @cached_property
    def scales(self) -> Floats:
        """(C,): the typical step of each channel's quantity."""
        squares = np.nanmean(np.diff(self.relative, axis=0) ** 2, axis=0)
        scales = np.sqrt(self.groups @ (squares @ self.groups / self.groups.sum(axis=0)))
        return np.where(scales > 0, scales, 1.0)

    @cached_property
    def contrasts(self) -> Floats:
        """(D, C): orthonormal rows that no shift of a reference changes."""
        if not self.references.size:
            return np.eye(len(self.channels))
        return null_space((self.references / self.scales[:, None]).T).T

    @cached_property
    def basis(self) -> Floats:
        """(D, C): from channels to readings."""
        return self.contrasts / self.scales

    @cached_property
    def readings(self) -> Floats:
        """(T, D)."""
        return self.relative @ self.basis.T

    @cached_property
    def second_order(self) -> Floats:
        """(T, ·): the size of what linearising drops, in readings. Power goes with sin θ."""
        angles = np.array([quantity.is_angle for quantity in self.quantities])
        if not angles.any():
            return np.zeros((len(self.times), 1))
        return self.relative[:, angles] ** 2 / self.scales[angles]

    @cached_property
    def healthy(self) -> Floats:
        """(H, D): the longest run of healthy readings."""
        runs = [self.readings[s.start : min(s.stop, self.healthy_samples)] for s in self.stretches]
        return max(reversed(runs), key=len)

    @cached_property
    def sensor_variance(self) -> Floats:
        """(C,): of each sensor's white noise, from the median fourth difference."""
        runs = [abs(np.diff(self.relative[run], 4, axis=0)) for run in self.stretches]
        deviation = np.median(np.concatenate(runs), axis=0) / FOURTH_DIFFERENCE
        spans = np.fmax.reduce(self.relative) - np.fmin.reduce(self.relative)
        widest = self.groups @ (spans[:, None] * self.groups).max(axis=0)
        floor = FINEST_NOISE * np.maximum(widest, self.scales)
        shared = self.references @ (1 / np.maximum(self.references.sum(axis=0), 2))
        return np.maximum(deviation, floor) ** 2 / (1 - shared)

    @cached_property
    def white(self) -> Floats:
        """(D, D): the covariance of one sample of that noise."""
        deviations = self.basis * np.sqrt(self.sensor_variance)
        return deviations @ deviations.T

    @cached_property
    def standardiser(self) -> Floats:
        """(D, D): `readings @ standardiser` has white noise of variance 1."""
        return np.asarray(lapack.dtrtri(np.linalg.cholesky(self.white).T)[0])

    @property
    def starts_at_rest(self) -> bool:
        """Whether the healthy period shows nothing but the sensors' noise."""
        if len(self.healthy) < FEWEST_HEALTHY_SAMPLES:
            return False
        return bool((self.healthy @ self.standardiser).var(axis=0).mean() < RESTING)

    @property
    def trusts_the_clock(self) -> bool:
        return not self.references.size and any(one.is_angle for one in self.quantities)

    def of_channels(self, kept: Ints) -> "FitSignals":
        return replace(
            self,
            values=self.values[:, kept],
            channels=tuple(self.channels[c] for c in kept),
            quantities=tuple(self.quantities[c] for c in kept),
        )


def reference_shifts(quantities: Sequence[Quantity], is_grid: bool) -> Floats:
    """(C, references): 1 for the channels that a change of one reference moves together.

    Angles may be against a clock, a bus or a machine, and a frequency is an angle's rate. Very few
    channels have no reading to spare, and are taken as being against a steady clock.
    """
    angles = [quantity.is_angle for quantity in quantities]
    frequencies = [quantity is Quantity.FREQUENCY for quantity in quantities]
    shifts = np.array([angles, frequencies], dtype=float).T
    fewest = FEWEST_FLOATING_ON_A_GRID if is_grid else FEWEST_FLOATING
    return shifts[:, shifts.any(axis=0) & (len(quantities) >= fewest)]


def shifts_of(model: Model, channels: Sequence[Channel]) -> Floats:
    """`reference_shifts` for any channels of a model."""
    quantities = [model.quantity_of(channel) for channel in channels]
    return reference_shifts(quantities, isinstance(model.network.physics, PowerGrid))


def centred(values: np.ndarray, sets: Floats) -> np.ndarray:
    """Less the mean of each set (C, sets) of channels, which are the last axis."""
    return values - (values @ sets / sets.sum(axis=0)) @ sets.T
