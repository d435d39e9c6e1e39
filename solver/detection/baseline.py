"""The healthy behaviour of every channel, and how surprising a departure from it is."""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple

import numpy as np

from solver.arrays import Floats, Ints
from solver.detection import periodogram
from solver.detection.common_motion import CommonMotion
from solver.detection.filter_bank import FilterBank
from solver.detection.periodogram import Colour
from solver.detection.predictor import fit_predictor, prediction_errors
from solver.detection.shared_motion import SharedMotion

# Noise-free data are predicted far better than this share of a step, but not dependably.
FINEST_ERROR = 1e-3
LARGEST_SINGLE = 1e38


@dataclass(frozen=True, eq=False)
class Baseline:
    """Of 2C series: each channel as it is, and without the common motion."""

    common_motion: CommonMotion | SharedMotion
    coefficients: Floats  # (2C, memory)
    power: Floats  # (F, 2C), of each filter's healthy output
    freedom: Floats  # (F, 2C), the degrees of freedom of that estimate; 0 for a silent channel
    colour: Colour | None = None  # of a live stream's C contrasts

    def errors(self, increments: Floats) -> Floats:
        """The prediction errors of all but the first `memory` increments; 0 where unknown."""
        own, contrasts = np.split(self.coefficients, 2)
        errors = [
            prediction_errors(increments, own),
            self.common_motion.contrast_errors(increments, contrasts),
        ]
        return np.nan_to_num(np.hstack(errors))

    def surprise(self, power: Floats) -> Floats:
        """(F, 2C): −log₁₀ of the chance of so large an output, by the tail of Student's t."""
        weight, scale = self._tail
        # In single precision, whose logarithms are far quicker.
        ratio = np.minimum(power * scale, LARGEST_SINGLE).astype(np.float32)
        ratio += 1
        return weight * np.log(ratio, out=ratio)

    @cached_property
    def _tail(self) -> tuple[Floats, Floats]:
        weight = (self.freedom / (2 * np.log(10))).astype(np.float32)
        return weight, 1 / (self.power * np.maximum(self.freedom, 1))

    def no_finer_than(self, resolution: Floats, bank: FilterBank) -> "Baseline":
        floor = bank.white_gain[:, None] * np.tile(resolution, 2) ** 2
        return replace(self, power=np.maximum(self.power, floor)) if resolution.any() else self

    def handover(self, following: "Baseline") -> Floats:
        """(F, 2C): scales the filters' outputs, so that a finer baseline is no surprise itself."""
        return np.sqrt(np.minimum(following.power / self.power, 1)) * (self.freedom > 0)


def learn_baseline(
    increments: Floats,
    memory: int,
    bank: FilterBank,
    resolution: Floats,
    is_live: bool = False,
    window: int = 0,
) -> Baseline:
    """An analysis has the physics to tell a disturbance by. A live stream has only its patterns.

    With a periodogram's `window`, the contrasts' colour is learnt too.
    """
    floor = FINEST_ERROR**2 * np.mean(np.nan_to_num(increments) ** 2, axis=0) + resolution**2
    common_motion: CommonMotion | SharedMotion
    if is_live:
        common_motion, contrasts = SharedMotion.learn(increments, np.sqrt(floor))
    else:
        common_motion = CommonMotion.learn(increments)
        contrasts = common_motion.with_contrasts(increments)[:, len(floor) :]
    own, left = _fitted(increments, memory, bank), _fitted(contrasts, memory, bank, window)
    if isinstance(common_motion, SharedMotion):
        # Fitted to all the folds, it leans harder on the other channels, and takes in their noise.
        errors = prediction_errors(common_motion.contrasts(increments), left.coefficients)
        energy = _energy(np.nan_to_num(errors, copy=False), bank, window)
        np.maximum(left.energy, energy, out=left.energy)
    counts, filters = np.r_[own.counts, left.counts], len(bank.poles)
    counts = np.where(counts > 3 * memory, counts, 0)
    measured = np.hstack([own.energy, left.energy[:filters]]) / np.maximum(counts, 1)
    # The predictor was fitted to whiten these very data, so a lull in one band is luck.
    white = bank.white_gain[:, None] * np.maximum(measured[0], np.tile(floor, 2))
    power = np.maximum(measured, white)
    freedom = bank.components[:, None] * bank.independent_outputs(counts)
    baseline = Baseline(common_motion, np.r_[own.coefficients, left.coefficients], power, freedom)
    if not window:
        return baseline
    counts, variance = counts[len(floor) :], power[0, len(floor) :]
    spectra = left.energy[filters:] / (np.maximum(counts, 1) * variance)
    return replace(baseline, colour=Colour.learn(spectra, counts / window))


class _Fit(NamedTuple):
    coefficients: Floats
    counts: Ints  # of each series' errors
    energy: Floats


def _fitted(series: Floats, memory: int, bank: FilterBank, window: int = 0) -> _Fit:
    coefficients, errors = fit_predictor(series, memory)
    is_known = np.isfinite(errors)
    errors[~is_known] = 0
    return _Fit(coefficients, is_known.sum(axis=0), _energy(errors, bank, window))


def _energy(errors: Floats, bank: FilterBank, window: int) -> Floats:
    """A row for each filter, and then for each frequency of the periodogram."""
    energy = bank.energy(errors)
    return np.vstack([energy, periodogram.energy(errors, window)]) if window else energy
