"""The estimation problem, one equation per frequency bin k:

    Y_k = H_k U_k + A_k z + noise_k

U holds the sources' unknown waveforms. z is the state at the window's start less that at its end,
so the initial state needs no healthy period and the transform needs no taper.
"""

from collections.abc import Sequence
from dataclasses import dataclass, field
from functools import cached_property

import numpy as np

from solver.arrays import Complexes, Floats, Ints
from solver.dynamics.model import Model
from solver.identification.end_states import free_motions
from solver.identification.floating import floating_sets, without_common_motion
from solver.identification.responses import Responses
from solver.identification.window import Window

# No bin is trusted beyond this share of its size.
FINEST_AGREEMENT = 1e-5


@dataclass(frozen=True, eq=False)
class Problem:
    window: Window
    bins: Ints
    responses: Responses
    suspects: tuple[int, ...] = ()  # places that are likely to hold a source
    _strays: dict[int, Complexes] = field(default_factory=dict)

    @classmethod
    def pose(
        cls, model: Model, window: Window, bins: Ints, inputs: Ints, suspects: Sequence[int] = ()
    ) -> "Problem":
        """`inputs` are in order, and `suspects` are among them."""
        responses = Responses(model, window.channels, bins / window.duration, inputs)
        return cls(window, bins, responses, tuple(inputs.searchsorted(suspects).tolist()))

    @property
    def model(self) -> Model:
        return self.responses.model

    @property
    def frequencies_hz(self) -> Floats:
        return self.bins / self.window.duration

    @cached_property
    def data(self) -> Complexes:
        """Y, (K, C)."""
        return self.window.spectrum[self.bins]

    @cached_property
    def ends(self) -> Complexes:
        """A, (K, C, R), scaled so that z is at most a standard normal."""
        return free_motions(self.responses, self.window, self.bins, self.suspects)

    @cached_property
    def floating(self) -> Floats:
        return floating_sets(self.model, self.window.channels)

    @property
    def most_sources(self) -> int:
        """k sources need k + 1 channels, and a floating reference uses up one."""
        return len(self.window.channels) - self.floating.shape[1] - 1

    def energy(self, spectrum: Complexes, sets: Floats | None = None) -> Floats:
        """Of readings (K, C), per bin: in units of the sensors' noise, with no common motion.

        `sets` are the channels whose common motion is left out: by default, those that float.
        """
        relative = without_common_motion(spectrum, self.floating if sets is None else sets)
        return (abs(relative) ** 2 / self.window.sensor_noise).sum(axis=1)

    def expected_energy(self, covariance: Complexes, sets: Floats | None = None) -> Floats:
        """The mean of `energy` for noise of this covariance (K, C, C)."""
        sets = self.floating if sets is None else sets
        relative = without_common_motion(without_common_motion(covariance, sets).mT, sets)
        return np.einsum("kcc->kc", relative).real @ (1 / self.window.sensor_noise)

    def strays(self, place: int) -> Complexes:
        """(kinds, K, C, C): from errors of 100% in the parts and the gains, under a unit force.

        The share along the place's own column is taken out. It only rescales the waveform, and
        left in, it would let the noise stand in for the source.
        """
        if place not in self._strays:
            column = self.responses.columns[:, :, place]
            relative = without_common_motion(column, self.floating)
            gauge = without_common_motion(relative / self.window.sensor_noise, self.floating)
            gauge /= np.vecdot(gauge, column).real[:, None] + 1e-300
            across = np.eye(column.shape[1]) - column[:, :, None] * gauge.conj()[:, None]
            gains = abs(relative[None, :, :, None]) ** 2 * np.eye(column.shape[1])
            errors = np.concatenate([self.responses.strays(place), gains])
            self._strays[place] = across @ errors @ across.conj().mT
        return self._strays[place]

    @cached_property
    def history(self) -> Complexes:
        """(K, C, looks): the healthy period at these frequencies."""
        return self.window.healthy_looks(self.bins)

    @cached_property
    def healthy_energy(self) -> Floats:
        return self.expected_energy(self.habits)

    @cached_property
    def habits(self) -> Complexes:
        """(K, C, C): the healthy period's covariance, which holds modes that the model lacks."""
        return self.history @ self.history.conj().mT / self.history.shape[2]

    @cached_property
    def known_noise(self) -> Complexes:
        """(K, C, C): the sensors' white noise, and the floating common motion."""
        power = abs(self.data) ** 2
        white = self.window.sensor_noise + FINEST_AGREEMENT**2 * power
        drift = 1e3 * (power + white) @ self.floating / np.maximum(self.floating.sum(axis=0), 1)
        common = (self.floating * drift[:, None]) @ self.floating.T
        return (white[:, :, None] * np.eye(power.shape[1]) + common).astype(complex)
