"""The initial state from the healthy period, by minimising the paper's J, and X^H from it."""

from dataclasses import dataclass

import numpy as np
from scipy.linalg import solve_triangular

from solver.arrays import Floats
from solver.errors import ConditionError
from solver.options import Progress, ignore_progress
from solver.paper.free_motion import FreeMotion, free_motion
from solver.paper.noise import noise_level
from solver.paper.problem import Problem
from solver.paper.regularisation import triangle_of

_MOST_WORK = 2e12  # rows × columns² of the least-squares problem: a few minutes
_BLOCK_VALUES = 2**22
# A mode that the healthy period leaves undetermined is taken to be at most about this many times
# the motion seen. Without that bound, noise would be extrapolated without limit.
_UNSEEN_MOTION = 100.0
_SPREAD_SAMPLES = 64


@dataclass(frozen=True, eq=False)
class HealthyState:
    initial: tuple[Floats, Floats]  # X(0) and X'(0), each (N,)
    values: Floats  # (T, C), X^H at the sensors
    residuals: Floats  # (T, C), x^R = d − X^H
    noise: float  # the sensors' white noise
    misfit: float  # the residuals' standard deviation in the healthy period
    spread: float  # by how much the initial state's error multiplies the noise later, at worst


def healthy_state(problem: Problem, progress: Progress = ignore_progress) -> HealthyState:
    record, count = problem.record, problem.healthy_end + 1
    free = free_motion(problem.network)
    times = record.times - record.times[0]
    forced = problem.response_to(problem.known) if problem.known else 0.0
    data = record.values - forced
    noise = noise_level(data)

    triangle = _reduce(problem, free, data[:count], noise, progress)
    coefficients = solve_triangular(triangle[:-1, :-1], triangle[:-1, -1])
    residuals = data - free.motion(coefficients, problem.observed, times)
    level, rate = np.split(coefficients, 2)

    later = np.linspace(times[count - 1], times[-1], _SPREAD_SAMPLES)
    rows = free.design(problem.observed, later).reshape(-1, len(coefficients))
    leverage = np.sum(solve_triangular(triangle[:-1, :-1], rows.T, trans="T") ** 2, axis=0)
    freedom = data[:count].size - len(coefficients)
    return HealthyState(
        initial=(free.vectors @ level, free.vectors @ rate),
        values=record.values - residuals,
        residuals=residuals,
        noise=noise_level(residuals),
        misfit=float(np.sqrt(np.sum(residuals[:count] ** 2) / freedom)),
        spread=float(np.sqrt(1 + leverage).reshape(len(later), -1).mean(axis=1).max()),
    )


def _reduce(
    problem: Problem, free: FreeMotion, data: Floats, noise: float, progress: Progress
) -> Floats:
    """The triangle R of the QR factorisation of [design | data], a block of samples at a time.

    The paper's normal equations MY = −b would square the condition number.
    """
    unknowns = 2 * len(free.squares)
    if data.size * unknowns**2 > _MOST_WORK:
        most = int(_MOST_WORK / unknowns**2 / data.shape[1])
        raise ConditionError(
            f"On this network the paper's algorithms take up to {most:,} healthy samples, "
            f"and there are {len(data):,}.",
            remedy="End the healthy period earlier, or use the method 'fit'.",
        )
    times = problem.record.times[: len(data)] - problem.record.times[0]
    seen = max(float(np.abs(data).max()), noise)
    weight = max(noise / (_UNSEEN_MOTION * seen), 1e-14) if seen else 1 / _UNSEEN_MOTION
    sizes = np.linalg.norm(free.vectors, axis=0) / np.sqrt(problem.network.size)
    speeds = np.sqrt(free.squares + 1 / times[-1] ** 2)
    triangle = np.diag(weight * np.concatenate([sizes, sizes / speeds, [0]]))

    block = max(1, _BLOCK_VALUES // (unknowns * data.shape[1]))
    for start in range(0, len(data), block):
        progress(0.1 + 0.4 * start / len(data), "Recovering the initial state")
        rows = free.design(problem.observed, times[start : start + block]).reshape(-1, unknowns)
        rows = np.column_stack([rows, data[start : start + block].ravel()])
        triangle = triangle_of(np.vstack([triangle, rows]))
    return triangle
