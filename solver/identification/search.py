"""Adding sources one by one, for as long as the next one is significant."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from solver.identification.explanation import Explanation
from solver.identification.problem import Problem
from solver.identification.scan import Scan, bulkiest, newcomer, scan
from solver.identification.selection import affordable_bins
from solver.identification.significance import is_side_effect, significance

MOST_PASSES = 3
SHARP = 100.0  # times the evidence that is needed
MUCH_LEFT = 0.25  # the unexplained share above which a second way to add a source is tried
PROMISING = 3.0  # the log Bayes factor, before any refit, at which a further source is tried
# Restarts are for rivals this close in log likelihood, when the model seems to err by this much.
MOST_RESTARTS, CLOSE_RIVAL, SUSPECT_ERROR = 3, 30.0, 0.01


@dataclass(frozen=True, eq=False)
class Found:
    explanation: Explanation
    needed: float  # the log Bayes factor that holds the false-alarm rate over all places
    scans: tuple[Scan, ...] = ()  # one per source
    significances: tuple[float, ...] = ()

    def is_significant(self, slot: int) -> bool:
        margin = self.significances[slot] / (self.needed * self.scans[slot].temperature)
        return margin >= 1 and not is_side_effect(self.explanation, slot, margin > SHARP)

    @property
    def is_guess(self) -> bool:
        """An alarm demanded a source, and none is significant."""
        return bool(self.scans) and not any(map(self.is_significant, range(len(self.scans))))

    def reportable(self, slot: int) -> bool:
        return self.is_guess or self.is_significant(slot)


def search(problem: Problem, false_alarm_rate: float, alarmed: bool, most_sources: int) -> Found:
    needed = float(np.log(len(problem.responses.inputs) / false_alarm_rate))
    found = Found(Explanation.without_sources(problem), needed)
    for _ in range(min(most_sources, problem.most_sources)):
        guess = None
        for start in _starts(found.explanation):
            trial = _relocated(start.settled(), needed)
            trial = _restarted(trial)
            if trial.is_significant(-1):
                found = trial
                break
            guess = guess or trial
        else:
            return guess if guess and alarmed and not found.scans else found
    return found


def _starts(explanation: Explanation) -> Iterator[Explanation]:
    """Ways to add one more source, the likeliest first."""
    place, powers, promise = newcomer(explanation)
    # Until there is a first source, the noise's levels may have swallowed it whole.
    if promise >= PROMISING or not explanation.places:
        best = scan(explanation, place, powers)
        yield explanation.adding(best.best, best.powers)
    # A strong source's own model errors can outshine it, as long as they are not allowed for.
    if explanation.unexplained > MUCH_LEFT:
        yield explanation.adding(*bulkiest(explanation))


def _restarted(found: Found) -> Found:
    """Start afresh from the newest source's close rivals, as far as the work allows.

    A wrong place makes the model's errors look large, and they in turn excuse the wrong place.
    """
    best, last = found.explanation, found.scans[-1]
    problem = best.problem
    if best.noise.error_levels.max() < SUSPECT_ERROR**2 or found.significances[-1] < 0:
        return found
    affordable = affordable_bins(problem.model, len(problem.window.channels)) // len(problem.bins)
    lags = last.gains[last.best] - last.gains[last.shortlist]
    distinct = np.diff(lags, prepend=0) > 1e-3
    rivals = last.shortlist[distinct & (lags < CLOSE_RIVAL * last.temperature)]
    for rival in rivals[: np.clip(affordable - 1, 0, MOST_RESTARTS)].tolist():
        fresh = Explanation.with_sources(problem, (*best.places[:-1], rival))
        if fresh.whitened.log_likelihood > best.whitened.log_likelihood + last.temperature:
            best = fresh
    return found if best is found.explanation else _relocated(best, found.needed)


def _relocated(explanation: Explanation, needed: float) -> Found:
    """Move each source to its best place, given the others, until none moves."""
    scans: list[Scan] = []
    for remaining in reversed(range(MOST_PASSES)):
        scans, moved = [], False
        for slot in range(len(explanation.places)):
            place = explanation.places[slot]
            scans.append(scan(explanation.dropping(slot), place, explanation.powers[:, slot]))
            best = scans[-1].best
            if best != place:
                moved |= scans[-1].gains[best] - scans[-1].gains[place] > 2 * scans[-1].temperature
                explanation = explanation.moving(slot, best, scans[-1].powers)
        if not (moved and remaining):
            break
        explanation = explanation.settled(2)
    significances = tuple(significance(explanation, slot) for slot in range(len(scans)))
    return Found(explanation, needed, tuple(scans), significances)
