"""What the detector is shown of each channel, and which channels share a sensor."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from solver.arrays import Flags, Floats, Ints
from solver.record import Channel, Quantity


@dataclass(frozen=True, eq=False)
class Signals:
    """A current I∠φ at a bus of angle θ is watched as I·cos(φ − θ) and I·sin(φ − θ).

    These follow the active and the reactive power. No clock moves them, and their noise stays
    Gaussian when the current is too small to have an angle.
    """

    sensors: Ints  # (C,), equal for the channels of one node
    is_angle: Flags  # (C,), after the change above
    is_branch: Flags  # (C,)
    currents: Ints  # (3, K): the columns of I, φ and θ
    is_frequency: Flags | bool = False  # (C,)

    @classmethod
    def unrelated(cls, count: int) -> "Signals":
        never = np.zeros(count, dtype=bool)
        return cls(np.arange(count), never, never, np.empty((3, 0), dtype=np.intp))

    @classmethod
    def of(cls, channels: Sequence[Channel], state: Quantity = Quantity.STATE) -> "Signals":
        kinds = [one.quantity.resolved(state) for one in channels]
        column = {
            (kind, one.node, one.towards, one.circuit): at
            for at, (kind, one) in enumerate(zip(kinds, channels, strict=True))
        }
        found = [
            (
                at,
                column.get((Quantity.CURRENT_ANGLE, node, towards, circuit)),
                # Where each line has a PMU, its own voltage shares its clock.
                column.get(
                    (Quantity.ANGLE, node, towards, circuit),
                    column.get((Quantity.ANGLE, node, None, None)),
                ),
            )
            for (kind, node, towards, circuit), at in column.items()
            if kind is Quantity.CURRENT
        ]
        currents = np.array([one for one in found if None not in one], np.intp).reshape(-1, 3).T
        is_angle = np.array([kind.is_angle for kind in kinds])
        is_angle[currents[1]] = False
        sensors = np.unique([one.node for one in channels], return_inverse=True)[1]
        is_branch = np.array([kind.is_of_branch for kind in kinds])
        is_frequency = np.array([kind is Quantity.FREQUENCY for kind in kinds])
        return cls(sensors, is_angle, is_branch, currents, is_frequency)

    def on_a_checked_clock(self, channel: int) -> list[int]:
        """All that moves with this channel's clock. Empty unless flows and other PMUs check it."""
        own = self.sensors == self.sensors[channel]
        timed = own & (self.is_angle | self.is_frequency)
        is_checked = timed[channel] and own[self.currents[0]].any() and not own.all()
        return np.flatnonzero(timed).tolist() if is_checked else []

    def shown(self, values: Floats) -> Floats:
        magnitude, angle, reference = self.currents
        shown, lead = values.copy(), values[:, angle] - values[:, reference]
        shown[:, magnitude] = values[:, magnitude] * np.cos(lead)
        shown[:, angle] = values[:, magnitude] * np.sin(lead)
        return shown
