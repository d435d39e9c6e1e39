"""The healthy behaviour of every channel, and how surprising a departure from it is."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from solver.arrays import Floats
from solver.detection.common_motion import CommonMotion
from solver.detection.filter_bank import FilterBank
from solver.detection.predictor import fit_predictor, prediction_errors
from solver.detection.shared_motion import SharedMotion

# Noise-free data are predicted far better than this share of a step, but not dependably.
FINEST_ERROR = 1e-3


@dataclass(frozen=True, eq=False)
class Baseline:
    """Of 2C series: each channel as it is, and without the common motion."""

    common_motion: CommonMotion | SharedMotion
    coefficients: Floats  # (2C, memory)
    power: Floats  # (F, 2C), of each filter's healthy output
    freedom: Floats  # (F, 2C), the degrees of freedom of that estimate; 0 for a silent channel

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
        return weight * np.log(1 + power * scale)

    @cached_property
    def _tail(self) -> tuple[Floats, Floats]:
        return self.freedom / (2 * np.log(10)), 1 / (self.power * np.maximum(self.freedom, 1))

    def no_finer_than(self, resolution: Floats, bank: FilterBank) -> "Baseline":
        floor = bank.white_gain[:, None] * np.tile(resolution, 2) ** 2
        return replace(self, power=np.maximum(self.power, floor)) if resolution.any() else self

    def handover(self, following: "Baseline") -> Floats:
        """(F, 2C): scales the filters' outputs, so that a finer baseline is no surprise itself."""
        return np.sqrt(np.minimum(following.power / self.power, 1)) * (self.freedom > 0)


def learn_baseline(
    increments: Floats, memory: int, bank: FilterBank, resolution: Floats, is_live: bool = False
) -> Baseline:
    """An analysis has the physics to tell a disturbance by. A live stream has only its patterns."""
    floor = FINEST_ERROR**2 * np.mean(np.nan_to_num(increments) ** 2, axis=0) + resolution**2
    common_motion: CommonMotion | SharedMotion
    if is_live:
        common_motion, contrasts = SharedMotion.learn(increments, np.sqrt(floor))
    else:
        common_motion = CommonMotion.learn(increments)
        contrasts = common_motion.with_contrasts(increments)[:, len(floor) :]
    fits = [_fitted(series, memory, bank) for series in (increments, contrasts)]
    coefficients, counts, energy = (np.concatenate(parts) for parts in zip(*fits, strict=True))
    if isinstance(common_motion, SharedMotion):
        # Fitted to all the folds, it leans harder on the other channels, and takes in their noise.
        own = slice(len(floor), None)
        errors = prediction_errors(common_motion.contrasts(increments), coefficients[own])
        energy[own] = np.maximum(energy[own], bank.energy(np.nan_to_num(errors, copy=False)).T)
    counts = np.where(counts > 3 * memory, counts, 0)
    measured = np.ascontiguousarray(energy.T) / np.maximum(counts, 1)
    # The predictor was fitted to whiten these very data, so a lull in one band is luck.
    white = bank.white_gain[:, None] * np.maximum(measured[0], np.tile(floor, 2))
    freedom = bank.components[:, None] * bank.independent_outputs(counts)
    return Baseline(common_motion, coefficients, np.maximum(measured, white), freedom)


def _fitted(series: Floats, memory: int, bank: FilterBank) -> tuple[Floats, Floats, Floats]:
    """For each series: its coefficients, the count of its errors, and their energy by filter."""
    coefficients, errors = fit_predictor(series, memory)
    is_known = np.isfinite(errors)
    errors[~is_known] = 0
    return coefficients, is_known.sum(axis=0), bank.energy(errors).T
