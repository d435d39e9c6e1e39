"""Algorithm 3: with an absorbent set, a Legendre expansion recovers the disturbance's start."""

import numpy as np

from solver.arrays import Floats
from solver.dynamics.graph_wave import graph_wave_model
from solver.dynamics.spectrum import spectrum
from solver.errors import ConditionError, InputError
from solver.network import Network
from solver.options import Method, Options, Progress, ignore_progress
from solver.paper.conditions import ABSORBENT, USE_FIT
from solver.paper.detection import Watch, detect
from solver.paper.equations import REACH, Equations
from solver.paper.expansion import expand
from solver.paper.findings import Findings, onset_of, result_of, unexplained
from solver.paper.localisation import Place, localise
from solver.paper.one_ten_one import forces_from
from solver.paper.problem import Problem, pose, sample_at
from solver.paper.regularisation import extended, noise_taps, regularise
from solver.record import Record
from solver.result import Candidate, Result, Source
from solver.sensors.groups import indistinguishable_groups
from solver.sensors.verdict import listed, names_at

_MOST_MISFIT = 0.05  # of the energy of d^R
_MOST_CANDIDATES = 8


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
    """The sample at T̄_k: by default, one period of the slowest mode after the detection."""
    record, until = problem.record, options.legendre_until
    if until is None:
        squares = spectrum(problem.network).eigenvalues
        period = 2 * np.pi / np.sqrt(min(squares[squares > 0], default=np.inf))
        until = record.times[alarm] + max(period, options.legendre_degree * record.step)
    elif not record.times[alarm] < until <= record.times[-1]:
        raise InputError(
            f"Algorithm 3's window cannot end at {until:g} s.",
            remedy=f"End it after the detection at {record.times[alarm]:g} s, "
            f"and by the record's end at {record.times[-1]:g} s.",
        )
    # The tridiagonal system's last row needs the residuals one step further.
    end = min(sample_at(record, until), len(record.times) - 2)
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

    forces = np.full((len(record.times), len(equations.unobserved)), np.nan)
    forces[: start + 1] = 0
    forces[start + 1 : end + 1] = forces_from(equations, states[start:])
    places = localise(equations.coupling, forces[: end + 1])
    misfit = unexplained(data[start + 1 :], hidden[start + 1 :] @ equations.coupling.T)
    return Findings(
        sources=tuple(_source(problem, watch, equations, forces, places, one) for one in places),
        explained=bool(places) and misfit < _MOST_MISFIT,
        effect=_effect(problem, equations, forces, [place.best for place in places]),
        states=states[: end + 1],
        warnings=_warnings(problem, equations, places, end, misfit),
    )


def _observed_imbalance(equations: Equations, watch: Watch) -> Floats:
    """Step 1: d^R."""

    def imbalance(x: Floats) -> Floats:
        return equations.imbalance(equations.observed, x)

    taps = watch.healthy.noise * noise_taps(imbalance, len(equations.observed), REACH)
    return regularise(imbalance(extended(watch.healthy.residuals, REACH)), taps).values


def _effect(problem: Problem, equations: Equations, forces: Floats, columns: list[int]) -> Floats:
    """What the sensors would record of these forces, up to T̄_k."""
    count = np.count_nonzero(np.isfinite(forces[:, 0]))
    effect = np.full(problem.record.values.shape, np.nan)
    effect[:count] = problem.response_to(
        {equations.unobserved[column]: forces[:count, column] for column in columns}, count
    )
    return effect


def _source(
    problem: Problem,
    watch: Watch,
    equations: Equations,
    forces: Floats,
    places: list[Place],
    place: Place,
) -> Source:
    network, waveform = problem.network, forces[:, place.best]
    node, *alternatives = names = names_at(network, equations.unobserved[place.rivals])
    others = [other.best for other in places if other is not place]
    chances = place.scores[place.rivals] / place.scores[place.rivals].sum()
    candidates = []
    for name, column, chance in zip(names[:_MOST_CANDIDATES], place.rivals, chances, strict=False):
        effect = _effect(problem, equations, forces, [*others, column])
        candidates.append(
            Candidate(
                node=name,
                probability=float(chance),
                waveform=forces[:, column],
                unexplained=unexplained(watch.healthy.residuals, effect),
                fitted=watch.healthy.values + effect,
            )
        )
    groups = indistinguishable_groups(graph_wave_model(network), problem.record.channels)
    twins = tuple(name for group in groups if node in group for name in group if name != node)
    peak = np.nanmax(np.abs(waveform))
    onset = onset_of(waveform, int(np.argmax(np.abs(waveform) > 0.5 * peak)), 0.05 * peak)
    return Source(
        node=node,
        alternatives=tuple(dict.fromkeys([*alternatives, *twins])),
        indistinguishable=twins,
        onset=float(problem.record.times[onset]),
        waveform=waveform,
        amplitude=float(peak),
        candidates=tuple(candidates),
        evidence=equations.everywhere(np.zeros((1, len(equations.observed))), place.scores[None])[
            0
        ],
    )


def _warnings(
    problem: Problem, equations: Equations, places: list[Place], end: int, misfit: float
) -> tuple[str, ...]:
    warnings = [
        f"Algorithm 3 approximates the disturbance, up to {problem.record.times[end]:g} s. "
        "The method 'fit' is more accurate, and covers the whole record."
    ]
    for place in places:
        if len(place.tied):
            tie = names_at(problem.network, equations.unobserved[[place.best, *place.tied]])
            warnings.append(
                f"Algorithm 3 ties between {listed(tie)}: they pull on the sensors alike, so it "
                "shares the disturbance among them, and the waveform shown is only one share."
            )
    if misfit >= _MOST_MISFIT:
        warnings.append(
            f"The expansion misses {misfit:.0%} of the data's energy. Raise the degree L, end the "
            "window earlier, or check that no source is on a sensor."
        )
    return tuple(warnings)
