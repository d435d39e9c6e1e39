"""Stepwise selection: add a source, move each to its best place, and drop any not needed."""

from dataclasses import dataclass, replace
from itertools import product

import numpy as np

from solver.arrays import Floats
from solver.identification.likelihood.hypothesis import SourceHypothesis
from solver.identification.likelihood.problem import FitProblem
from solver.identification.search.scan import newcomer, scan
from solver.identification.search.significance import ERROR_SAFETY, novelty, significances

MOST_SOURCES = 5
MOST_PASSES = 3
BEAM_WORK, WIDEST_BEAM = 2e6, 40
RIVAL = 0.8  # another set of places is tried, and taken, if it leaves this share of the misfit
LOOKAHEAD = 0.7  # of what was left over before the latest source
LENIENT_SAFETY = 4.0  # a source that passes only with this in place of `ERROR_SAFETY` is a doubt


@dataclass(frozen=True, eq=False)
class SourceSelection:
    hypothesis: SourceHypothesis
    is_guess: bool = False  # an alarm demanded a source, and none is significant
    unproven: int | None = None  # a place that only the allowance for model error rules out


def select_sources(
    problem: FitProblem,
    tapered: FitProblem,
    false_alarm_rate: float,
    alarmed: bool,
    is_still: bool = False,
) -> SourceSelection:
    """`tapered` has the same places as `problem`, or is the same.

    A fit with no source takes a faint one for ambient noise, so its noise does not count where
    the network `is_still` without one.
    """

    def null(smaller: SourceHypothesis, larger: SourceHypothesis) -> SourceHypothesis:
        return replace(smaller, noise=larger.noise) if is_still and not smaller.places else smaller

    needed = float(np.log(len(problem.responses.inputs) / false_alarm_rate))
    quiet = SourceHypothesis.fitted(problem)
    # k sources need k + 1 readings.
    most = min(MOST_SOURCES, problem.data.shape[1] - 1, len(problem.responses.inputs))
    proven = _at_proven_nodes(tapered, most)
    accepted = current = quiet.at(proven).refitted() if proven else quiet
    guess, unproven = None, None
    for _ in range(most + 1):
        if len(current.places) == most:
            break
        before, current = current, _with_one_more(current, tapered)
        guess = guess or current
        scores = significances(current, null(accepted, current), ERROR_SAFETY)
        real = [
            place
            for place, score in zip(current.places, scores, strict=True)
            if score > needed or place in proven
        ]
        if len(real) >= len(accepted.places) and set(real) - set(accepted.places):
            if len(real) < len(current.places):
                current = relocated(current.at(real).refitted())
            accepted, unproven = current, None
            continue
        if accepted.places and unproven is None:
            unproven = _close_call(current, before, accepted, scores, needed)
        if not _may_uncover_another(current, before, accepted):
            break
    must_be_new = accepted.places and not (alarmed or proven)
    if must_be_new and novelty(accepted, null(quiet, accepted)) <= needed:
        return SourceSelection(quiet)
    if guess and alarmed and not accepted.places:
        return SourceSelection(guess, is_guess=True)
    return SourceSelection(accepted, unproven=unproven)


def _at_proven_nodes(tapered: FitProblem, most: int) -> tuple[int, ...]:
    """At each, the kind of force with which they match the data best together."""
    kinds = [np.flatnonzero(tapered.nodes == node).tolist() for node in tapered.model.proven_nodes]
    patterns = tapered.patterns

    def misfit(places: tuple[int, ...]) -> float:
        return float(patterns.misfit(patterns.left_over(tapered.directions[:, :, list(places)])))

    return min(product(*kinds[:most]), key=misfit) if kinds else ()


def _close_call(
    current: SourceHypothesis,
    before: SourceHypothesis,
    accepted: SourceHypothesis,
    scores: Floats,
    needed: float,
) -> int | None:
    """The place of one more source, if only the allowance for model error rules it out."""
    count, proven = len(accepted.places), len(current.problem.model.proven_nodes)
    if not (before is accepted and _errs_less(current, before, LOOKAHEAD**3)):
        lenient = significances(current, accepted, LENIENT_SAFETY)
        if (lenient[proven:] > needed).sum() <= count - proven:
            return None
    return current.places[proven + int(np.argsort(-scores[proven:])[count - proven])]


def _may_uncover_another(
    current: SourceHypothesis, before: SourceHypothesis, accepted: SourceHypothesis
) -> bool:
    """A source that is not significant may be hidden by one that is still missing."""
    is_near = len(current.places) <= len(accepted.places) + 2
    return is_near and _errs_less(current, before, LOOKAHEAD)


def _with_one_more(hypothesis: SourceHypothesis, tapered: FitProblem) -> SourceHypothesis:
    """Sources that move one at a time can hold each other at wrong places, so sets compete."""
    grown = relocated(hypothesis.at((*hypothesis.places, newcomer(hypothesis))).refitted())
    if tapered.model.proven_nodes:
        return grown
    patterns, columns = tapered.patterns, tapered.directions
    width = int(np.clip(BEAM_WORK / tapered.responses.columns.size, 1, WIDEST_BEAM))
    misfit, places = patterns.best_match(columns, len(grown.places), width=width)
    if misfit > RIVAL * patterns.misfit(patterns.left_over(columns[:, :, list(grown.places)])):
        return grown
    rival = hypothesis.at(places.tolist()).refitted()
    if not _errs_less(rival, grown, RIVAL):
        return grown
    rival = relocated(rival)
    return rival if _errs_less(rival, grown, RIVAL) else grown


def relocated(hypothesis: SourceHypothesis) -> SourceHypothesis:
    """Move each source to its best place, given the others, until none moves.

    Those at proven nodes come first, and stay.
    """
    for _ in range(MOST_PASSES):
        before = hypothesis.places
        for slot in reversed(range(len(before))):
            if slot < len(hypothesis.problem.model.proven_nodes):
                continue
            found, places = scan(hypothesis, slot), list(hypothesis.places)
            if found.gains[found.best] > found.gains[places[slot]] + 1e-3:
                places[slot] = found.best
                hypothesis = hypothesis.at(places).refitted()
        if hypothesis.places == before:
            break
    return hypothesis


def _errs_less(now: SourceHypothesis, before: SourceHypothesis, share: float) -> bool:
    """Whether under this share is left over, for each spare reading and over the clear bins."""
    now_left, before_left = _left_over(now), _left_over(before)
    worth = before_left / (before_left + 10)
    return bool(worth @ np.log(now_left / before_left) < np.log(share) * max(worth.sum(), 3))


def _left_over(hypothesis: SourceHypothesis) -> Floats:
    left = hypothesis.forced - hypothesis.effects.sum(axis=0)
    spare = left.shape[1] - len(hypothesis.places)
    return 1 + hypothesis.problem.energy(left) / spare
