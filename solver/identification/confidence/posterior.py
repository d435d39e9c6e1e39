"""From a scan's gains to what a user is told: the node, and the nodes that are not ruled out."""

from dataclasses import dataclass, replace

import numpy as np

from solver.arrays import Complexes, Flags, Floats, Ints
from solver.dynamics.grid.assembly import EXCITATION, SHAFT
from solver.identification.confidence.splitting import splitting_sensor
from solver.identification.likelihood.columns import unit
from solver.identification.likelihood.hypothesis import SourceHypothesis
from solver.identification.likelihood.problem import FitProblem
from solver.identification.search.scan import scan

CREDIBILITY = 0.95
# Calibrated on the proving ground: the temperature is itself a rough estimate.
CAUTION = 2.0
# Columns that agree to this in every bin belong to places that the sensors cannot tell apart.
SAME_DIRECTION = 1e-9
# The chances that a source which other evidence shows at a node is next to it, or anywhere else.
MISPROVEN_NEAR, MISPROVEN_FAR = 0.08, 0.02
NEGLIGIBLE_ODDS = 1e-4
EXACT = 0.01  # a relative error
WIDEST_SHARE, WIDEST_SET = 0.1, 12  # of the nodes, and in nodes


@dataclass(frozen=True, eq=False, kw_only=True)
class Location:
    """Nodes are positions in the network, and inputs are the model's."""

    inputs: Ints  # the best input of each node, likeliest first
    misfits: Floats  # of each of them: what it leaves over, in multiples of what the first leaves
    probabilities: Floats  # (N,)
    credible: Ints  # the fewest nodes that hold `CREDIBILITY`, likeliest first
    twins: Ints  # the other nodes that have the first one's very effect
    evidence: Floats  # (N,), from 0 to 1
    splitting_sensor: int | None
    relative_error: float  # of the model, where this source acts

    @property
    def input(self) -> int:
        return int(self.inputs[0])

    @property
    def node(self) -> int:
        return int(self.credible[0])


def locate(hypothesis: SourceHypothesis) -> list[Location]:
    """The largest effect first. Two kinds of force at one node, such as P and Q, are one source."""
    sizes = [hypothesis.problem.energy(effect).sum() for effect in hypothesis.effects]
    by_node: dict[int, Location] = {}
    for slot in np.argsort(sizes)[::-1].tolist():
        location = _located(hypothesis, slot)
        if location.node not in by_node:
            by_node[location.node] = _with_main_kind(location, hypothesis)
    first, proven = next(iter(by_node), None), hypothesis.problem.model.proven_nodes
    return [one for node, one in by_node.items() if node in (first, *proven) or _has_a_place(one)]


def _with_main_kind(location: Location, hypothesis: SourceHypothesis) -> Location:
    """Any two kinds of force at a bus span the same effects, so the data cannot choose.

    A plant's own kinds go first, and among them the one that matches best by itself.
    """
    problem = hypothesis.problem
    elsewhere = [place for place in hypothesis.places if problem.nodes[place] != location.node]
    if len(hypothesis.places) - len(elsewhere) < 2:
        return location

    def rank(place: int) -> tuple[bool, float]:
        kind = problem.model.input_kinds[problem.responses.inputs[place]]
        left = problem.patterns.left_over(problem.directions[:, :, [place, *elsewhere]])
        return kind not in (SHAFT, EXCITATION), float(problem.patterns.misfit(left))

    best = min(np.flatnonzero(problem.nodes == location.node).tolist(), key=rank)
    return replace(location, inputs=np.r_[problem.responses.inputs[best], location.inputs[1:]])


def _has_a_place(location: Location) -> bool:
    """A lesser source that could be almost anywhere is a misfit, unless the model is exact."""
    spread = len(location.credible) - len(location.twins)
    return location.relative_error < EXACT or spread <= max(
        WIDEST_SHARE * len(location.probabilities), WIDEST_SET
    )


