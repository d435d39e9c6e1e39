"""Splitting the measurements into the healthy state and the sources' effect."""

from dataclasses import dataclass, replace

import numpy as np

from solver.arrays import Floats
from solver.identification.preparation.observation import Observation
from solver.identification.waveforms.effects import Effect, effect_of
from solver.identification.waveforms.healthy_state import healthy_state
from solver.identification.waveforms.tracing import Tracing
from solver.identification.waveforms.trend import with_trends
from solver.result import States


@dataclass(frozen=True, eq=False)
class Decomposition:
    tracing: Tracing  # after any correction of the waveforms' trends
    healthy: Floats  # (T, C), with the known forcing's effect
    effect: Floats | None  # (T, C); None where the model cannot be simulated
    states: States | None

    @property
    def fitted(self) -> Floats | None:
        return None if self.effect is None else self.healthy + self.effect


def decompose(observation: Observation, tracing: Tracing) -> Decomposition:
    model, record = tracing.first.problem.model, observation.clean

    def under(tracing: Tracing, effect: Effect | None) -> Decomposition:
        nothing = None if tracing.traces else np.zeros_like(record.values)
        at_sensors, states = effect or (nothing, None)
        leftover = record.values if at_sensors is None else record.values - at_sensors
        healthy = healthy_state(tracing.first, record, leftover, observation.healthy.learning)
        return Decomposition(tracing, healthy + observation.driven, at_sensors, states)

    effect = effect_of(model, record, tracing.waveforms) if tracing.traces else None
    first = under(tracing, effect)
    if effect is None or not observation.signals.starts_at_rest:
        return first
    misfit = record.values + observation.driven - first.healthy - effect.at_sensors
    corrected = with_trends(model, record, tracing.traces, effect, misfit)
    return under(replace(tracing, traces=corrected[0]), corrected[1]) if corrected else first
