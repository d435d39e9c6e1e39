"""Rows of a stream that have found their slots."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from solver.arrays import Flags, Floats, Ints


@dataclass(frozen=True, eq=False)
class Samples:
    slots: Ints  # (T,), increasing; a gap takes no room
    values: Floats  # (T, C), NaN where one channel has no sample

    def __len__(self) -> int:
        return len(self.slots)

    def __getitem__(self, rows: Flags | slice) -> "Samples":
        return Samples(self.slots[rows], self.values[rows])

    @classmethod
    def joined(cls, parts: Sequence["Samples"]) -> "Samples":
        slots = np.concatenate([part.slots for part in parts])
        return cls(slots, np.vstack([part.values for part in parts]))

    def between(self, first: int, end: int) -> "Samples":
        return self[(self.slots >= first) & (self.slots < end)]

    def filled(self, first: int, end: int) -> Floats:
        """A row for every slot from `first` up to `end`, with NaN in the gaps."""
        inside = self.between(first, end)
        values = np.full((end - first, self.values.shape[1]), np.nan)
        values[inside.slots - first] = inside.values
        return values
