"""A set of sources, with the noise and the end state that go with it."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from solver.arrays import Complexes, Floats
from solver.identification.noise import Noise
from solver.identification.problem import Problem
from solver.identification.whitened import Whitened, unit

# A bin is a source's if it holds this many times the noise, which chance gives once in 150 …
LONE_BIN = 5.0
# … or if its neighbourhood does on average.
NEIGHBOURHOOD_BINS = 9
CROWDED_BINS = 2.0
HEALTHY_MARGIN = 3.0  # a bin's noise can exceed the healthy period's by chance
MOST_ROUNDS = 6
SETTLED = 0.02  # change of log likelihood per datum


@dataclass(frozen=True, eq=False)
class Explanation:
    noise: Noise
    places: tuple[int, ...]
    powers: Floats  # (K, sources): the prior variance of each source's force in each bin

    @classmethod
    def without_sources(cls, problem: Problem) -> "Explanation":
        return cls(Noise.guess(problem), (), np.zeros((len(problem.bins), 0))).settled()

    @classmethod
    def with_sources(cls, problem: Problem, places: tuple[int, ...]) -> "Explanation":
        """Starts with each source free to explain all the data."""
        gains = (abs(problem.responses.columns[:, :, list(places)]) ** 2).sum(axis=1)
        powers = 1e2 * (abs(problem.data) ** 2).sum(axis=1, keepdims=True) / (gains + 1e-150)
        return cls(Noise.guess(problem), places, powers).settled()

    @property
    def problem(self) -> Problem:
        return self.noise.problem

    @cached_property
    def columns(self) -> Complexes:
        """(K, C, sources)."""
        return self.problem.responses.columns[:, :, list(self.places)]

    @cached_property
    def source_covariance(self) -> Complexes:
        return (self.columns * self.powers[:, None]) @ self.columns.conj().mT

    @cached_property
    def whitened(self) -> Whitened:
        return Whitened(self.problem, self.noise.covariance + self.source_covariance)

    @cached_property
    def forced(self) -> Complexes:
        """(K, C): the data without the free motion."""
        return self.problem.data - self.problem.ends @ self.whitened.end_state

    @cached_property
    def forces(self) -> Complexes:
        """(K, sources): the posterior mean of U."""
        white = self.whitened.whitener @ self.columns
        return self.powers * np.einsum("kcs,kc->ks", white.conj(), self.whitened.residual)

    @cached_property
    def effects(self) -> Complexes:
        """(K, C, sources)."""
        return self.columns * self.forces[:, None]

    def adding(self, place: int, powers: Floats) -> "Explanation":
        return Explanation(self.noise, (*self.places, place), np.c_[self.powers, powers])

    def moving(self, slot: int, place: int, powers: Floats) -> "Explanation":
        all_powers = self.powers.copy()
        all_powers[:, slot] = powers
        places = (*self.places[:slot], place, *self.places[slot + 1 :])
        return Explanation(self.noise, places, all_powers)

    def dropping(self, slot: int) -> "Explanation":
        places = self.places[:slot] + self.places[slot + 1 :]
        return Explanation(self.noise, places, np.delete(self.powers, slot, axis=1))

    def dropping_all(self) -> "Explanation":
        return Explanation(self.noise, (), self.powers[:, :0])

    def settled(self, rounds: int = MOST_ROUNDS) -> "Explanation":
        """With the noise's levels and the sources' powers fitted in turn."""
        current = self
        for _ in range(rounds):
            before = current.whitened.log_likelihood
            problem, end_state = current.problem, current.whitened.end_state
            motions = problem.responses.motions(
                current.places, current.forces, problem.end_scale * end_state
            )
            fitted = problem.data - current.forced + current.effects.sum(axis=2)
            noise = current.noise.around(motions, fitted)
            noise = noise.fitted_to(current.forced, current.source_covariance)
            current = replace(current, noise=noise)._with_powers_for(current.forced)
            if abs(current.whitened.log_likelihood - before) < SETTLED * problem.data.size:
                break
        return current

    @property
    def is_ambient(self) -> bool:
        """Whether ambient forcing is most of the noise, which hides any free motion."""
        energy = np.einsum("kcc->kc", self.noise.ambient).real / self.problem.window.sensor_noise
        return bool(
            energy.sum()
            > (abs(self.problem.data - self.forced) ** 2 / self.problem.window.sensor_noise).sum()
            / 100
        )

    @property
    def unexplained(self) -> float:
        """The share of the energy that neither the sources nor the healthy noise account for."""
        problem, effect = self.problem, self.effects.sum(axis=2)
        looks = np.mean([problem.energy(look) for look in np.moveaxis(problem.history, 2, 0)], 0)
        usual = HEALTHY_MARGIN * np.maximum(looks, problem.data.shape[1])
        left = np.maximum(problem.energy(self.forced - effect) - usual, 0).sum()
        return float(left / (left + problem.energy(effect).sum() + 1e-150))

    def _with_powers_for(self, forced: Complexes) -> "Explanation":
        current = self
        for slot in range(len(self.places)):
            others = current.dropping(slot).source_covariance
            whitener = np.linalg.inv(np.linalg.cholesky(self.noise.covariance + others))
            column = (whitener @ self.columns[:, :, slot, None])[:, :, 0]
            residual = (whitener @ forced[:, :, None])[:, :, 0]
            powers = force_powers(column, strengths(energy_along(column, residual)))
            current = current.moving(slot, self.places[slot], powers)
        return current


def energy_along(columns: Complexes, residual: Complexes) -> Floats:
    """Per bin, the whitened residual's energy along each column. For noise its mean is 1."""
    return abs(np.einsum("kc...,kc->k...", unit(columns), residual.conj())) ** 2


def strengths(energy: Floats) -> Floats:
    """A source's power over the noise in each bin, and 0 where chance explains the energy."""
    kernel = np.ones(min(NEIGHBOURHOOD_BINS, len(energy)))
    capped = np.minimum(energy, 2 * LONE_BIN)
    nearby = np.convolve(capped, kernel, "same") / np.convolve(np.ones_like(energy), kernel, "same")
    return np.maximum((energy > LONE_BIN) * (energy - 1), (nearby > CROWDED_BINS) * (nearby - 1))


def force_powers(column: Complexes, strength: Floats) -> Floats:
    return strength / ((abs(column) ** 2).sum(axis=1) + 1e-150)
