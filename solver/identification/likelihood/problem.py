"""The estimation problem, one equation for each bin k:

    Y_k = H_k U_k + A_k z + noise_k

U holds the sources' unknown waveforms, and z the end states of a Fourier series, if there is one.
"""

from collections.abc import Sequence
from dataclasses import dataclass, field
from functools import cached_property

import numpy as np

from solver.arrays import Complexes, Floats, Ints
from solver.dynamics.model import Model
from solver.identification.likelihood.columns import squared_lengths, unit
from solver.identification.likelihood.end_states import free_motions, is_small
from solver.identification.likelihood.patterns import Patterns
from solver.identification.likelihood.responses import Responses
from solver.identification.likelihood.series_responses import SeriesResponses
from solver.identification.preparation.signals import FitSignals
from solver.identification.preparation.spectra import FitSpectra


@dataclass(frozen=True, eq=False)
class FitProblem:
    spectra: FitSpectra
    responses: Responses
    known_places: tuple[int, ...] = ()
    _errors: dict[int, Complexes] = field(default_factory=dict)

    @classmethod
    def pose(
        cls, model: Model, spectra: FitSpectra, inputs: Ints, sources: Sequence[int] = ()
    ) -> "FitProblem":
        """`inputs` are in order, and the `sources` that are already known are among them."""
        places = tuple(inputs.searchsorted(sources).tolist())
        arguments = model, spectra.signals, spectra.s, inputs
        if len(spectra.harmonics) and not is_small(model):
            return cls(spectra, SeriesResponses(*arguments, places), places)
        return cls(spectra, Responses(*arguments), places)

    @property
    def model(self) -> Model:
        return self.responses.model

    @cached_property
    def nodes(self) -> Ints:
        """Of each place."""
        return self.model.input_nodes[self.responses.inputs]

    @property
    def signals(self) -> FitSignals:
        return self.spectra.signals

    @property
    def data(self) -> Complexes:
        """Y, (K, D)."""
        return self.spectra.values

    @cached_property
    def patterns(self) -> Patterns:
        return Patterns.of(self.spectra)

    @cached_property
    def directions(self) -> Complexes:
        """H in the bins of `patterns`, with each column of length 1."""
        return unit(self.responses.columns[self.patterns.bins])

    @cached_property
    def loudness(self) -> Floats:
        """(K, places): the length of each column."""
        return np.sqrt(squared_lengths(self.responses.columns))

    @cached_property
    def ends(self) -> Complexes:
        """A, (K, D, R)."""
        return free_motions(self.responses, self.spectra, self.known_places)

    @cached_property
    def white(self) -> Floats:
        """(K, D, D): the covariance of the sensors' white noise."""
        return self.spectra.exposure[:, None, None] * self.signals.white

    @cached_property
    def background(self) -> Complexes:
        """(3, K, D, D): the shapes of the noise that is there with or without a source.

        They are ambient forcing through the model, the covariance of the healthy period, which
        holds modes that the model lacks, and sensor noise that is not white.
        """
        healthy = self.spectra.healthy
        ambient = self.spectra.exposure[:, None, None] * self.responses.ambient
        return np.array([ambient, healthy @ healthy.conj().mT / healthy.shape[2], self.white])

    def errors(self, place: int) -> Complexes:
        """(kinds, K, D, D): from errors of 100% in each kind of part.

        A wrong parameter acts as a stray force in proportion to the flow through its part, here
        under a unit force at a place. The share along the place's own column is taken out: it only
        rescales the waveform, and left in, it would let the noise stand in for the source.
        """
        if place not in self._errors:
            own = unit(self.responses.columns[:, :, place])
            errors = self.responses.strays(place)
            shared = np.matvec(errors, own)
            shared -= own * np.vecdot(own, shared)[:, :, None] / 2
            pair = np.stack(np.broadcast_arrays(own, shared), axis=3)
            errors -= pair @ pair[..., ::-1].conj().mT
            self._errors[place] = errors
        return self._errors[place]

    def energy(self, values: Complexes) -> Floats:
        """(K,): of readings (K, D), in units of the sensors' noise."""
        return (abs(values @ self.signals.standardiser) ** 2).sum(axis=1) / self.spectra.exposure

    def expected_energy(self, covariance: Complexes) -> Floats:
        """(K,): the mean of `energy` for noise of this covariance (K, D, D)."""
        precision = self.signals.standardiser @ self.signals.standardiser.T
        return np.einsum("...de,de->...", covariance.real, precision) / self.spectra.exposure
