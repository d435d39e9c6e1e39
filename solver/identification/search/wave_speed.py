"""Fitting a water network's wave speed, which is never known well and sets every echo's timing."""

from dataclasses import replace

import numpy as np

from solver.dynamics import Model, build_model
from solver.equipment import WaterSystem
from solver.identification.likelihood.columns import unit
from solver.identification.likelihood.patterns import Patterns
from solver.identification.likelihood.responses import Responses
from solver.identification.preparation.signals import FitSignals
from solver.identification.preparation.transforms import location_spectra

# The trial speeds, over the given one: a coarse sweep, then two halvings about the best.
SWEEP = 1.06 ** np.arange(-3, 4)
REFINEMENTS = (1.06**0.5, 1.06**0.25)
BINS = 16
CLEARLY_BETTER = 0.8  # of the misfit; less is no reason to overrule the user


def with_fitted_wave_speed(model: Model, signals: FitSignals, alarm: int | None) -> Model:
    """The model at the wave speed under which one source matches the record best."""
    network, water = model.network, model.network.physics
    if not isinstance(water, WaterSystem) or alarm is None or len(signals.channels) < 2:
        return model
    spectra = location_spectra(signals, alarm, model.valid_below_hz, BINS)
    patterns = Patterns.of(spectra)
    responses = Responses(model, signals, spectra.s, np.arange(model.inputs.shape[1]))

    def misfit(factor: float) -> float:
        # Friction aside, faster waves are the same as a slower clock.
        return patterns.best_match(
            unit(responses.columns_at(spectra.s[patterns.bins] / factor)), 1
        )[0]

    tried = {float(factor): misfit(factor) for factor in SWEEP}
    for step in REFINEMENTS:
        best = min(tried, key=tried.__getitem__)
        tried |= {factor: misfit(factor) for factor in (best / step, best * step)}
    best = min(tried, key=tried.__getitem__)
    if tried[best] > CLEARLY_BETTER * tried[1.0]:
        return model
    speed = best * water.wave_speed
    note = (
        f"The echoes fit a wave speed of {speed:.0f} m/s better than "
        f"{water.wave_speed:.0f} m/s, so the fit uses it."
    )
    assumptions = tuple(
        replace(one, value=round(speed), reason="It fits the echoes best.")
        if one.option == "wave_speed"
        else one
        for one in network.assumptions
    )
    fitted = replace(network, physics=replace(water, wave_speed=speed), assumptions=assumptions)
    return replace(build_model(fitted), warnings=(*model.warnings, note))
