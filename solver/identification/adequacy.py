"""Whether the sources' places can account for the data at all.

Almost any place of any network explains the motion that the sensors share, so the test is on their
motion against each other. It takes the forces that fit best, however unlikely their size: where the
model is rough, the likeliest forces are cautious, and leave more than they must.
"""

import numpy as np

from solver.arrays import Floats
from solver.identification.explanation import Explanation, acting_bins
from solver.identification.floating import without_common_motion
from solver.identification.noise import HEALTHY_MARGIN
from solver.identification.problem import Problem
from solver.identification.ringdown import rings_down

FEWEST_TO_COMPARE = 3  # channels of one quantity


def unexplained_share(explanation: Explanation) -> float:
    """Of the disturbance beyond the healthy noise, at the frequencies where the sources act."""
    problem, sets = explanation.problem, _alike(explanation.problem)
    # The forces must still suit the shared motion, unless that floats.
    weights = problem.window.sensor_noise[:, None] ** -0.5
    judge = weights * without_common_motion(np.eye(len(sets)), problem.floating)
    forces = np.matvec(np.linalg.pinv(judge @ explanation.columns), explanation.forced @ judge.T)
    fit = np.matvec(explanation.columns, forces)
    usual = problem.expected_energy(explanation.noise.ambient, sets)
    if not rings_down(problem.window):  # a ringdown is no noise: the model must explain it
        usual = np.maximum(usual, problem.expected_energy(problem.habits, sets))
    missed = problem.energy(explanation.forced - fit, sets) - HEALTHY_MARGIN * usual.clip(len(sets))
    effects = np.moveaxis(explanation.effects, 2, 0)
    acting = acting_bins(np.array([problem.energy(effect, sets) for effect in effects]))
    left = missed.clip(0)[acting].sum()
    return float(left / (left + problem.energy(fit, sets)[acting].sum() + 1e-150))


def _alike(problem: Problem) -> Floats:
    """(C, sets): 1 for the channels of each quantity that has enough of them."""
    quantities = np.array([problem.model.quantity_of(one) for one in problem.window.channels])
    members = quantities[:, None] == np.unique(quantities)
    return members[:, members.sum(axis=0) >= FEWEST_TO_COMPARE].astype(float)