def _located(hypothesis: SourceHypothesis, slot: int) -> Location:
    responses, found = hypothesis.problem.responses, scan(hypothesis, slot)
    model, nodes = responses.model, hypothesis.problem.nodes
    temperature = CAUTION * _temperature(found.residuals)
    lags = (found.gains.max() - found.gains) / temperature - _log_prior(hypothesis, slot)
    lags = np.minimum(lags - lags.min(), 1e12)
    odds = np.exp(-lags)
    probabilities = np.bincount(nodes, odds / odds.sum(), model.network.size).astype(float)

    # Among equals, the place that needs the least force is the one nearest to the sensors.
    loudness = np.log(hypothesis.problem.loudness + 1e-150).sum(axis=0)
    order = np.lexsort((-loudness, -odds.round(4), -probabilities[nodes].round(4)))
    order = np.r_[order[odds[order] >= NEGLIGIBLE_ODDS], np.argsort(lags, kind="stable")]
    places = order[np.sort(np.unique(nodes[order], return_index=True)[1])]

    twins = np.setdiff1d(nodes[_are_alike(hypothesis.problem, places[0])], nodes[places[0]])
    ranked = probabilities[nodes[places]]
    faintest = ranked[: np.searchsorted(np.cumsum(ranked), CREDIBILITY) + 1].min()
    inside = (ranked >= 0.999 * faintest) | np.isin(nodes[places], twins)
    evidence = np.zeros(model.network.size)
    np.maximum.at(evidence, nodes, 1 - np.log1p(lags) / (np.log1p(lags.max()) or 1.0))
    left = np.vdot(found.residuals[0], found.residuals[0]).real + 1
    return Location(
        inputs=responses.inputs[places],
        misfits=1 + np.maximum.accumulate(lags[places] - lags[places[0]]) * temperature / left,
        probabilities=probabilities,
        credible=nodes[places[inside]],
        twins=twins,
        evidence=evidence,
        splitting_sensor=splitting_sensor(hypothesis, slot, places[inside]),
        relative_error=_relative_error(hypothesis, slot),
    )


def _log_prior(hypothesis: SourceHypothesis, slot: int) -> Floats:
    problem, place = hypothesis.problem, hypothesis.places[slot]
    model, node = problem.model, int(problem.nodes[place])
    log_prior = model.log_prior[problem.responses.inputs]
    if node not in model.proven_nodes:
        return log_prior
    odds = np.exp(log_prior)
    near = odds * np.isin(problem.nodes, model.network.neighbours(node))
    chances = MISPROVEN_FAR * odds / odds.sum() + MISPROVEN_NEAR * near / (near.sum() or 1)
    chances[place] += 1 - MISPROVEN_FAR - MISPROVEN_NEAR
    return np.log(chances)


def _temperature(residuals: Complexes) -> float:
    """How many times too sharp the likelihood is, at least 1.

    It is the winner's residual along the directions that part it from its rivals, over chance.
    """
    partings = residuals[1:] - residuals[0]
    lengths = np.linalg.norm(partings, axis=1)
    distinct = lengths > 1e-3
    leanings = (partings[distinct].conj() @ residuals[0]).real / lengths[distinct]
    return max(float(2 * np.mean(leanings**2)), 1.0) if distinct.any() else 1.0


def _are_alike(problem: FitProblem, place: int) -> Flags:
    columns = problem.responses.columns
    cosines = abs(np.vecmat(unit(columns[:, :, place]), columns)) / (problem.loudness + 1e-150)
    return (1 - cosines < SAME_DIRECTION).all(axis=0)


def _relative_error(hypothesis: SourceHypothesis, slot: int) -> float:
    problem = hypothesis.problem
    missed = problem.expected_energy(hypothesis.noise.model_error)
    shares = missed / (missed + sum(map(problem.energy, hypothesis.effects)) + 1e-150)
    return float(np.sqrt(np.average(shares, weights=abs(hypothesis.forces[:, slot]) ** 2 + 1e-300)))
