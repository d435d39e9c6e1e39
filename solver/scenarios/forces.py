"""The waveforms that a scenario can apply at a node."""

from dataclasses import dataclass
from enum import StrEnum

import numpy as np

from solver.arrays import Floats
from solver.errors import InputError
from solver.record import Record
from solver.scenarios.checks import as_choice, as_tuple, require_name, require_number


class Shape(StrEnum):
    SINE = "sine"
    STEP = "step"
    RAMP = "ramp"  # rises for `duration`, then holds
    PULSE = "pulse"  # one smooth bump; a step with a duration is a rectangular one
    CHIRP = "chirp"
    SQUARE = "square"
    SAMPLED = "sampled"


@dataclass(frozen=True)
class Force:
    """A waveform at a node, in the unit of the model's input there: MW, L/s or its own."""

    node: str
    shape: Shape = Shape.SINE
    amplitude: float = 1.0  # the peak; for `SAMPLED`, a factor on `values`
    onset: float = 0.0  # s; negative for a force that began before the record
    duration: float | None = None  # s; None to last until the record's end
    frequency_hz: float | None = None  # of a sine or square wave, and at a chirp's start
    end_frequency_hz: float | None = None  # at a chirp's end
    times: tuple[float, ...] = ()  # s after `onset`; samples are joined by straight lines
    values: tuple[float, ...] = ()

    def __post_init__(self) -> None:
        require_name(self.node)
        object.__setattr__(self, "shape", as_choice(Shape, self.shape, "shape"))
        require_number(self.amplitude, f"The amplitude of {self}")
        require_number(self.onset, f"The onset of {self}")
        needed = {
            "duration": self.shape is Shape.PULSE,
            "frequency_hz": self.shape in (Shape.SINE, Shape.SQUARE, Shape.CHIRP),
            "end_frequency_hz": self.shape is Shape.CHIRP,
        }
        for name, is_needed in needed.items():
            if getattr(self, name) is not None:
                require_number(getattr(self, name), f"The {name} of {self}", above=0)
            elif is_needed:
                raise InputError(f"The {name} of {self} is missing.")
        self._check_samples()

    def __str__(self) -> str:
        return f"the {self.shape} force at {self.node!r}"

    def _check_samples(self) -> None:
        for name in ("times", "values"):
            samples = as_tuple(getattr(self, name), f"The {name} of {self}")
            for sample in samples:
                require_number(sample, f"Each of the {name} of {self}")
            object.__setattr__(self, name, tuple(map(float, samples)))
        if self.shape is not Shape.SAMPLED:
            return
        if len(self.times) < 2 or len(self.times) != len(self.values):
            raise InputError(
                f"There are {len(self.times)} times and {len(self.values)} values for {self}.",
                remedy="Give two or more times, and a value for each.",
            )
        if (np.diff(self.times) <= 0).any():
            raise InputError(f"The times of {self} must increase.")

    def at(self, times: Floats, end: float) -> Floats:
        """The waveform at these times, in a record that stops at `end`."""
        since = times - self.onset
        span = self.duration or end - self.onset
        # Times are rounded, so a sample that is meant to be on an edge may be just short of it.
        nudged = since + 1e-15 * end
        acting = nudged >= 0
        if self.duration is not None and self.shape is not Shape.RAMP:
            acting &= nudged < self.duration
        unit = self._unit(nudged if self.shape is Shape.SQUARE else since, span)
        return np.where(acting, self.amplitude * unit, 0.0)

    def _unit(self, since: Floats, span: float) -> Floats:
        cycles = (self.frequency_hz or 0.0) * since
        match self.shape:
            case Shape.SINE:
                return np.sin(2 * np.pi * cycles)
            case Shape.STEP:
                return np.ones_like(since)
            case Shape.RAMP:
                return np.minimum(since / span, 1.0)
            case Shape.PULSE:
                return np.sin(np.pi * since / span) ** 2
            case Shape.CHIRP:
                sweep = (self.end_frequency_hz or 0.0) * since - cycles
                return np.sin(2 * np.pi * (cycles + sweep * since / (2 * span)))
            case Shape.SQUARE:
                return np.where(cycles % 1 < 0.5, 1.0, -1.0)
            case Shape.SAMPLED:
                return np.interp(since, self.times, self.values, left=0.0, right=0.0)


def sampled_forces(waveforms: Record) -> tuple[Force, ...]:
    """One force for each channel of an uploaded file, bridging its gaps."""
    return tuple(
        Force(
            channel.node,
            Shape.SAMPLED,
            times=tuple(waveforms.times[np.isfinite(column)]),
            values=tuple(column[np.isfinite(column)]),
        )
        for channel, column in zip(waveforms.channels, waveforms.values.T, strict=True)
    )
