"""Wrong inputs that would match the data far better than the given ones, each as a doubt."""

from collections.abc import Iterator
from itertools import combinations

import numpy as np

from solver.arrays import Complexes
from solver.identification.likelihood.columns import unit
from solver.identification.likelihood.patterns import Patterns
from solver.identification.likelihood.problem import FitProblem

CLEARLY_BETTER = 0.3  # of the misfit
CLOCK_FACTORS = {0.5: "half", 2.0: "twice"}
CHEAP_STATES = 1000
MOST_SWAPPED = 12  # only the sensors that are matched worst are tried in each other's places


def likeliest_misreading(problem: FitProblem, count: int, is_suspect: bool) -> str | None:
    """What to correct, if that lets `count` sources match the data far better.

    Another clock takes a large model's solutions anew, so it is tried only if `is_suspect`.
    """
    patterns, columns = problem.patterns, problem.directions
    given, chosen = patterns.best_match(columns, count)
    clocks = _other_clocks(problem) if is_suspect or problem.model.size <= CHEAP_STATES else ()
    rivals = [(given, "")]
    rivals += [
        (patterns.best_match(unit(other), count)[0], cause)
        for other, cause in (*clocks, *_other_units(problem))
    ]
    if swaps := dict(_swaps(patterns, columns[:, :, chosen])):
        misfits = patterns.best_misfits(columns, count, np.array(list(swaps.values())))
        rivals += zip(misfits.tolist(), swaps, strict=True)
    misfit, cause = min(rivals)
    return cause if misfit < CLEARLY_BETTER * given else None


def _other_clocks(problem: FitProblem) -> Iterator[tuple[Complexes, str]]:
    for factor, word in CLOCK_FACTORS.items():
        cause = f"The record fits far better at {word} its sample rate. Check its times."
        yield problem.responses.columns_at(factor * problem.spectra.s[problem.patterns.bins]), cause


def _other_units(problem: FitProblem) -> Iterator[tuple[Complexes, str]]:
    signals = problem.signals
    angles = np.array([quantity.is_angle for quantity in signals.quantities])
    if angles.any() and not angles.all():
        for factor, real, read in (
            (180 / np.pi, "degrees", "radians"),
            (np.pi / 180, "radians", "degrees"),
        ):
            scaling = signals.contrasts * np.where(angles, factor, 1) @ signals.contrasts.T
            cause = (
                f"The record fits far better if its angles are in {real}, and were read as {read}."
            )
            yield (scaling @ problem.directions.view(float)).view(complex), cause


def _swaps(patterns: Patterns, sources: Complexes) -> Iterator[tuple[str, Complexes]]:
    signals, values = patterns.signals, patterns.values
    left = values - np.matvec(sources, np.matvec(np.linalg.pinv(sources), values))
    blame = patterns.weights / (patterns.motion + 1e-300) @ abs(left @ signals.contrasts) ** 2
    for one, other in combinations(np.sort(np.argsort(-blame)[:MOST_SWAPPED]), 2):
        if signals.quantities[one] is signals.quantities[other]:
            swapped = patterns.at_channels
            swapped[:, [one, other]] = swapped[:, [other, one]]
            names = f"{signals.channels[one].name!r} and {signals.channels[other].name!r}"
            yield f"The columns {names} seem to be swapped.", swapped @ signals.contrasts.T
