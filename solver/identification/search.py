"""Adding sources one by one, for as long as the next one is significant."""

import logging
from dataclasses import dataclass

import numpy as np

from solver.identification.explanation import Explanation
from solver.identification.problem import Problem
from solver.identification.scan import Scan, newcomer, scan
from solver.identification.selection import affordable_bins
from solver.identification.significance import is_side_effect, significance

MOST_PASSES = 3
ECHO_EXPONENT = 0.75  # between errors that average out over the bins (½) and ones that do not (1)
PROMISING = 3.0  # the log Bayes factor, before any refit, at which a further source is tried
MOST_RESTARTS = 3
SUSPECT_ERROR = 0.01
CLOSE_RIVAL = 30.0  # in log likelihood

log = logging.getLogger(__name__)


@dataclass(frozen=True, eq=False)
class Found:
    explanation: Explanation
    needed: float  # the log Bayes factor that holds the false-alarm rate over all places
    scans: tuple[Scan, ...] = ()  # one per source
    significances: tuple[float, ...] = ()

    def is_significant(self, slot: int) -> bool:
        # A lone source cannot be an echo of another's errors, however the model errs.
        doubt = self.scans[slot].temperature**ECHO_EXPONENT if len(self.scans) > 1 else 1.0
        is_real = not is_side_effect(self.explanation, slot)
        return is_real and bool(self.significances[slot] >= self.needed * doubt)

    @property
    def is_guess(self) -> bool:
        """An alarm demanded a source, and none is significant."""
        return bool(self.scans) and not any(map(self.is_significant, range(len(self.scans))))

    def reportable(self, slot: int) -> bool:
        return self.is_guess or self.is_significant(slot)


def search(problem: Problem, false_alarm_rate: float, alarmed: bool, most_sources: int) -> Found:
    needed = float(np.log(len(problem.responses.inputs) / false_alarm_rate))
    found = Found(Explanation.without_sources(problem), needed)
    for _ in range(most_sources):
        if len(found.scans) == problem.most_sources:
            break
        place, powers, promise = newcomer(found.explanation)
        log.debug("promise %.1f", promise)
        # Until there is a first source, the noise's levels may have swallowed it whole.
        if found.scans and promise < PROMISING:
            break
        first = scan(found.explanation, place, powers)
        trial = _relocated(found.explanation.adding(first.best, first.powers).settled(), needed)
        log.debug("%s", _describe(trial))
        trial = _restarted(trial)
        if not trial.is_significant(-1):
            return trial if alarmed and not found.scans else found
        found = _pruned(trial)
    return found


def _pruned(found: Found) -> Found:
    """Without the earlier sources that the newest has made needless."""
    kept = [slot for slot, evidence in enumerate(found.significances) if evidence > 0]
    if len(kept) == len(found.scans):
        return found
    return _relocated(found.explanation.keeping(kept).settled(2), found.needed)


def _restarted(found: Found) -> Found:
    """Start afresh from the newest source's close rivals, as far as the work allows.

    A wrong place makes the model's errors look large, and they in turn excuse the wrong place.
    """
    best, last = found.explanation, found.scans[-1]
    problem = best.problem
    if best.noise.error_levels[1:].max() < SUSPECT_ERROR**2 or found.significances[-1] < 0:
        return found
    affordable = affordable_bins(problem.model, len(problem.window.channels)) // len(problem.bins)
    lags = last.gains[last.best] - last.gains[last.shortlist]
    distinct = np.diff(lags, prepend=0) > 1e-3
    rivals = last.shortlist[distinct & (lags < CLOSE_RIVAL * last.temperature)]
    for rival in rivals[: min(affordable - 1, MOST_RESTARTS) if affordable else 0].tolist():
        fresh = Explanation.with_sources(problem, (*best.places[:-1], rival))
        if fresh.whitened.log_likelihood > best.whitened.log_likelihood + last.temperature:
            best = fresh
    log.debug("restarts %s %s", rivals, best.places)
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


def _describe(found):
    r = found.explanation.problem.responses
    m = r.model
    nm = lambda j: m.network.nodes[m.input_nodes[r.inputs[j]]] + m.input_kinds[r.inputs[j]].name[0]
    return (
        f"  err {np.round(found.explanation.noise.error_levels**0.5, 2)} un {found.explanation.unexplained:.4f} en {found.explanation.energies.sum(1)/found.explanation.energies.sum()}"
        + "".join(
            f"\n      sig {s:.0f} tau {x.temperature:.1f} "
            + " ".join("%s:%.0f" % (nm(j), x.gains[x.best] - x.gains[j]) for j in x.shortlist[:6])
            for s, x in zip(found.significances, found.scans)
        )
    )
