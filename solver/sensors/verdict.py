"""The answer to one question about a sensor set."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from solver.arrays import Flags, Ints
from solver.network import Network

# A margin is the share of a signal that reaches the sensors in the worst case.
LOST_IN_ROUNDING = 1e-8
LOST_IN_NOISE = 1e-3


@dataclass(frozen=True)
class Verdict:
    holds: bool | None  # None where it could not be decided
    reason: str
    margin: float | None = None  # from 0 (fails) to 1; each property says what it measures
    nodes: tuple[str, ...] = ()  # where it fails, or else where it is weakest

    @property
    def fragile(self) -> bool:
        """It holds on paper, with a margin that ordinary noise would swamp."""
        return bool(self.holds) and self.margin is not None and self.margin < LOST_IN_NOISE

    @property
    def answer(self) -> str:
        if not self.holds:
            return "unknown" if self.holds is None else "no"
        if self.margin is None:
            return "yes"
        return f"yes, with a {'thin ' if self.fragile else ''}margin of {self.margin:.2g}"


def flags_at(network: Network, nodes: Sequence[str]) -> Flags:
    flags = np.zeros(network.size, dtype=bool)
    flags[network.indices(list(nodes))] = True
    return flags


def names_at(network: Network, positions: Ints) -> tuple[str, ...]:
    return tuple(network.nodes[position] for position in positions)
