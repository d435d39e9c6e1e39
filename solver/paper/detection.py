"""Algorithm 1: a disturbance is detected when the sensors leave the healthy state by over ε."""

from dataclasses import dataclass

import numpy as np

from solver.arrays import Floats
from solver.errors import ConditionError
from solver.options import Options, Progress
from solver.paper.healthy_state import HealthyState, healthy_state
from solver.paper.noise import sigmas_for
from solver.paper.problem import Problem
from solver.result import Condition, Detection

_PRECISION = 1e-7  # of the healthy state: what simulating it from sampled forcing can promise
_MOST_MISFIT = 2.0  # times the noise; white noise alone gives 1
_WIDE_SPREAD = 10.0


@dataclass(frozen=True, eq=False)
class Watch:
    healthy: HealthyState
    detection: Detection
    alarm: int | None  # the sample at T̄
    c1: Condition
    warnings: tuple[str, ...]


def detect(problem: Problem, options: Options, progress: Progress) -> Watch:
    healthy = healthy_state(problem, progress)
    noise = max(healthy.noise, _PRECISION * np.abs(healthy.values).max(), np.finfo(float).tiny)
    c1 = _check_c1(healthy.misfit, noise)
    statistic = residual_norms(healthy.residuals, problem.record.step)
    watched = statistic[problem.healthy_end + 1 :]

    warnings = [] if c1.holds else [c1.reason]
    epsilon, rate = options.epsilon, None
    if epsilon is None:
        if not c1.holds:
            raise ConditionError(
                f"Condition C1 fails. {c1.reason}",
                remedy="End the healthy period earlier, give the known forcing or your own ε, "
                "or use the method 'fit', which allows for ambient noise.",
            )
        rate = options.false_alarm_rate
        sigmas = sigmas_for(rate, len(watched) * len(problem.record.channels))
        epsilon = sigmas * healthy.spread * max(noise, healthy.misfit) * problem.record.step**0.5
        if healthy.spread > _WIDE_SPREAD and noise == healthy.noise and healthy.misfit:
            warnings.append(
                "The healthy period leaves the initial state so uncertain that ε is "
                f"{healthy.spread:.0f} times what the noise alone would need."
            )
    if not len(watched):
        warnings.append("The whole record is marked as healthy, so nothing could be detected.")

    above = np.flatnonzero(watched > epsilon)
    detection = Detection(
        name="Residual R", statistic=statistic, threshold=float(epsilon), false_alarm_rate=rate
    )
    alarm = problem.healthy_end + 1 + int(above[0]) if len(above) else None
    return Watch(healthy, detection, alarm, c1, tuple(warnings))


def residual_norms(residuals: Floats, step: float) -> Floats:
    """R: the sensors' mean L² norm over the step that ends at each sample."""
    norms = np.sqrt(step * (residuals[:-1] ** 2 + residuals[1:] ** 2) / 2)
    return np.append(np.nan, norms.mean(axis=1))


def _check_c1(misfit: float, noise: float) -> Condition:
    name = "C1: a healthy start"
    if misfit <= _MOST_MISFIT * noise:
        return Condition(name, True, "The model explains the healthy period to within the noise.")
    return Condition(
        name,
        False,
        f"The model misses the healthy period by {misfit:.2g}, where the noise is {noise:.2g}: "
        "a force is already acting, or the network's values are wrong.",
    )
