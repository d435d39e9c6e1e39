"""A large model's responses over a whole Fourier series, for a few sources whose places are known.

H is exact in every bin, and cheap, since only a few states are pushed and read. The shapes of the
noise need every state, so they are found in some bins and interpolated.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy import sparse

from solver.arrays import Complexes, Floats, Ints
from solver.dynamics.model import Model
from solver.dynamics.sweep import Pencils, sweep, touched
from solver.identification.likelihood.responses import Responses
from solver.identification.preparation.signals import FitSignals

ANCHOR_WORK = 1e5  # states times bins
FEWEST_ANCHORS = 16


@dataclass(frozen=True, eq=False)
class _Answers:
    """Each is (K, D, ·). The readout is `y = Lx + Rx'`, and X is the state under a unit force."""

    columns: Complexes  # H = (L + sR) X, for every input
    rates: Complexes  # R X, for each source
    slopes: Complexes  # (L + sR) dX/ds, for each source


class SeriesResponses(Responses):
    """`s` ascends along the imaginary axis, and `sources` are places."""

    def __init__(
        self, model: Model, signals: FitSignals, s: Complexes, inputs: Ints, sources: Sequence[int]
    ) -> None:
        super().__init__(model, signals, s, inputs)
        self._sources = list(sources)
        self._anchors = _anchors(len(s), max(int(ANCHOR_WORK / model.size), FEWEST_ANCHORS))
        self._anchored = Responses(model, signals, s[self._anchors], inputs)

    @cached_property
    def columns(self) -> Complexes:
        return self._answers.columns

    @cached_property
    def ambient(self) -> Complexes:
        return self._interpolated(self._anchored.ambient)

    def strays(self, place: int) -> Complexes:
        """They rise and fall with the place's own resonances, which every bin has."""
        heard = (abs(self.columns[:, :, place]) ** 2).sum(axis=1)[:, None, None] + 1e-300
        shares = self._anchored.strays(place) / heard[self._anchors]
        return np.array([self._interpolated(one) * heard for one in shares])

    def set_up_by(self, place: int, forces: Complexes) -> Complexes:
        """(K, D, R): `released` from the states that R real forces with these terms (K, R) leave.

        The state under `e^(zt)` is released as `(L + sR)(X(z) − X(s)) / (s − z)`, by the resolvent
        identity, so it takes no further solve.
        """
        s, slot = self.s, self._sources.index(place)
        column, rate = self.columns[:, :, place], self._answers.rates[:, :, slot]
        motions = -self._answers.slopes[:, :, slot, None] * forces[:, None]
        for z, there, terms in ((s, column, forces), (s.conj(), column.conj(), forces.conj())):
            gaps = s[:, None] - z
            inverses = 1 / np.where(gaps == 0, np.inf, gaps)
            motions += np.tensordot(inverses, there[:, :, None] * terms[:, None], 1)
            motions -= column[:, :, None] * (inverses @ terms)[:, None]
        # H(z) has `L + zR` for `L + sR`, which leaves out `R X(z)` wherever z is not s itself.
        return (motions - rate[:, :, None] * forces[:, None]) / 2 + (rate.T @ forces).real

    @cached_property
    def _answers(self) -> _Answers:
        batches = sweep(self.model, self.s, self._answers_in)
        joined = (np.concatenate(parts, axis=1) for parts in zip(*batches, strict=True))
        return _Answers(*(self.signals.basis @ one.swapaxes(0, 1) for one in joined))

    def _answers_in(self, pencils: Pencils) -> tuple[Complexes, Complexes, Complexes]:
        model, (level, rate) = self.model, (self.readout.level, self.readout.rate)
        s, read = pencils.s[:, None], touched(level, rate)
        pushes = model.inputs[:, self.inputs]
        moving, mass, damping = self._moving
        under_all = pencils.under(pushes, read)
        under_sources = pencils.under(pushes[:, self._sources], touched(mass, damping, rate))
        change = 2 * s * under_sources.read(mass) + under_sources.read(damping)
        slopes = pencils.solve(moving, -change, read)
        return (
            under_all.read(level) + s * under_all.read(rate),
            under_sources.read(rate),
            slopes.read(level) + s * slopes.read(rate),
        )

    @cached_property
    def _moving(self) -> tuple[Ints, sparse.csr_array, sparse.csr_array]:
        """The equations that depend on s, and their rows of M and D."""
        mass, damping = self.model.mass.tocsr(), self.model.damping.tocsr()
        moving = np.flatnonzero((abs(mass) + abs(damping)).sum(axis=1))
        return moving, mass[moving], damping[moving]

    def _interpolated(self, shapes: Complexes) -> Complexes:
        """(K, D, D) from the anchors': the shape linearly, and the size by its logarithm."""
        bins = np.arange(len(self.s))
        weights: Floats = np.transpose(
            [np.interp(bins, self._anchors, one) for one in np.eye(len(shapes))]
        )
        sizes = np.einsum("kdd->k", shapes).real + 1e-300
        weights *= np.exp(weights @ np.log(sizes))[:, None]
        return np.tensordot(weights, shapes / sizes[:, None, None], 1)


def _anchors(bins: int, most: int) -> Ints:
    """Closer together at low frequencies, where the modes stand apart."""
    count = min(bins, most)
    return np.arange(count) + np.round((bins - count) * np.linspace(0, 1, count) ** 2).astype(int)
