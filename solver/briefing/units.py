"""Channels in the units of their files."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from solver.arrays import Floats
from solver.oscillations.findings import Survey
from solver.record import Channel, FileUnit, Quantity
from solver.result import Result


@dataclass(frozen=True, eq=False)
class Units:
    """Of some channels of one quantity: their files' unit if they share one, else the solver's."""

    quantity: str
    name: str
    scales: Floats
    offsets: Floats

    @classmethod
    def of(cls, result: Result, columns: Sequence[int]) -> "Units":
        channels = [result.channels[column] for column in columns]
        return cls.shared_by(channels, channels[0].quantity.resolved(result.state_quantity))

    @classmethod
    def shared_by(cls, channels: Sequence[Channel], quantity: Quantity) -> "Units":
        own = FileUnit(channels[0].physical_unit or quantity.unit)
        units = [channel.file_unit or own for channel in channels]
        if len({unit.name for unit in units}) > 1 or not units[0].name:
            units = [own] * len(units)
        is_pressure = quantity is Quantity.HEAD and units[0].name not in ("m", "ft")
        scales, offsets = np.array([(unit.scale, unit.offset) for unit in units]).T
        return cls("pressure" if is_pressure else quantity, units[0].name, scales, offsets)

    def levels(self, values: Floats) -> Floats:
        return (values - self.offsets) / self.scales

    def changes(self, values: Floats) -> Floats:
        return values / self.scales


def common_unit(channels: Sequence[Channel], name: str) -> FileUnit:
    """For changes in the solver's unit `name`, where one scale must serve for every node."""
    units = [channel.file_unit or FileUnit(name) for channel in channels]
    scales = {(unit.name, abs(unit.scale)) for unit in units if unit.name}
    return FileUnit(*scales.pop()) if len(scales) == 1 else FileUnit(name)


def swing_unit(survey: Survey) -> FileUnit:
    """Of the swings and the spectrogram."""
    compared = [channel for channel in survey.channels if channel.quantity is survey.quantity]
    return common_unit(compared, compared[0].unit)
