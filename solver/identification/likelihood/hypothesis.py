"""A set of sources, with the noise and the end states that go with it."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from solver.arrays import Complexes, Floats
from solver.identification.likelihood.columns import unit
from solver.identification.likelihood.noise import Noise
from solver.identification.likelihood.problem import FitProblem
from solver.identification.likelihood.spike_and_slab import strengths
from solver.identification.likelihood.whitening import Whitening, beside

MOST_ROUNDS = 8
SETTLED = 0.1  # the mean change in the log of the noise's variance
FREE_ROUNDS = 2
FREE = 1e4  # a force of this many times the data's power is as good as unconstrained


@dataclass(frozen=True, eq=False)
class SourceHypothesis:
    noise: Noise
    places: tuple[int, ...] = ()
    powers: Floats | None = None  # (K, sources), of each force; None leaves the forces free
    end_precision: float = 1.0

    @classmethod
    def fitted(cls, problem: FitProblem, places: Sequence[int] = ()) -> "SourceHypothesis":
        return cls(Noise.first_guess(problem), tuple(places)).refitted()

    @property
    def problem(self) -> FitProblem:
        return self.noise.problem

    @cached_property
    def columns(self) -> Complexes:
        """(K, D, sources)."""
        return self.problem.responses.columns[:, :, list(self.places)]

    @cached_property
    def deviations(self) -> Floats:
        """(K, sources): of each force, before the data are seen."""
        if self.powers is not None:
            return np.sqrt(self.powers)
        data = np.linalg.norm(self.problem.data, axis=1)
        noise = np.sqrt(np.einsum("kdd->k", self.problem.white))
        heard = np.linalg.norm(self.columns, axis=1) + 1e-150
        return np.sqrt(FREE) * (data + noise)[:, None] / heard

    @cached_property
    def whitening(self) -> Whitening:
        sources = self.columns * self.deviations[:, None]
        return Whitening(self.problem, self.noise.whitener, sources, self.end_precision)

    @cached_property
    def forced(self) -> Complexes:
        """(K, D): the data without the free motion."""
        data, ends = self.problem.data, self.problem.ends
        return data - ends @ self.whitening.end_state if ends.size else data

    @cached_property
    def forces(self) -> Complexes:
        """(K, sources): the posterior mean of U."""
        white = self.noise.whitener @ (self.columns * self.deviations[:, None])
        left, sizes, right = np.linalg.svd(white, full_matrices=False)
        along = np.vecmat(np.matvec(self.noise.whitener, self.forced), left).conj()
        return self.deviations * np.matvec(right.conj().mT, along * sizes / (1 + sizes**2))

    @cached_property
    def effects(self) -> Complexes:
        """(sources, K, D)."""
        return np.moveaxis(self.columns * self.forces[:, None], 2, 0)

    @cached_property
    def likely_powers(self) -> Floats:
        """(K, sources): the power of each force, shrunk where noise could account for it."""
        powers, white = self.deviations**2, self.noise.whitener @ self.columns
        forced = np.matvec(self.noise.whitener, self.forced)
        for slot in range(len(self.places)):
            others = np.delete(white * np.sqrt(powers)[:, None], slot, axis=2)
            pair = beside(np.stack([white[:, :, slot], forced], axis=2), others)
            column = pair[:, :, 0]
            energy = abs(np.vecdot(unit(column), pair[:, :, 1])) ** 2
            heard = (abs(column) ** 2).sum(axis=1) + 1e-150
            powers[:, slot] = strengths(energy, self.problem.spectra.redundancy) / heard
        return powers

    def at(self, places: Sequence[int]) -> "SourceHypothesis":
        return replace(self, places=tuple(places), powers=None)

    def without(self, slot: int) -> "SourceHypothesis":
        powers = None if self.powers is None else np.delete(self.powers, slot, axis=1)
        return replace(self, places=self.places[:slot] + self.places[slot + 1 :], powers=powers)

    def refitted(self) -> "SourceHypothesis":
        """With the noise's levels and the forces' powers fitted in turn.

        The forces start free, so that the noise, which starts loud, cannot hold them down.
        """
        current = replace(self, noise=self.noise.under(self.places, self.likely_powers))
        for round_ in range(MOST_ROUNDS):
            powers, fit = current.likely_powers, current.whitening
            noise = current.noise.improved(fit).under(self.places, powers)
            is_settled = _change(current.noise, noise) < SETTLED and round_ > FREE_ROUNDS
            kept = powers if round_ >= FREE_ROUNDS - 1 else None
            current = SourceHypothesis(noise, self.places, kept, fit.better_end_precision())
            if is_settled:
                break
        return current


def _change(before: Noise, after: Noise) -> float:
    old, new = (np.einsum("kdd->kd", noise.whitener).real for noise in (before, after))
    return float(2 * abs(np.log(new / old)).mean())
