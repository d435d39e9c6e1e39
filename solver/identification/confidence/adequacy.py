"""Whether the network, as given, accounts for the data at all.

Some place of almost any network explains much of any record. So the match must beat those that the
same network reaches with the sensors shuffled: for a wrong network, the true order of the sensors
is just one more shuffle (a permutation test, Fisher 1935).
"""

from dataclasses import dataclass

import numpy as np

from solver.arrays import Ints
from solver.identification.confidence.misreadings import likeliest_misreading
from solver.identification.likelihood.problem import FitProblem
from solver.identification.preparation.signals import FitSignals

SHUFFLES = 40
LUCKY = 0.05  # the share of the shuffles that may come close to the given order …
CLOSE = 0.7  # … which is when its misfit is above this share of theirs
FEWEST_TO_SHUFFLE = 4  # sensors
HARMLESS = 0.02  # the unexplained share below which one source's inputs are not questioned
MOST_UNEXPLAINED = 0.4  # where there are too few sensors for shuffles to vouch for the network


@dataclass(frozen=True)
class Adequacy:
    unexplained: float = 0.0  # the share of the sensors' motion against each other
    shuffled: float | None = None  # the misfit over that of the lucky shuffles, if they were tried
    misreading: str | None = None

    @property
    def leaves_too_much(self) -> bool:
        return self.shuffled is None and self.unexplained > MOST_UNEXPLAINED

    @property
    def could_be_chance(self) -> bool:
        return self.shuffled is not None and self.shuffled > CLOSE


def judge_inputs(problem: FitProblem, places: tuple[int, ...]) -> Adequacy:
    """`problem` has tapered windows, which leave no end state to take up a misfit."""
    if not places:
        return Adequacy()
    patterns, columns = problem.patterns, problem.directions
    signals, count, readings = problem.signals, len(places), problem.data.shape[1]
    unexplained = patterns.unexplained(columns[:, :, list(places)])
    # Each further source makes a close match cheaper.
    if unexplained < HARMLESS * ((readings - count) / (readings - 1)) ** 3:
        return Adequacy(unexplained)
    shuffled = None
    if len({channel.node for channel in signals.channels}) >= FEWEST_TO_SHUFFLE:
        own = float(patterns.misfit(patterns.left_over(columns[:, :, list(places)])))
        random = np.random.default_rng(0)
        orders = np.array([_shuffle(signals, random) for _ in range(SHUFFLES)])
        others = patterns.at_channels[:, orders].swapaxes(0, 1) @ signals.contrasts.T
        misfits = patterns.best_misfits(columns, count, others)
        given = min(own, patterns.best_match(columns, count)[0])
        shuffled = given / float(np.quantile(misfits, LUCKY))
    is_suspect = unexplained > MOST_UNEXPLAINED or shuffled is None or shuffled > CLOSE
    return Adequacy(unexplained, shuffled, likeliest_misreading(problem, count, is_suspect))


def _shuffle(signals: FitSignals, random: np.random.Generator) -> Ints:
    """An order of the channels in which those of one sensor move together, each to its like."""
    _, sensors = np.unique([channel.node for channel in signals.channels], return_inverse=True)
    ranks, order = random.permutation(sensors.max() + 1)[sensors], np.arange(len(sensors))
    for group in signals.groups.T:
        members = np.flatnonzero(group)
        slots = members[np.argsort(sensors[members], kind="stable")]
        order[slots] = members[np.argsort(ranks[members], kind="stable")]
    return order
