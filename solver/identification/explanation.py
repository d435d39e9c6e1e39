"""A set of sources, with the noise and the end state that go with it."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from solver.arrays import Complexes, Flags, Floats
from solver.identification.noise import HEALTHY_MARGIN, Noise
from solver.identification.powers import energy_along, force_powers, strengths, with_tails
from solver.identification.problem import Problem
from solver.identification.whitened import Whitened

ACTING_SHARE = 0.03  # of a source's energy in its strongest bin
TAIL_SHARE = 0.1
MOST_ROUNDS = 6
SETTLED = 0.08  # change of log likelihood per datum


@dataclass(frozen=True, eq=False)
class Explanation:
    noise: Noise
    places: tuple[int, ...]
    powers: Floats  # (K, sources): the prior variance of each source's force in each bin

    @classmethod
    def without_sources(cls, problem: Problem) -> "Explanation":
        return cls(Noise.guess(problem), (), np.zeros((len(problem.bins), 0))).settled()

    @classmethod
    def with_sources(
        cls, problem: Problem, places: tuple[int, ...], powers: Floats | None = None
    ) -> "Explanation":
        """Without `powers`, each source starts free to explain all the data."""
        gains = (abs(problem.responses.columns[:, :, list(places)]) ** 2).sum(axis=1)
        free = 1e2 * (abs(problem.data) ** 2).sum(axis=1, keepdims=True) / (gains + 1e-150)
        return cls(Noise.guess(problem), places, free if powers is None else powers).settled()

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
        covariance = self.noise.covariance + self.source_covariance
        return Whitened(self.problem, covariance, self.noise.end_precision)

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

    def powers_at(self, input_: int, frequencies_hz: Floats) -> Floats:
        """Of the source at this input of the model, between the bins; 0 if there is none."""
        slots = np.flatnonzero(self.problem.responses.inputs[list(self.places)] == input_)
        if not len(slots):
            return np.zeros(len(frequencies_hz))
        logs = np.log(self.powers[:, slots[0]] + 1e-300)
        return np.exp(np.interp(frequencies_hz, self.problem.frequencies_hz, logs))

    def adding(self, place: int, powers: Floats) -> "Explanation":
        return Explanation(self.noise, (*self.places, place), np.c_[self.powers, powers])

    def moving(self, slot: int, place: int, powers: Floats) -> "Explanation":
        all_powers = self.powers.copy()
        all_powers[:, slot] = powers
        places = (*self.places[:slot], place, *self.places[slot + 1 :])
        return Explanation(self.noise, places, all_powers)

    def dropping(self, slot: int) -> "Explanation":
        return self.keeping([other for other in range(len(self.places)) if other != slot])

    def keeping(self, slots: list[int]) -> "Explanation":
        places = tuple(self.places[slot] for slot in slots)
        return Explanation(self.noise, places, self.powers[:, slots])

    def settled(self, rounds: int = MOST_ROUNDS) -> "Explanation":
        """With the noise's levels and the sources' powers fitted in turn."""
        current = self
        for _ in range(rounds):
            before = current.whitened.log_likelihood
            noise = (
                current.noise.around(self.places, current.forces) if self.places else current.noise
            )
            noise = noise.fitted_to(current.forced[:, :, None], current.source_covariance)
            noise = replace(noise, end_precision=current.whitened.better_end_precision())
            current = replace(current, noise=noise)._with_powers_for(current.forced)
            if abs(current.whitened.log_likelihood - before) < SETTLED * self.problem.data.size:
                break
        return current

    @property
    def is_ambient(self) -> bool:
        """Whether ambient forcing is large enough to be taken for a free motion."""
        free_motion = self.problem.energy(self.problem.data - self.forced)
        return bool(
            self.problem.expected_energy(self.noise.ambient).sum() > free_motion.sum() / 100
        )

    def relative_error(self, slot: int) -> float:
        """How far the model misses this source's effect, at the frequencies of its force."""
        missed = self.problem.expected_energy(self.noise.model_error)
        shares = missed / (missed + self.energies.sum(axis=0) + 1e-150)
        return float(np.sqrt(np.average(shares, weights=abs(self.forces[:, slot]) ** 2 + 1e-300)))

    @cached_property
    def left_over(self) -> Floats:
        """(K,): the energy that neither the sources nor the healthy noise account for."""
        problem = self.problem
        # The healthy period is too short to show the slowest ambient motion, which the model does.
        ambient = problem.expected_energy(self.noise.ambient)
        usual = HEALTHY_MARGIN * np.maximum(problem.healthy_energy, ambient).clip(
            problem.data.shape[1]
        )
        return np.maximum(problem.energy(self.forced - self.effects.sum(axis=2)) - usual, 0)

    @cached_property
    def energies(self) -> Floats:
        """(sources, K): of each source's effect."""
        return np.array([self.problem.energy(e) for e in np.moveaxis(self.effects, 2, 0)])

    @property
    def missed(self) -> float:
        """The energy left over at the frequencies where the sources act."""
        energies = self.energies.reshape(len(self.places), len(self.left_over))
        return float(self.left_over[acting_bins(energies)].sum())

    @property
    def unexplained(self) -> float:
        explained = self.problem.energy(self.effects.sum(axis=2)).sum()
        return float(self.missed / (self.missed + explained + 1e-150))

    def _with_powers_for(self, forced: Complexes) -> "Explanation":
        current = self
        for slot in range(len(self.places)):
            others = current.dropping(slot).source_covariance
            whitener = np.linalg.inv(np.linalg.cholesky(self.noise.covariance + others))
            column = (whitener @ self.columns[:, :, slot, None])[:, :, 0]
            residual = (whitener @ forced[:, :, None])[:, :, 0]
            strength = strengths(energy_along(column, residual))
            powers = force_powers(column, strength)
            powers = np.maximum(
                powers, TAIL_SHARE * with_tails(self.problem.bins, powers, strength)
            )
            current = current.moving(slot, self.places[slot], powers)
        return current


def acting_bins(energies: Floats) -> Flags:
    """(K,): where any source acts, from the energies (sources, K) of their effects."""
    return (energies > ACTING_SHARE * energies.max(axis=1, keepdims=True)).any(axis=0)
