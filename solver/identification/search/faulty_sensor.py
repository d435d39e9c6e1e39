"""A sensor that the others contradict: it acts like a source whose column is that sensor alone."""

import numpy as np

from solver.identification.likelihood.columns import unit
from solver.identification.likelihood.problem import FitProblem
from solver.record import Channel

FEWEST_READINGS = 5
CLEARLY_BETTER = 0.25  # of the misfit that one more source would leave


def faulty_channel(problem: FitProblem) -> Channel | None:
    """The one that, beside a single source, matches the data far better than a second source."""
    signals, columns = problem.signals, problem.directions
    if problem.data.shape[1] < FEWEST_READINGS:
        return None
    patterns = problem.patterns
    own_columns = unit(
        np.broadcast_to(signals.contrasts + 0j, (len(columns), *signals.contrasts.shape))
    )
    misfit, chosen = patterns.best_match(np.concatenate([own_columns, columns], axis=2), 2)
    blamed = chosen[chosen < len(signals.channels)]
    if len(blamed) != 1 or misfit > CLEARLY_BETTER * patterns.best_match(columns, 2)[0]:
        return None
    return signals.channels[blamed[0]]
