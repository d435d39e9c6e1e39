"""Measurements, on an even time axis and in the solver's units."""

from dataclasses import dataclass
from datetime import datetime
from enum import StrEnum

from solver.arrays import Floats


class Quantity(StrEnum):
    """What a channel measures. `STATE` is the model's own x: angle on a grid, head in water."""

    STATE = "state"
    ANGLE = "angle"
    FREQUENCY = "frequency"
    VOLTAGE = "voltage"
    HEAD = "head"

    @property
    def unit(self) -> str:
        return {"angle": "rad", "frequency": "Hz", "voltage": "pu", "head": "m"}.get(self, "")

    def resolved(self, state: "Quantity") -> "Quantity":
        """On a network whose state is this quantity."""
        return state if self is Quantity.STATE else self


@dataclass(frozen=True)
class Channel:
    name: str
    node: str
    quantity: Quantity = Quantity.STATE


@dataclass(frozen=True, eq=False)
class Record:
    """T samples of C channels. Angles are unwrapped, and a missing sample is NaN."""

    times: Floats  # (T,), s, evenly spaced
    values: Floats  # (T, C), in each quantity's unit
    channels: tuple[Channel, ...]
    started_at: datetime | None = None  # the date of `times[0]`, where the file has dates
    warnings: tuple[str, ...] = ()

    @property
    def step(self) -> float:
        return float(self.times[-1] - self.times[0]) / (len(self.times) - 1)

    @property
    def sensors(self) -> tuple[str, ...]:
        """The observed nodes, each once."""
        return tuple(dict.fromkeys(channel.node for channel in self.channels))
