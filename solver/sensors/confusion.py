"""How well some sensors tell sources apart.

The model fit may give a rival node j any waveform, so the evidence against j when the source is at
i is the part of column h_i that h_j cannot imitate: `Σ_ω |h_i|² − |h_jᴴh_i|² / |h_j|²`. The rival's
odds fall exponentially with it, and the true node is chosen with chance `1 / Σ_j odds`.
"""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import Self

import numpy as np
from numpy.typing import NDArray

from solver.arrays import Ints
from solver.sensors.signatures import BANDS, LINES, Columns

Reals = NDArray[np.float32]

MODEL_ERROR = 0.03  # of the signal: it keeps the strongest sources from being beyond all doubt
RIVALS = 16
COMPARED_TOGETHER = 100_000  # pairs of nodes


def quality(seen: Columns, sources: Ints) -> float:
    """The expected share of `sources` put at the right node, from the sensors' signatures."""
    return float(np.concatenate([_chances(odds) for odds, _ in _compare(seen, sources)]).mean())


@dataclass(frozen=True, eq=False)
class Rivalry:
    """Each source against its closest rivals only, which makes trying one more sensor cheap."""

    sources: Ints  # (S,)
    rivals: Ints  # (R, S), the source itself among them
    energy: Reals  # (lines, nodes), |h_j|²
    overlap: Columns  # (lines, R, S), h_iᴴh_j

    @classmethod
    def under(cls, seen: Columns, sources: Ints) -> Self:
        rivals, overlaps = [], []
        most = min(RIVALS, seen.shape[2])
        for odds, overlap in _compare(seen, sources):
            rivals.append(np.argpartition(-odds.sum(axis=0), most - 1, axis=0)[:most])
            overlaps.append(np.take_along_axis(overlap, rivals[-1][None], axis=1))
        return cls(sources, np.hstack(rivals), _energy(seen), np.dstack(overlaps))

    def with_sensor(self, seen: Columns) -> Self:
        overlap = seen.take(self.rivals, axis=1)
        overlap *= seen[:, None, self.sources].conj()
        overlap += self.overlap
        return replace(self, energy=self.energy + _squared(seen), overlap=overlap)

    def quality(self) -> float:
        own, rival = self.energy[:, self.sources], self.energy.take(self.rivals, axis=1)
        return float(_chances(_odds(own, self.overlap, rival)).mean(dtype=float))


def _compare(seen: Columns, sources: Ints) -> Iterator[tuple[Reals, Columns]]:
    """The odds and overlaps of all nodes against the sources, a few sources at a time."""
    energy, by_line = _energy(seen), seen.transpose(1, 2, 0).copy()
    step = max(COMPARED_TOGETHER // seen.shape[2], 32)
    for start in range(0, len(sources), step):
        batch = sources[start : start + step]
        overlap = by_line @ np.ascontiguousarray(by_line[:, batch].conj().mT)
        yield _odds(energy[:, batch], overlap, energy[:, :, None]), overlap


def _odds(own: Reals, overlap: Columns, rival: Reals) -> Reals:
    """(BANDS, rivals, sources): each rival's odds against the true node, from 0 to 1."""
    imitated = _squared(overlap) / rival
    signal = own.reshape(BANDS, LINES, 1, -1).sum(axis=1)
    evidence = signal - imitated.reshape(BANDS, LINES, *imitated.shape[1:]).sum(axis=1)
    evidence /= 1 + MODEL_ERROR**2 * signal
    return np.exp(-evidence.clip(0, 50))


def _chances(odds: Reals) -> Reals:
    return (1 / np.maximum(odds.sum(axis=1), 1)).mean(axis=0)


def _energy(seen: Columns) -> Reals:
    return _squared(seen).sum(axis=0) + np.float32(1e-12)  # never a division by zero


def _squared(values: Columns) -> Reals:
    return values.real**2 + values.imag**2
