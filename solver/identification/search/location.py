"""The search from end to end: pose the problem, leave out a faulty sensor, and select sources."""

from dataclasses import dataclass, replace
from functools import partial

import numpy as np

from solver.dynamics import Model
from solver.identification.likelihood.noise import Noise
from solver.identification.likelihood.problem import FitProblem
from solver.identification.preparation.signals import FitSignals
from solver.identification.search.faulty_sensor import faulty_channel
from solver.identification.search.narrowing import exact_problem, tapered_problem
from solver.identification.search.stepwise import SourceSelection, select_sources
from solver.record import Channel

# A model is inexact if it errs by this share, in so many degrees of freedom of the data.
INEXACT, VISIBLE = 0.01, 5.0


@dataclass(frozen=True, eq=False)
class Search:
    selection: SourceSelection
    tapered: FitProblem  # with the same places as the selection's own problem
    signals: FitSignals  # of all the channels that can be believed
    faulty: Channel | None


def search(model: Model, signals: FitSignals, alarm: int | None, false_alarm_rate: float) -> Search:
    tapered = tapered_problem(model, signals, alarm)
    faulty = None if alarm is None else faulty_channel(tapered)
    if faulty:
        signals = signals.of_channels(
            np.flatnonzero([one is not faulty for one in signals.channels])
        )
        tapered = tapered_problem(model, signals, alarm)
    exact = exact_problem(tapered, alarm)
    # End states can take up most of a faint source, and a network at rest has no need of them.
    # So it gets a second look without them, and the two share the false alarms.
    is_still = exact is not None and alarm is None and signals.starts_at_rest
    select = partial(
        select_sources,
        tapered=tapered,
        false_alarm_rate=false_alarm_rate / (2 if is_still else 1),
        alarmed=alarm is not None,
        is_still=is_still,
    )
    selection = select(exact or tapered)
    if is_still and not selection.hypothesis.places:
        second = select(tapered)
        selection = second if second.hypothesis.places else selection
    elif exact and tapered.spectra.decays and _is_inexact(selection.hypothesis.noise):
        # End states take up a model's errors too, and so make a wrong place look right.
        second = select(tapered)
        if not second.is_guess:
            lost = selection.hypothesis.places[len(second.hypothesis.places) :]
            unproven = lost[0] if lost else selection.unproven
            selection = second if unproven is None else replace(second, unproven=unproven)
    return Search(selection, tapered, signals, faulty)


def _is_inexact(noise: Noise) -> bool:
    return bool(noise.error_levels.max() > INEXACT**2 and noise.error_freedom.sum() > VISIBLE)
