"""Everything in the data that is not a source, as a covariance at each frequency.

It is a sum of known shapes with unknown levels: sensor noise, ambient forcing through the network
in a few bands, and errors of the model in proportion to the motion. The levels are fitted to what
the sources leave over, by maximum likelihood, so there is nothing to tune.
"""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from solver.arrays import Complexes, Floats
from solver.identification.problem import Problem

OCTAVES_PER_BAND = 1.5
ROUNDS = 4
HEALTHY_MARGIN = 3.0  # a band's noise can exceed the healthy period's by chance
FIRST_ERROR = 0.1  # where the fit of a relative error starts
# A level that has died out restarts from this share of the noise, in case it is needed again.
RESTART_SHARE = 0.02
UPKEEP = 0.5  # degrees of freedom that an error's level must earn
# A spurious source takes up part of the noise, which then looks smaller than it is by up to:
ERROR_DOUBT, AMBIENT_DOUBT = 10.0, 1.25
# A mode of the model may be off by this share of its frequency, and so by this share of its power.
DETUNING, DETUNED_SHARE = 0.1, 0.4
LIKELY_ERROR = 0.3  # doubt alone raises no relative error beyond this
# Beyond this, one source's errors could stand in for another source.
LARGEST_ERROR = 0.7


@dataclass(frozen=True, eq=False)
class Noise:
    problem: Problem
    # (E, K, C, C), from errors of 100% in each kind of part and in the sensors' gains, under each
    # source's motion apart: a fault errs more than a small oscillation does.
    errors: Complexes
    sensor_levels: Floats  # (C,), beyond the white noise that is known
    band_levels: Floats  # (3, bands): ambient forcing, healthy habits, coloured sensor noise
    error_levels: Floats  # (E,): squared relative errors
    outliers: Floats  # (K,), at least 1: how far each bin exceeds all that
    ceiling: Floats | float = np.inf  # on `band_levels`
    end_precision: float = 1.0  # of the end state's prior

    @classmethod
    def guess(cls, problem: Problem) -> "Noise":
        """As if the data were all ambient noise."""
        count, channels = problem.data.shape
        bands = _bands(problem)
        white = problem.window.sensor_noise
        gain = (np.einsum("kcc->kc", problem.responses.ambient).real / white).sum(axis=1)
        needed = (abs(problem.data) ** 2 / white).sum(axis=1) / (gain + np.finfo(float).tiny)
        errors = np.zeros((0, count, channels, channels), dtype=complex)
        levels = np.array([bands @ needed / bands.sum(axis=1), *np.ones((2, len(bands)))])
        guess = cls(problem, errors, white, levels, np.zeros(0), np.ones(count))
        return guess._bounded_by_history() if problem.history.any() else guess._without_habits()

    def _without_habits(self) -> "Noise":
        return replace(self, ceiling=np.array([[np.inf], [0.0], [np.inf]]))

    def _bounded_by_history(self) -> "Noise":
        """Noise is no louder than it was while healthy. Unbounded, it would swallow a source."""
        healthy = self._without_habits().fitted_to(self.problem.history, 0.0, rounds=2 * ROUNDS)
        ceiling = HEALTHY_MARGIN * np.maximum(healthy.band_levels, np.array([[0.0], [1.0], [1.0]]))
        return replace(self, band_levels=np.minimum(self.band_levels, ceiling), ceiling=ceiling)

    @cached_property
    def covariance(self) -> Complexes:
        """(K, C, C)."""
        return self.outliers[:, None, None] * self._typical

    @property
    def ambient(self) -> Complexes:
        levels = self.band_levels[0] @ _bands(self.problem)
        return levels[:, None, None] * self.problem.responses.ambient

    @property
    def detuned_ambient(self) -> Complexes:
        """What each bin could receive from resonances that the model puts at other frequencies."""
        bins = self.problem.bins
        weights = np.exp(-((np.log(bins[:, None] / bins) / DETUNING) ** 2) / 2)
        weights *= DETUNED_SHARE / weights.sum(axis=1, keepdims=True)
        return np.tensordot(weights, self.ambient.view(float), 1).view(complex)

    @property
    def model_error(self) -> Complexes:
        return np.tensordot(self.error_levels, self.errors.view(float), 1).view(complex)

    @cached_property
    def _typical(self) -> Complexes:
        total = self.problem.known_noise + self.ambient + self.model_error
        habits, colour = self.band_levels[1:] @ _bands(self.problem)
        total += habits[:, None, None] * self.problem.habits
        diagonal = np.einsum("kcc->kc", total)
        diagonal += self.sensor_levels + np.outer(colour, self.problem.window.sensor_noise)
        return total

    def around(self, places: Sequence[int], forces: Complexes) -> "Noise":
        """With errors in proportion to the motion that these forces (K, places) cause."""
        strays = [
            self.problem.strays(place) * abs(force[:, None, None]) ** 2
            for place, force in zip(places, forces.T, strict=True)
        ]
        errors = np.concatenate(strays)
        levels = np.full(len(errors), FIRST_ERROR**2)
        levels[: len(self.error_levels)] = self.error_levels[: len(levels)]
        return replace(self, errors=errors, error_levels=levels)

    def doubting_all_but(self, slot: int) -> "Noise":
        """With room for the other sources' errors, and the ambient noise, to be understated."""
        kinds = len(self.problem.model.parts) + 1
        levels = np.clip(LIKELY_ERROR**2, self.error_levels, ERROR_DOUBT * self.error_levels)
        levels[slot * kinds :][:kinds] = 0
        return replace(self, error_levels=levels, band_levels=AMBIENT_DOUBT * self.band_levels)

    def fitted_to(
        self, residual: Complexes, sources: Complexes | float, rounds: int = ROUNDS
    ) -> "Noise":
        """With the levels that suit this residual (K, C, looks), beside the sources' covariance."""
        noise = self
        for round_ in range(rounds):
            noise = noise._improved(residual, sources, restart=round_ == 0)
        return noise

    def _improved(self, residual: Complexes, sources: Complexes | float, restart: bool) -> "Noise":
        """Scale each level by the power seen along its shape over the power expected there."""
        inverse = np.linalg.inv(self._typical + sources)
        weighted = inverse @ residual
        # Student's t, with as many degrees of freedom as channels: one odd bin moves no level.
        misfit = (residual.conj() * weighted).real.mean(axis=(1, 2))
        outliers = np.maximum((1 + misfit) / 2, 1.0)
        seen = weighted @ (weighted.conj().mT / (residual.shape[2] * outliers[:, None, None]))

        def refitted(levels: Floats, found: Floats, expected: Floats, bins: Floats | int) -> Floats:
            expected = np.maximum(expected, 1e-200)
            levels = levels * np.clip(found / expected, 1e-4, 1e2)
            return np.maximum(levels, restart * RESTART_SHARE * bins / expected)

        found, expected = self._along_shapes(seen), self._along_shapes(inverse)
        in_bands = _bands(self.problem).sum(axis=1)
        sensors = refitted(self.sensor_levels, found[0], expected[0], len(residual))
        bands = np.minimum(
            refitted(self.band_levels, found[1], expected[1], in_bands), self.ceiling
        )
        # A faint source says little of its errors, which would otherwise grow to cover it.
        errors = self.error_levels * found[2] / (expected[2] + UPKEEP / self.error_levels)
        errors = np.maximum(errors, np.minimum(UPKEEP / (expected[2] + 1e-200), FIRST_ERROR**2))
        errors = np.minimum(errors, LARGEST_ERROR**2)
        return replace(
            self, sensor_levels=sensors, band_levels=bands, error_levels=errors, outliers=outliers
        )

    def _along_shapes(self, weight: Complexes) -> list[Floats]:
        """`Σ_k trace(weight_k · shape_k)` for the sensors', the bands' and the errors' levels."""
        flat, diagonal = weight.reshape(len(weight), -1).view(float), np.einsum("kcc->kc", weight)
        shapes = (self.problem.responses.ambient, self.problem.habits)
        per_bin = [np.vecdot(shape.reshape(len(weight), -1).view(float), flat) for shape in shapes]
        per_bin.append(diagonal.real @ self.problem.window.sensor_noise)
        return [
            diagonal.real.sum(axis=0),
            np.array(per_bin) @ _bands(self.problem).T,
            self.errors.reshape(len(self.errors), weight.size).view(float) @ flat.ravel(),
        ]


def _bands(problem: Problem) -> Floats:
    """(bands, K): overlapping triangles in log frequency, which sum to 1."""
    place = np.log2(problem.bins / problem.bins[0]) / OCTAVES_PER_BAND
    triangles = np.maximum(1 - abs(place - np.arange(np.ceil(place[-1]) + 1)[:, None]), 0)
    return triangles[triangles.sum(axis=1) > 0]
