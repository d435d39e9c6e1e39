"""How a model answers at a set of frequencies: to each input, and to its state at the ends."""

from collections.abc import Sequence
from functools import cached_property, partial

import numpy as np
from scipy import sparse

from solver.arrays import Complexes, Floats, Ints
from solver.dynamics.model import Model, Parts
from solver.dynamics.response import adjoints, responses
from solver.dynamics.solution import Solution, covariances
from solver.dynamics.sweep import Pencils, sweep, touched
from solver.identification.preparation.signals import FitSignals
from solver.parallel import each

# Only the parts that carry the most take part in a large model's error.
MOST_PARTS = 400


class Responses:
    """At K frequencies, one sparse factorisation and one solve for each of the D readings.

    `inputs` are those of the model's inputs that may hold a source. A position in it is a place.
    """

    def __init__(self, model: Model, signals: FitSignals, s: Complexes, inputs: Ints) -> None:
        self.model, self.signals, self.s, self.inputs = model, signals, s, inputs
        self.readout = model.readout(signals.channels)
        self._each = partial(each, states=model.size)

    @cached_property
    def columns(self) -> Complexes:
        """H, (K, D, inputs)."""
        pushes = _rows(self.model.inputs[:, self.inputs])
        found = np.empty((len(self.s), len(self.signals.basis), len(self.inputs)), dtype=complex)
        bins = (pencils.bins for pencils in self._pencils)
        self._each(lambda one, at: one.read_into(found, at, pushes), self._adjoints, bins)
        return found

    def columns_at(self, s: Complexes) -> Complexes:
        """H at other frequencies, where nothing else is needed."""
        forces = self.model.inputs[:, self.inputs]
        return responses(self.model, self.readout, s, forces, self.signals.basis)

    def released(self, positions: sparse.csc_array, speeds: sparse.csc_array) -> Complexes:
        """(K, D, R): the free motion from each of R states (n, R), per unit of the period.

        A state x and a speed v enter the transformed equations as the force `(sM + D)x + Mv`.
        """
        mass, damping = self.model.mass, self.model.damping
        forces = sparse.hstack([damping @ positions + mass @ speeds, mass @ positions], "csc")
        answers = responses(self.model, self.readout, self.s, forces, self.signals.basis)
        steady, rising = np.split(answers, 2, axis=2)
        return steady + self.s[:, None, None] * rising

    @cached_property
    def ambient(self) -> Complexes:
        """(K, D, D): the covariance that ambient noise at every input gives."""
        noisy = np.flatnonzero(self.model.ambient)
        forces = _rows(self.model.inputs[:, noisy] * self.model.ambient[noisy])
        return np.concatenate(self._each(lambda one: one.covariance(forces), self._adjoints))

    def states(self, places: Sequence[int] | Ints, rows: sparse.csr_array, bins: Ints) -> Complexes:
        """`rows @ x`, (rows, bins, places), under a unit force at each place."""
        pushes = self.model.inputs[:, self.inputs[list(places)]]
        solutions = sweep(self.model, self.s[bins], lambda one: one.under(pushes, touched(rows)))
        return np.concatenate([one.read(rows) for one in solutions], axis=1)

    def strays(self, place: int) -> Complexes:
        """(kinds, K, D, D): the covariance from errors of 100%, under a unit force at a place."""
        push = self.model.inputs[:, self.inputs[[place]]]
        states = self._each(lambda pencils: pencils.under(push), self._pencils)
        return np.array([self._stray(parts, states) for parts in self.model.parts])

    def free_memory(self) -> None:
        """The solves are most of an analysis's memory. They are repeated if they are needed."""
        for name in ("_pencils", "_adjoints"):
            vars(self).pop(name, None)

    @cached_property
    def _pencils(self) -> list[Pencils]:
        return sweep(self.model, self.s, lambda pencils: pencils)

    @cached_property
    def _adjoints(self) -> list[Solution]:
        """Every reading's answer to a unit force in each equation that can be pushed."""
        pushed = touched(self.model.inputs, *(parts.places for parts in self.model.parts))
        basis = self.signals.basis
        return self._each(lambda one: adjoints(one, self.readout, pushed, basis), self._pencils)

    def _stray(self, parts: Parts, states: list[Solution]) -> Complexes:
        flows = [_flows(parts, one.s, x) for one, x in zip(self._pencils, states, strict=True)]
        joined = np.hstack(flows)
        weight = (joined / (joined.max(axis=0, initial=0) + np.finfo(float).tiny)).max(axis=1)
        kept = np.argsort(-weight)[:MOST_PARTS]
        places = _rows(parts.places[:, kept])

        def under(adjoint: Solution, flow: Floats) -> Complexes:
            answers = adjoint.read(places)
            answers.view(float)[:] *= flow[kept, :, None]
            return covariances(answers)

        return np.concatenate(self._each(under, self._adjoints, flows))


def _flows(parts: Parts, s: Complexes, states: Solution) -> Floats:
    """(J, K): the size of the flow through each part."""
    total = np.zeros((parts.places.shape[1], len(s)), dtype=complex)
    for flow in reversed(parts.flows):
        total *= s
        total += states.read(flow)[:, :, 0] if flow.nnz else 0
    return np.abs(total)


def _rows(columns: sparse.sparray) -> sparse.csr_array:
    return sparse.csr_array(columns.T)
