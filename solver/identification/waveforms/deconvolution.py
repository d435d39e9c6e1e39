"""One source's waveform and its uncertainty, given its place.

The prior is a stationary Gaussian process that is switched on at a given time. Its spectrum is
learnt by marginal likelihood, so a sinusoid stays sharp, a pulse stays broad, and noise stays out.
"""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
from scipy.linalg import LinAlgError, blas, cho_solve, cholesky, lapack

from solver.arrays import Complexes, Floats, Ints
from solver.identification.likelihood.whitening import Whitening, as_real
from solver.identification.waveforms.sinusoids import Sinusoids

LEARNING_ROUNDS = 4
# Neighbouring frequencies share their evidence with these weights.
SHARING = np.array([1.0, 2, 3, 4, 3, 2, 1])
# A sinusoid whose prior lies this far under the noise is left out.
NEGLIGIBLE = 1e-2
# A frequency must use this much freedom to hold its power, which starves fits to noise.
UPKEEP = 0.15
# Chance lifts some bin this far above the log of their number once in 3,000 records.
SURE_MARGIN = 8.0


@dataclass(frozen=True, eq=False)
class WaveformPrior:
    """The power of the waveform per hertz."""

    frequencies_hz: Floats
    density: Floats
    level: float = 0.0  # the likely size of a constant part, beyond what `density` gives

    def at(self, frequencies_hz: Floats) -> Floats:
        return np.interp(frequencies_hz, self.frequencies_hz, self.density)


@dataclass(frozen=True, eq=False)
class Waveform:
    """A sum of some of the sinusoids, whose coefficients have a normal posterior."""

    sinusoids: Sinusoids
    kept: Ints
    spread: Floats  # of each kept coefficient, a priori
    standard: Floats  # their posterior mean, over that spread
    factor: Floats  # Cholesky's, of their posterior precision on the same scale
    prior: WaveformPrior
    evidence: float  # the log marginal likelihood, up to a constant

    @property
    def start(self) -> float:
        """s; it is held at zero until then."""
        return self.sinusoids.start

    @cached_property
    def values(self) -> Floats:
        """(T,), over the window."""
        return self._padded(self._coefficients @ self.sinusoids.samples)

    @cached_property
    def deviation(self) -> Floats:
        """(T,)."""
        shapes = self.sinusoids.samples[self.kept] * self.spread[:, None]
        parts = blas.dtrmm(1.0, _inverse(self.factor), shapes.T, side=1, lower=1, trans_a=1)
        return self._padded(np.sqrt(np.einsum("tm,tm->t", parts, parts)))

    @property
    def forces(self) -> Complexes:
        """(K,), its Fourier coefficients."""
        return self.sinusoids.terms @ self._coefficients

    @property
    def _coefficients(self) -> Floats:
        count = 2 * len(self.sinusoids.frequencies_hz)
        return np.bincount(self.kept, self.spread * self.standard, count).astype(float)

    def _padded(self, series: Floats) -> Floats:
        return np.pad(series, (self.sinusoids.first_sample, 0))


class Deconvolution:
    """The data's pull on one place's force, with the noise and the other sources integrated out."""

    def __init__(self, others: Whitening, place: int) -> None:
        spectra = others.problem.spectra
        self._times, self._bins = spectra.signals.times[spectra.period], spectra.harmonics
        self._duration = float(self._times[-1] - self._times[0])
        column = np.matvec(others.whitener, others.problem.responses.columns[:, :, place])
        self.gains = (abs(column) ** 2).sum(axis=1)
        self._pull = 2 * as_real(np.einsum("kc,kc->k", column.conj(), others.residual))
        overlap = 2 * as_real((column.conj()[:, None] @ others.ends)[:, 0])
        self._taken_by_ends = others.standardised(overlap)

    def first_prior(self, powers: Floats) -> WaveformPrior:
        """From the force's power in each bin, with room for more."""
        strength, duration = powers * self.gains, self._duration
        # Where the network hardly responds, a chance bin would be read as an enormous force. So
        # only the sure bins count, each with the tail that a sudden start gives it.
        sure = (strength > np.log(len(strength)) + SURE_MARGIN) | (strength == strength.max())
        tails = (powers[sure] / (1 + abs(self._bins[:, None] - self._bins[sure])) ** 2).max(axis=1)
        ceiling = (_shared(strength) + 1) / (self.gains + 1e-150)
        return WaveformPrior(self._bins / duration, 4 * duration * np.minimum(tails, ceiling))

    def sinusoids(self, start: float) -> Sinusoids:
        return Sinusoids(self._times, self._bins, start)

    def solve(
        self, sinusoids: Sinusoids, prior: WaveformPrior, rounds: int = LEARNING_ROUNDS
    ) -> Waveform:
        """The waveform that is made of these, after so many rounds of learning its spectrum."""
        frequencies, spacing = sinusoids.frequencies_hz, sinusoids.spacing_hz
        variances = prior.at(frequencies) * spacing
        variances[0] += prior.level**2
        rows, gains = as_real(sinusoids.terms), 2 * np.tile(self.gains, 2)
        pull, scale = self._pull @ rows, np.einsum("k,km,km->m", gains, rows, rows)

        for remaining in reversed(range(rounds + 1)):
            spread = np.sqrt(np.tile(variances, 2))
            kept = np.flatnonzero(spread**2 * scale >= min(NEGLIGIBLE, (spread**2 * scale).max()))
            spread = spread[kept]
            scaled = rows.take(kept, axis=1) * spread
            taken, weighted = self._taken_by_ends @ scaled, np.sqrt(gains)[:, None] * scaled
            factor = _posterior_factor(
                weighted.T @ weighted - taken.T @ taken, scale[kept] * spread**2
            )
            standard = cho_solve((factor, True), spread * pull[kept], check_finite=False)
            if remaining:
                variances = variances * _update(kept, standard, _inverse(factor), len(frequencies))

        density = variances / spacing if rounds else prior.at(frequencies)
        return Waveform(
            sinusoids,
            kept,
            spread,
            standard,
            factor,
            prior=replace(prior, frequencies_hz=frequencies, density=density),
            evidence=float(standard @ (spread * pull[kept]) / 2 - np.log(np.diag(factor)).sum()),
        )


def _posterior_factor(precision: Floats, scale: Floats) -> Floats:
    """For coefficients that are standard normal a priori, and this precision from the data."""
    # On clean data the precision is a small difference of huge terms; rounding must not flip it.
    for rounding in 10.0 ** np.arange(-13, 1):
        try:
            return cholesky(precision + np.diag(1 + rounding * scale), lower=True)
        except LinAlgError:
            continue
    raise LinAlgError("The waveform's precision is not positive.")


def _inverse(factor: Floats) -> Floats:
    return np.asarray(lapack.dtrtri(factor, lower=1)[0])


def _update(kept: Ints, standard: Floats, root: Floats, count: int) -> Floats:
    """MacKay's rule: the power found at each frequency over the freedom used there."""
    found = np.bincount(kept % count, standard**2, count).astype(float)
    used = np.bincount(kept % count, np.maximum(1 - (root**2).sum(axis=0), 0), count).astype(float)
    return np.clip(_shared(found) / (_shared(used) + UPKEEP), 1e-2, 1e3)


def _shared(values: Floats) -> Floats:
    reach = len(SHARING) // 2
    return np.convolve(np.pad(values, reach, mode="symmetric"), SHARING / SHARING.sum(), "valid")
