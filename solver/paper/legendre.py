"""Algorithm 3: with an absorbent set, a Legendre expansion recovers the disturbance's start."""

import numpy as np

from solver.arrays import Floats
from solver.detection.healthy_period import samples_until
from solver.errors import ConditionError, InputError
from solver.network import Network
from solver.options import Method, Options, Progress, ignore_progress
from solver.paper.conditions import ABSORBENT, USE_FIT
from solver.paper.detection import Watch, detect
from solver.paper.equations import REACH, Equations
from solver.paper.expansion import expand
from solver.paper.findings import Findings, result_of
from solver.paper.legendre_findings import Reconstruction
from solver.paper.localisation import localise
from solver.paper.one_ten_one import forces_from
from solver.paper.problem import Problem, pose
from solver.paper.regularisation import extended, noise_taps, regularise
from solver.record import Record
from solver.result import Result


def analyze_legendre(
    network: Network,
    record: Record,
    options: Options,
    progress: Progress = ignore_progress,
) -> Result:
    progress(0.0, "Checking the sensor set")
    problem = pose(network, record, options, ABSORBENT)
    watch = detect(problem, options, progress)
    findings = Findings()
    if watch.alarm is not None:
        progress(0.5, "Expanding the residuals")
        findings = _identify(problem, watch, options, _window_end(problem, watch.alarm, options))
    return result_of(problem, watch, Method.LEGENDRE, findings)


def _window_end(problem: Problem, alarm: int, options: Options) -> int:
    """The sample at T̄_k. Later than one typical period, the disturbance is everywhere."""
    record, network, until = problem.record, problem.network, options.legendre_until
    if until is None:
        period = 2 * np.pi * np.sqrt(network.inertia.sum() / network.stiffness.trace())
        until = record.times[alarm] + max(period, options.legendre_degree * record.step)
    elif not record.times[alarm] < until <= record.times[-1]:
        raise InputError(
            f"Algorithm 3's window cannot end at {until:g} s.",
            remedy=f"End it after the detection at {record.times[alarm]:g} s, "
            f"and by the record's end at {record.times[-1]:g} s.",
        )
    # The tridiagonal system's last row needs the residuals one step further.
    end = samples_until(record, min(until, record.times[-2])) - 1
    if end <= problem.healthy_end + 1:
        raise ConditionError("Too few samples follow the healthy period.", remedy=USE_FIT)
    return end


def _identify(problem: Problem, watch: Watch, options: Options, end: int) -> Findings:
    record, start = problem.record, problem.healthy_end
    equations = Equations.of(problem.network, problem.observed, record.step)
    if not len(equations.unobserved):
        raise ConditionError("Condition C2 fails: every node has a sensor.", remedy=USE_FIT)
    data = _observed_imbalance(equations, watch)[: end + 2]
    times = record.times[: end + 2] - record.times[0]
    hidden = expand(equations.coupling, data, times, start, options.legendre_degree, options.alpha)
    states = equations.everywhere(watch.healthy.residuals[: end + 2], hidden)
    forces = np.pad(forces_from(equations, states[start:]), ((start + 1, 0), (0, 0)))
    places = localise(equations.coupling, forces)
    reconstruction = Reconstruction(problem, watch.healthy, equations.unobserved, forces, places)
    return reconstruction.findings(states[: end + 1])


def _observed_imbalance(equations: Equations, watch: Watch) -> Floats:
    """Step 1: d^R."""

    def imbalance(x: Floats) -> Floats:
        return equations.imbalance(equations.observed, x)

    taps = watch.healthy.noise * noise_taps(imbalance, len(equations.observed), REACH)
    return regularise(imbalance(extended(watch.healthy.residuals, REACH)), taps).values
