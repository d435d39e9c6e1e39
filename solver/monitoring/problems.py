"""Faults of the data, which are shown and raise no alarm."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from enum import StrEnum

import numpy as np

from solver.monitoring.samples import Samples
from solver.record import Channel, Quantity


class Flaw(StrEnum):
    GLITCH = "glitch"  # one sample is off
    DROPOUT = "dropout"  # a lively channel holds one value, such as zero
    CLOCK_JUMP = "clock jump"  # all the angles of one PMU shift, and nothing else moves
    CLOCK_DRIFT = "clock drift"  # they wander, with its frequency, and its flows do not follow
    ROUNDING = "rounding"  # a channel that had never moved changes its last digit


@dataclass(frozen=True)
class Problem:
    flaw: Flaw
    slot: int
    channel: int
    size: float = 0.0  # in the channel's unit; of a drift, the samples that are left out

    def among(self, columns: list[int]) -> "Problem":
        """For samples that hold only these columns."""
        return replace(self, channel=columns.index(self.channel))


def repaired(samples: Samples, problems: Iterable[Problem], channels: Sequence[Channel]) -> Samples:
    """For an analysis: bad samples are missing, and a clock's jump is undone."""
    values, nodes = samples.values.copy(), np.array([channel.node for channel in channels])
    is_angle = np.array([channel.quantity.is_angle for channel in channels])
    is_timed = is_angle | [channel.quantity is Quantity.FREQUENCY for channel in channels]
    for problem in problems:
        row, own = (
            int(np.searchsorted(samples.slots, problem.slot)),
            nodes == nodes[problem.channel],
        )
        if problem.flaw is Flaw.CLOCK_DRIFT:
            values[
                row : np.searchsorted(samples.slots, problem.slot + problem.size), own & is_timed
            ] = np.nan
        if problem.slot < samples.slots[0] or row == len(samples):
            continue
        if problem.flaw is Flaw.GLITCH:
            values[row, own] = np.nan
        elif problem.flaw is Flaw.CLOCK_JUMP:
            values[row:, own & is_angle] -= problem.size
        elif problem.flaw is Flaw.DROPOUT:
            sent = samples.values[row:, problem.channel]
            is_held = np.logical_and.accumulate((sent == sent[0]) | np.isnan(sent))
            values[row + np.flatnonzero(is_held), problem.channel] = np.nan
    return Samples(samples.slots, values)
