"""Algorithm 3's answer as sources, with a check that the paper lacks: does it fit the sensors?"""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from solver.arrays import Floats, Ints
from solver.dynamics.graph_wave import graph_wave_model
from solver.paper.findings import Findings, onset_of, unexplained
from solver.paper.healthy_state import HealthyState
from solver.paper.localisation import Place
from solver.paper.problem import Problem
from solver.result import Candidate, Source
from solver.sensors.groups import indistinguishable_groups
from solver.sensors.verdict import names_at
from solver.wording import node_listing

_MOST_MISFIT = 0.02  # of the residuals' energy
_MOST_CANDIDATES = 8


@dataclass(frozen=True, eq=False)
class Reconstruction:
    problem: Problem
    healthy: HealthyState
    unobserved: Ints  # E
    forces: Floats  # (samples up to T̄_k, N_E)
    places: list[Place]

    def findings(self, states: Floats) -> Findings:
        misfit = self._misfit() if self.places else 1.0
        return Findings(
            sources=tuple(map(self._source, self.places)),
            explained=misfit < _MOST_MISFIT,
            effect=self._padded(self._effects.sum(axis=0)) if self.places else 0.0,
            states=states,
            warnings=self._warnings(misfit),
        )

    @cached_property
    def _effects(self) -> Floats:
        return np.array([self._effect(place.best) for place in self.places])

    @cached_property
    def _groups(self) -> tuple[tuple[str, ...], ...]:
        model = graph_wave_model(self.problem.network)
        return indistinguishable_groups(model, self.problem.record.channels)

    def _effect(self, column: int) -> Floats:
        force = {self.unobserved[column]: self.forces[:, column]}
        return self.problem.response_to(force, len(self.forces))

    def _padded(self, series: Floats) -> Floats:
        """Over the whole record: unknown after T̄_k."""
        unknown = np.full((len(self.healthy.values) - len(series), *series.shape[1:]), np.nan)
        return np.concatenate([series, unknown])

    def _misfit(self) -> float:
        """The share left, beyond the noise. Sizes may be rescaled, since a tie divides them."""
        window = slice(self.problem.healthy_end, len(self.forces))
        residuals = self.healthy.residuals[window].ravel()
        effects = self._effects[:, window].reshape(len(self.places), -1).T
        most = [2 * len(place.rivals) for place in self.places]
        left = residuals - effects @ np.clip(np.linalg.lstsq(effects, residuals)[0], 0.5, most)
        noise, energy = self.healthy.noise**2, np.mean(residuals**2)
        return float((np.mean(left**2) - noise) / (energy - noise)) if energy > 4 * noise else 1.0

    def _source(self, place: Place) -> Source:
        network, waveform = self.problem.network, self.forces[:, place.best]
        node, *rivals = names_at(network, self.unobserved[place.rivals])
        twins = [one for group in self._groups if node in group for one in group if one != node]
        peak = float(np.abs(waveform).max())
        onset = onset_of(waveform, int(np.argmax(np.abs(waveform) >= 0.5 * peak)), 0.05 * peak)
        evidence = np.zeros(network.size)
        evidence[self.unobserved] = place.scores
        return Source(
            node=node,
            alternatives=tuple(dict.fromkeys(rivals + twins)),
            indistinguishable=tuple(twins),
            onset=float(self.problem.record.times[onset]),
            waveform=self._padded(waveform),
            amplitude=peak,
            candidates=tuple(
                self._candidate(place, column) for column in place.rivals[:_MOST_CANDIDATES]
            ),
            evidence=evidence,
        )

    def _candidate(self, place: Place, column: int) -> Candidate:
        others = self._effects[[other is not place for other in self.places]].sum(axis=0)
        effect = self._padded(others + self._effect(column))
        return Candidate(
            node=self.problem.network.nodes[self.unobserved[column]],
            probability=1 / len(place.rivals),  # Algorithm 3 has no likelihood to weigh them by
            waveform=self._padded(self.forces[:, column]),
            unexplained=unexplained(self.healthy.residuals, effect),
            fitted=self.healthy.values + effect,
        )

    def _warnings(self, misfit: float) -> tuple[str, ...]:
        until = self.problem.record.times[len(self.forces) - 1]
        warnings = [
            f"Algorithm 3 approximates the disturbance up to {until:g} s, and can miss a second "
            "source. The method 'fit' is more accurate, and covers the whole record."
        ]
        for place in self.places:
            if len(place.tied):
                tie = names_at(self.problem.network, self.unobserved[[place.best, *place.tied]])
                warnings.append(
                    f"Algorithm 3 ties between {node_listing(tie)}: they pull on the sensors "
                    "alike, so it shares the disturbance among them, and the waveform shown is "
                    "one share."
                )
        if misfit >= _MOST_MISFIT:
            warnings.append(
                f"These sources leave {misfit:.0%} of what the sensors saw unexplained. Try a "
                "higher degree L or an earlier end T̄_k, and check that no source is on a sensor."
            )
        return tuple(warnings)
