"""Trying every place for one source, with the others left as they are."""

from dataclasses import dataclass

import numpy as np

from solver.arrays import Complexes, Floats, Ints
from solver.identification.explanation import Explanation
from solver.identification.floating import without_common_motion
from solver.identification.powers import energy_along, force_powers, strengths
from solver.identification.significance import log_evidence, novel_energy
from solver.identification.whitened import Whitened, unit

SHORTLIST = 16
LEADING_CAPTURE = 0.3


@dataclass(frozen=True, eq=False)
class Scan:
    gains: Floats  # (places,), in log likelihood: exact on the shortlist, screened elsewhere
    shortlist: Ints  # best first
    powers: Floats  # (K,), of the best place's force
    temperature: float  # at least 1: how many times too sharp the gains are

    @property
    def best(self) -> int:
        return int(self.shortlist[0])


def newcomer(explanation: Explanation) -> tuple[int, Floats, float]:
    """The likeliest place for one more source, its powers, and its log Bayes factor so far."""
    whitened = explanation.whitened
    energies = novel_energy(
        explanation.noise, whitened.whitener, whitened.columns, whitened.residual
    )
    evidence = log_evidence(energies)
    # The largest part of what is left comes first, even if a faint part is the more certain.
    capture = explanation.left_over / (1 + (abs(whitened.residual) ** 2).sum(axis=1)) @ energies
    place = int(np.where(capture >= LEADING_CAPTURE * capture.max(), evidence, -np.inf).argmax())
    powers = force_powers(whitened.columns[:, :, place], strengths(energies[:, place]))
    return place, powers, float(evidence[place])


def bulkiest(explanation: Explanation) -> tuple[int, Floats]:
    """The place that takes up the most of what is left over, by plain least squares."""
    problem = explanation.problem
    weights = problem.window.sensor_noise**-0.5
    left = explanation.forced - explanation.effects.sum(axis=2)
    columns = without_common_motion(problem.responses.columns.mT, problem.floating) * weights
    energies = (
        energy_along(columns.mT, without_common_motion(left, problem.floating) * weights)
        * (explanation.left_over > 0)[:, None]
    )
    place = int(energies.sum(axis=0).argmax())
    return place, force_powers(columns[:, place], energies[:, place])


def scan(others: Explanation, leader: int, powers: Floats) -> Scan:
    """`leader` is the best place so far, and `powers` those of its force."""
    whitened, responses = others.whitened, others.problem.responses
    columns = whitened.columns
    strength = powers * (abs(columns[:, :, leader]) ** 2).sum(axis=1)
    screen = _screen(whitened, leader, strength)
    shortlist = np.union1d(np.argsort(-screen)[:SHORTLIST], [leader])
    trials = [whitened.trial(columns[:, :, place], strength) for place in shortlist]
    exact = np.array([gain for gain, _ in trials])

    # The screen holds the end state fixed, so it overstates how far the rest lag behind.
    lag = screen.max() - screen
    gains = exact.max() - lag * min(np.ptp(exact) / (lag[shortlist].max() + 1e-300), 1.0)
    gains[shortlist] = exact
    order = np.argsort(-exact - responses.model.log_prior[responses.inputs[shortlist]])
    residuals = np.array([trials[rank][1].ravel() for rank in order])
    best = columns[:, :, shortlist[order[0]]]
    return Scan(gains, shortlist[order], force_powers(best, strength), _temperature(residuals))


def _screen(whitened: Whitened, leader: int, strength: Floats) -> Floats:
    """Every place's gain, with the end state that suits the leader."""
    column = whitened.columns[:, :, leader]
    _, residual = whitened.trial(column, strength)
    along = np.einsum("kc,kc->k", unit(column).conj(), residual)
    forced = residual + unit(column) * (strength * along)[:, None]
    return strength / (1 + strength) @ energy_along(whitened.columns, forced)


def _temperature(residuals: Complexes) -> float:
    """The winner's residual along the directions that part it from its rivals, over chance.

    An error of the model repeats from bin to bin, while the likelihood counts every bin as fresh.
    """
    partings = residuals[1:] - residuals[0]
    lengths = np.linalg.norm(partings, axis=1)
    distinct = lengths > 1e-3
    leanings = (partings[distinct].conj() @ residuals[0]).real / lengths[distinct]
    return max(float(2 * np.mean(leanings**2)), 1.0) if distinct.any() else 1.0
