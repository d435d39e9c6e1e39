"""Algorithm 2 on a monitor's stream. It reads the sensors' noise from the first stretch."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace

import numpy as np

from solver.arrays import Floats
from solver.errors import InputError
from solver.monitoring.samples import Samples
from solver.network import Network
from solver.paper.noise import noise_level
from solver.paper.streaming import DirectStream
from solver.record import Channel, Quantity

LAG = 16  # samples: six for the derivatives, and the rest to smooth noise with
# Each call costs in proportion to the nodes. With more than these, only events are estimated.
MOST_NODES_IN_CALM = 5


@dataclass(frozen=True, eq=False)
class Estimator:
    """With no `stream`, Algorithm 2 does not apply, and the estimates have no columns."""

    stream: DirectStream | None = None
    stretch: int = 0
    waiting: Floats = field(default_factory=lambda: np.empty((0, 0)))  # until the noise is known

    @classmethod
    def start(
        cls, network: Network, channels: Sequence[Channel], rate_hz: float, stretch: int
    ) -> "Estimator":
        if any(channel.quantity is Quantity.FREQUENCY for channel in channels):
            return cls()
        sensors = [channel.node for channel in channels]
        try:
            stream = DirectStream.start(network, sensors, 1 / rate_hz, noise=0.0, lag=LAG)
        except InputError:
            return cls()
        return cls(stream, stretch).restarted() if stream.nodes else cls()

    @property
    def nodes(self) -> tuple[str, ...]:
        return self.stream.nodes if self.stream else ()

    def restarted(self) -> "Estimator":
        if self.stream is None:
            return self
        empty = self.stream.tail[:0]
        return replace(self, stream=replace(self.stream, tail=empty, received=0), waiting=empty)

    def feed(
        self, values: Floats, first_slot: int, in_event: bool
    ) -> tuple["Estimator", Samples, Samples]:
        """The forces, and those of them that stand clear of the noise."""
        nothing = Samples(np.empty(0, dtype=np.intp), np.empty((0, len(self.nodes))))
        if (stream := self.stream) is None:
            return self, nothing, nothing
        values = np.vstack([self.waiting, values])
        if stream.received + len(values) < self.stretch:
            return replace(self, waiting=values), nothing, nothing
        if not stream.received:
            stream = replace(stream, noise=noise_level(np.nan_to_num(values[: self.stretch])))
        if not in_event and len(self.nodes) > MOST_NODES_IN_CALM:
            return (
                replace(self, stream=_skipping(stream, values), waiting=values[:0]),
                nothing,
                nothing,
            )
        stream, estimated = stream.feed(values)
        forces = estimated.forces
        slots = first_slot + estimated.first + np.arange(len(forces.values))
        following = replace(self, stream=stream, waiting=values[:0])
        return following, Samples(slots, forces.values), Samples(slots, forces.clear)


def _skipping(stream: DirectStream, values: Floats) -> DirectStream:
    tail = np.vstack([stream.tail, values])[-2 * stream.lag :]
    return replace(stream, tail=tail, received=stream.received + len(values))
