"""Algorithm 2 on a stream: the disturbance, a fixed number of samples behind the data.

Its operator is blind to free motion, so it needs neither a healthy period nor the initial state.
"""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from solver.arrays import Flags, Floats, Ints
from solver.errors import InputError
from solver.network import Network
from solver.paper.conditions import (
    DOMINANTLY_ABSORBENT,
    paper_conditions,
    require,
    require_graph_model,
)
from solver.paper.equations import Equations
from solver.paper.inversion import LAG, Inverter, source_columns
from solver.paper.regularisation import Estimate
from solver.sensors.verdict import names_at


@dataclass(frozen=True, eq=False)
class StreamedForces:
    first: int  # the position in the stream of the first row
    nodes: tuple[str, ...]  # E, one for each column
    forces: Estimate  # NaN within the lag of a missing sample

    @property
    def sources(self) -> tuple[str, ...]:
        """The nodes whose force stands clear of the noise in these rows, strongest first."""
        return tuple(self.nodes[column] for column in source_columns(self.forces))


@dataclass(frozen=True, eq=False)
class DirectStream:
    """All that is remembered between chunks. Its size does not depend on the stream's length."""

    inverter: Inverter
    nodes: tuple[str, ...]  # E
    forced: Ints  # the vertices with a known forcing
    noise: float
    lag: int
    tail: Floats  # the last 2·lag samples at most
    received: int = 0

    @classmethod
    def start(
        cls,
        network: Network,
        sensors: Sequence[str],
        step: float,
        noise: float,
        *,
        lag: int = 10,
        forced: Sequence[str] = (),
    ) -> "DirectStream":
        """`noise` is the sensors' standard deviation, as from `solver.paper.noise.noise_level`.

        Of the `lag` samples, the derivatives take six, and the rest may be spent on smoothing.
        """
        require_graph_model(network)
        require(paper_conditions(network, sensors), DOMINANTLY_ABSORBENT)
        if lag < LAG:
            raise InputError(f"The lag must be at least {LAG} samples, not {lag}.")
        if len(set(sensors)) < len(sensors) or len(set(forced)) < len(forced):
            raise InputError("A node is named twice.", remedy="Give one channel for each node.")
        equations = Equations.of(network, network.indices(list(sensors)), step)
        return cls(
            inverter=Inverter.of(equations),
            nodes=names_at(network, equations.unobserved),
            forced=network.indices(list(forced)),
            noise=noise,
            lag=lag,
            tail=np.empty((0, len(sensors) + len(forced))),
        )

    def feed(self, chunk: Floats) -> tuple["DirectStream", StreamedForces]:
        """Take the next samples: a column for each sensor, and then each known force.

        Every sample from position `lag` on is estimated once, when `lag` more have come.
        """
        if chunk.ndim != 2 or chunk.shape[1] != self.tail.shape[1]:
            raise InputError(
                f"A chunk has shape {chunk.shape}, and the stream (samples, {self.tail.shape[1]})."
            )
        samples = np.vstack([self.tail, chunk])
        first = self.received - len(self.tail) + self.lag
        tail = samples[-2 * self.lag :].copy()
        following = replace(self, tail=tail, received=self.received + len(chunk))
        return following, StreamedForces(first, self.nodes, self._estimate(samples))

    def _estimate(self, samples: Floats) -> Estimate:
        if len(samples) <= 2 * self.lag:
            return Estimate(*np.empty((2, 0, len(self.nodes))))
        missing = np.logical_not(np.isfinite(samples).all(axis=1))
        equations = self.inverter.equations
        x, forcing = np.hsplit(_bridged(samples, missing), [len(equations.observed)])
        known = np.zeros((len(samples), len(equations.inertia)))
        known[:, self.forced] = forcing
        inversion = self.inverter.invert(x, self.noise, known, widest=self.lag - LAG)
        forces = inversion.forces[self.lag : -self.lag]
        motion = np.ptp(sliding_window_view(x, 2 * self.lag + 1, axis=0), axis=2).max(axis=1)
        forces.deviations[:] += self.inverter.truncation * motion[:, None]
        spoilt = sliding_window_view(missing, 2 * self.lag + 1).any(axis=1)
        forces.values[spoilt] = forces.deviations[spoilt] = np.nan
        return forces


def _bridged(samples: Floats, missing: Flags) -> Floats:
    """Gaps repeat the sample before: a jump would spread rounding errors through the chunk."""
    before = np.maximum.accumulate(np.where(missing, missing.argmin(), np.arange(len(missing))))
    return np.nan_to_num(samples[before], posinf=0.0, neginf=0.0)
