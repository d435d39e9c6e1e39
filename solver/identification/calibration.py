"""Fitting a water network's wave speed, which is never known well and sets every echo's timing."""

from dataclasses import replace

import numpy as np

from solver.dynamics import Model, build_model
from solver.equipment import WaterSystem
from solver.identification.explanation import Explanation
from solver.identification.narrowing import location_problem
from solver.identification.scan import newcomer, scan
from solver.identification.selection import FEWEST_BINS, telling_bins
from solver.identification.window import Window

# The trial speeds, over the given one: a coarse sweep, then two halvings about the best.
SWEEP = 1.06 ** np.arange(-3, 4)
REFINEMENTS = (1.06**0.5, 1.06**0.25)
# In log likelihood. Less than this is no reason to overrule the user.
CLEAR_GAIN = 30.0


def calibrated(model: Model, window: Window) -> Model:
    """The model at the wave speed under which one source explains the window best."""
    water = model.network.physics
    if not isinstance(water, WaterSystem):
        return model
    band = window.band(model.valid_below_hz)
    bins = telling_bins(window, band, FEWEST_BINS)

    def at(factor: float) -> Model:
        physics = replace(water, wave_speed=factor * water.wave_speed)
        return build_model(replace(model.network, physics=physics))

    def likelihood(factor: float) -> float:
        quiet = Explanation.without_sources(location_problem(at(factor), window, bins))
        place, powers, _ = newcomer(quiet)
        best = scan(quiet, place, powers)
        return quiet.adding(best.best, best.powers).settled(3).whitened.log_likelihood

    tried = {float(factor): likelihood(factor) for factor in SWEEP}
    for step in REFINEMENTS:
        best = max(tried, key=tried.__getitem__)
        tried |= {factor: likelihood(factor) for factor in (best / step, best * step)}
    best = max(tried, key=tried.__getitem__)
    if tried[best] - tried[1.0] < CLEAR_GAIN:
        return model
    note = (
        f"The echoes fit a wave speed of {best * water.wave_speed:.0f} m/s better than "
        f"{water.wave_speed:.0f} m/s, so the fit uses it."
    )
    return replace(at(best), warnings=(*model.warnings, note))
