"""How a model answers at a set of frequencies: to each input, and to its state at the ends."""

from collections.abc import Callable, Iterable, Sequence
from functools import cached_property
from typing import Any

import numpy as np
from scipy import sparse

from solver.arrays import Complexes, Floats, Ints
from solver.dynamics.model import Model, Parts
from solver.dynamics.response import factoriser_of
from solver.parallel import each
from solver.record import Channel

# Beyond this many, the end states are random mixes of the states, which span their main effects.
MOST_END_STATES = 240
# Only the parts that carry the most take part in a large model's error.
MOST_PARTS = 600
# With fewer states, handing a factorisation to a thread costs more than it saves.
SMALLEST_PARALLEL = 300


class Responses:
    """At K frequencies, one sparse factorisation and one solve for each of the C channels.

    `inputs` are those of the model's inputs that may hold a source. A position in it is a place.
    """

    def __init__(
        self, model: Model, channels: Sequence[Channel], frequencies_hz: Floats, inputs: Ints
    ) -> None:
        self.model = model
        self.channels = tuple(channels)
        self.inputs = inputs
        self.s = 2j * np.pi * frequencies_hz
        readout = model.readout(channels)
        self._each = each if model.size > SMALLEST_PARALLEL else _one_by_one
        self._factors = self._each(factoriser_of(model), self.s)
        # (K, n, C): each channel's answer to a unit force in each equation
        self._adjoints = self._each(
            lambda lu, s: lu.solve((readout.level + s * readout.rate).T.toarray(), transposed=True),
            self._factors,
            self.s,
        )

    @cached_property
    def columns(self) -> Complexes:
        """H, (K, C, inputs)."""
        return self._through(self.model.inputs[:, self.inputs])

    @cached_property
    def ends(self) -> Complexes:
        """(K, C, R): the free motion from each of R unit states, per unit of the period.

        A state x and a speed v enter the transformed equations as the force `(sM + D)x + Mv`.
        """
        mass, damping = self.model.mass, self.model.damping
        positions, speeds = _end_states(self.model, float(abs(self.s).max()))
        steady = self._through(damping @ positions + mass @ speeds)
        return steady + self.s[:, None, None] * self._through(mass @ positions)

    @cached_property
    def ambient(self) -> Complexes:
        """(K, C, C): the covariance that ambient noise at every input gives."""
        noisy = np.flatnonzero(self.model.ambient)
        forces = sparse.csr_array((self.model.inputs[:, noisy] * self.model.ambient[noisy]).T)
        return np.array(self._each(lambda a: _outer(_answers(forces, a).T), self._adjoints))

    def states(self, places: Sequence[int] | Ints, bins: Ints | None = None) -> Complexes:
        """(K, n, places), under a unit force at each place; `bins` picks among the K."""
        pushes = self.model.inputs[:, self.inputs[list(places)]].toarray()
        factors = self._factors if bins is None else [self._factors[k] for k in bins]
        return np.array(self._each(lambda lu: lu.solve(pushes), factors))

    def strays(self, place: int) -> Complexes:
        """(kinds, K, C, C): the covariance from errors of 100%, under a unit force at a place."""
        states = self.states([place])[:, :, 0]
        return np.array([self._stray(parts, states) for parts in self.model.parts])

    def _stray(self, parts: Parts, states: Complexes) -> Complexes:
        terms = (self.s**p * (flow @ states.T) for p, flow in enumerate(parts.flows) if flow.nnz)
        flows = abs(sum(terms, np.zeros((parts.places.shape[1], len(states)))))
        weight = (flows / (flows.max(axis=0, initial=0) + np.finfo(float).tiny)).max(axis=1)
        kept = np.argsort(-weight)[:MOST_PARTS]
        places = sparse.csr_array(parts.places[:, kept].T)
        return np.array(
            [
                _outer((_answers(places, adjoint) * flow[:, None]).T)
                for adjoint, flow in zip(self._adjoints, flows[kept].T, strict=True)
            ]
        )

    def _through(self, forces: sparse.sparray) -> Complexes:
        rows = sparse.csr_array(forces.T, dtype=float)
        answers = np.empty((len(self.s), len(self.channels), rows.shape[0]), dtype=complex)
        for answer, adjoint in zip(answers, self._adjoints, strict=True):
            answer[:] = _answers(rows, adjoint).T
        return answers


def _one_by_one(function: Callable[..., Any], *arguments: Iterable[Any]) -> list[Any]:
    return list(map(function, *arguments))


def _answers(forces: sparse.csr_array, adjoint: Complexes) -> Complexes:
    """(forces, C). A real matrix acts on real and imaginary parts alike, at half the cost."""
    return (forces @ adjoint.view(float)).view(complex)


def _outer(columns: Complexes) -> Complexes:
    return columns @ columns.conj().mT


def _end_states(model: Model, fastest: float) -> tuple[sparse.csc_array, sparse.csc_array]:
    """Positions and speeds, (n, R) each, of R unit states."""
    inertial = abs(model.mass).sum(axis=0) > 0
    moving = np.flatnonzero(inertial | (abs(model.damping).sum(axis=0) > 0))
    rows = np.r_[moving, model.size + np.flatnonzero(inertial)]
    count = min(len(rows), MOST_END_STATES)
    random = np.random.default_rng(0)
    columns = random.permutation(len(rows)) % count
    sizes = random.choice([-1.0, 1.0], len(rows)) * np.where(rows < model.size, 1.0, fastest)
    both = sparse.csr_array((sizes, (rows, columns)), shape=(2 * model.size, count))
    return both[: model.size].tocsc(), both[model.size :].tocsc()
