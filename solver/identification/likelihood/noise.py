"""Everything in the data that is not a source, as a covariance in each bin:

    Σ_k = τ_k (white_k + Σ_b β_b(ω_k) background_bk + Σ_e ε_e² errors_ek)

The levels β and ε² are variance components, fitted by restricted maximum likelihood (Patterson and
Thompson 1971). τ ≥ 1 gives each bin the heavy tail of Student's t, as each sensor's gain has.
"""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from solver.arrays import Complexes, Floats
from solver.identification.likelihood.columns import power
from solver.identification.likelihood.end_states import is_small
from solver.identification.likelihood.problem import FitProblem
from solver.identification.likelihood.whitening import Whitening, inverse_roots

OCTAVES_PER_BAND = 1.5
HEALTHY_MARGIN = 4.0  # a band's noise can exceed the healthy period's by chance
IN_SIGHT = 0.01  # a level keeps this share of the noise, in case it is needed again
# The prior on a relative error of the model: its size, and its weight in degrees of freedom.
USUAL_ERROR, ERROR_FREEDOM = 0.1, 0.5


@dataclass(frozen=True, eq=False)
class Noise:
    problem: FitProblem
    bands: Floats  # (bands, K): overlapping triangles in log frequency, which sum to 1
    levels: Floats  # β, (3, bands)
    ceilings: Floats  # on β
    errors: Complexes  # (kinds, K, D, D), under the sources' motion
    error_levels: Floats  # ε², (kinds,)
    motion: Floats  # (K, C): the power in each channel, of which its gain errs by a share
    gain_tails: Floats  # (C,): how far each channel's error exceeds the usual one
    tails: Floats  # τ, (K,)
    distortion: Floats | float = 0.0  # (K,): a variance in every reading, beyond all that

    @classmethod
    def first_guess(cls, problem: FitProblem) -> "Noise":
        """As loud as the data, but no louder than the healthy period: it would hide a source."""
        place = np.log2(abs(problem.spectra.s) / abs(problem.spectra.s).min()) / OCTAVES_PER_BAND
        bands = np.maximum(1 - abs(place - np.arange(np.ceil(place.max()) + 1)[:, None]), 0)
        bands = bands[bands.sum(axis=1) > 0]
        shapes = problem.expected_energy(problem.background)

        def level_for(energy: Floats) -> Floats:
            ratios = np.log((energy + problem.data.shape[1]) / (shapes + 1e-100))
            return np.exp(ratios @ bands.T / bands.sum(axis=1)) * (
                shapes.max(axis=1, keepdims=True) > 0
            )

        levels = level_for(problem.energy(problem.data))
        has_healthy = problem.spectra.healthy.shape[2] > 1
        ceilings = HEALTHY_MARGIN * level_for(shapes[1]) if has_healthy else 1e3 * levels
        # End states explain a ringdown, which the healthy covariance would hide from them.
        ceilings[1] = np.minimum(
            ceilings[1], 0 if problem.ends.size and is_small(problem.model) else HEALTHY_MARGIN
        )
        kinds = len(problem.model.parts) + 1
        return cls(
            problem=problem,
            bands=bands,
            levels=np.minimum(levels, ceilings),
            ceilings=ceilings,
            errors=np.zeros((kinds, *problem.white.shape), dtype=complex),
            error_levels=np.full(kinds, USUAL_ERROR**2),
            motion=np.zeros((len(place), len(problem.signals.channels))),
            gain_tails=np.ones(len(problem.signals.channels)),
            tails=np.ones(len(place)),
        )

    @cached_property
    def background(self) -> Complexes:
        """(K, D, D)."""
        shapes = self.problem.background
        by_bin = (self.levels @ self.bands).T[:, None]
        flat = shapes.view(float).reshape(*shapes.shape[:2], -1).swapaxes(0, 1)
        return (by_bin @ flat).view(complex).reshape(shapes.shape[1:])

    @cached_property
    def model_error(self) -> Complexes:
        """(K, D, D)."""
        return np.tensordot(self.error_levels, self.errors.view(float), 1).view(complex)

    @cached_property
    def whitener(self) -> Complexes:
        """(K, D, D): `Σ^−½`."""
        total = self.background + self.model_error
        total += self.problem.white
        diagonal = np.einsum("kdd->kd", total)
        rounding = 1e-12 * diagonal.real.sum(axis=1)
        agreement = self.problem.spectra.accuracy**2 * (abs(self.problem.data) ** 2).mean(axis=1)
        diagonal += (agreement + rounding + self.distortion)[:, None]
        return inverse_roots(total, self.tails)

    @cached_property
    def error_freedom(self) -> Floats:
        """(K,): in how many directions the model's error outweighs the other noise."""
        white = self.whitener @ self.model_error
        return self.tails * _traces(white[None], self.whitener)[0]

    def without_healthy_covariance(self) -> "Noise":
        return replace(self, levels=self.levels * np.array([[1], [0], [1]]))

    def under(self, places: Sequence[int], powers: Floats) -> "Noise":
        """With the errors that forces of these powers (K, places) bring out."""
        problem, contrasts = self.problem, self.problem.signals.contrasts
        errors, motion = np.zeros_like(self.errors), np.zeros_like(self.motion)
        for place, force in zip(places, powers.T, strict=True):
            errors.view(float)[:-1] += problem.errors(place).view(float) * force[:, None, None]
            motion += power(problem.responses.columns[:, :, place] @ contrasts) * force[:, None]
        if places and not problem.ends.size:
            seen = power(problem.data @ contrasts)
            share = np.minimum(motion.sum(axis=1) / (seen.sum(axis=1) + 1e-300), 1)
            motion = (motion + seen * share[:, None]) / 2
        if places:
            errors[-1] = (contrasts * (motion * self.gain_tails)[:, None]) @ contrasts.T
        return replace(self, errors=errors, motion=motion)

    def improved(self, fit: Whitening) -> "Noise":
        """Scale each level by the power seen along its shape over the power expected there."""
        misfit = self.tails * power(fit.residual).sum(axis=1)
        count = fit.residual.shape[1]
        tails = np.maximum((count + misfit) / (count + fit.freedom), 1.0)
        # An outlying bin counts for less, but levels that are far too low must still rise.
        pulls = np.vecmat(fit.residual, fit.whitener).conj() * (self.tails / tails**0.25)[:, None]

        def along(shapes: Complexes) -> tuple[Floats, Floats]:
            seen = np.vecdot(pulls, np.matvec(shapes, pulls)).real
            return seen, self.tails * _traces(shapes, fit.precision)

        contrasts = self.problem.signals.contrasts
        by_channel = (np.ascontiguousarray(fit.precision.real) @ contrasts * contrasts).sum(axis=1)
        return replace(
            self,
            levels=self._better_levels(*along(self.problem.background)),
            error_levels=self._better_error_levels(*along(self.errors)),
            gain_tails=self._better_gain_tails(
                power(pulls @ contrasts), self.tails[:, None] * by_channel
            ),
            tails=tails,
        )

    def _better_levels(self, seen: Floats, expected: Floats) -> Floats:
        found, usual = seen @ self.bands.T, (expected @ self.bands.T).clip(1e-200)
        in_sight = IN_SIGHT * self.bands.sum(axis=1) / usual
        return np.minimum(np.maximum(self.levels * found / usual, in_sight), self.ceilings)

    def _better_error_levels(self, seen: Floats, expected: Floats) -> Floats:
        found, usual = (one.sum(axis=1).clip(1e-200) for one in (seen, expected))
        # An error is never taken as smaller than the least that the data could have shown.
        unseen = np.minimum(ERROR_FREEDOM / usual, USUAL_ERROR**2)
        fitted = self.error_levels * found / (usual + ERROR_FREEDOM / self.error_levels)
        return np.clip(fitted, unseen, 1.0)

    def _better_gain_tails(self, seen: Floats, expected: Floats) -> Floats:
        """A gain errs alike in every bin, so its misfit is one observation beside one of prior."""
        shares = self.error_levels[-1] * self.gain_tails * self.motion
        found, usual = shares * seen, shares * expected
        worth = np.minimum(usual.max(axis=0), 1)
        excess = self.gain_tails * found.sum(axis=0) / (usual.sum(axis=0) + 1e-200)
        return np.maximum((1 + worth * excess) / (1 + worth), 1)


def _traces(shapes: Complexes, weight: Complexes) -> Floats:
    """(shapes, K): the real part of `trace(shape_k · weight_kᴴ)`."""
    flat = shapes.view(float).reshape(*shapes.shape[:2], -1)
    return np.vecdot(flat, np.ascontiguousarray(weight).view(float).reshape(len(weight), -1))
