"""Trying every place for one source, with the others left where they are."""

from dataclasses import dataclass, replace

import numpy as np

from solver.arrays import Complexes, Floats, Ints
from solver.identification.likelihood.columns import unit
from solver.identification.likelihood.hypothesis import SourceHypothesis
from solver.identification.likelihood.noise import Noise
from solver.identification.likelihood.spike_and_slab import log_evidence, strengths

SHORTLIST = 24
COHERENT_OCTAVES = 0.5


@dataclass(frozen=True, eq=False)
class Scan:
    gains: Floats  # (places,), in log likelihood: exact on the shortlist, screened elsewhere
    shortlist: Ints  # best first
    residuals: Complexes  # (shortlist, K·D), whitened

    @property
    def best(self) -> int:
        return int(self.shortlist[0])


def newcomer(hypothesis: SourceHypothesis) -> int:
    """The likeliest place for one more source."""
    fit, problem = hypothesis.whitening, hypothesis.problem
    if problem.ends.size:
        energies = fit.surprise(fit.whitener @ problem.responses.columns)
    else:
        energies = fit.energies(fit.residual, np.arange(len(problem.data)))
    evidence = log_evidence(energies, problem.spectra.redundancy)
    evidence += problem.model.log_prior[problem.responses.inputs]
    evidence[list(hypothesis.places)] = -np.inf
    return int(evidence.argmax())


def scan(hypothesis: SourceHypothesis, slot: int) -> Scan:
    problem = hypothesis.problem
    others = (
        replace(hypothesis, noise=_counted_once(hypothesis.noise), powers=None)
        .without(slot)
        .whitening
    )
    forced, leader = np.matvec(others.whitener, hypothesis.forced), hypothesis.places[slot]
    own = unit(np.matvec(others.whitener, hypothesis.columns[:, :, slot]))
    strength = strengths(abs(np.vecdot(own, forced)) ** 2, np.ones(len(own)))
    acting = np.flatnonzero(strength)
    screen = (strength / (1 + strength))[acting] @ others.energies(forced, acting)
    screen[list(hypothesis.without(slot).places)] = -np.inf

    shortlist = np.union1d(np.argsort(-screen)[:SHORTLIST], [leader])
    shortlist = shortlist[np.isfinite(screen[shortlist])]
    columns = others.whitener @ problem.responses.columns[:, :, shortlist]
    trials = [others.gain(column, strength) for column in np.moveaxis(columns, 2, 0)]
    exact = np.array([gain for gain, _ in trials])
    # The screen holds the end states fixed, so it overstates how far the rest lag behind.
    lags = screen.max() - screen
    gains = exact.max() - lags * np.clip(np.ptp(exact) / (lags[shortlist].max() + 1e-300), 1e-9, 1)
    gains[shortlist] = exact
    order = np.argsort(-exact - problem.model.log_prior[problem.responses.inputs[shortlist]])
    return Scan(gains, shortlist[order], np.array([trials[rank][1].ravel() for rank in order]))


def _counted_once(noise: Noise) -> Noise:
    """Inflated by the design effect (Kish 1965), so that no error counts as fresh evidence twice.

    The bins of a taper share their noise, and a wrong parameter repeats itself in nearby bins.
    """
    spectra = noise.problem.spectra
    weight = noise.error_freedom + 1e-150
    octaves = np.log2(abs(spectra.s))
    near = abs(octaves[:, None] - octaves) <= COHERENT_OCTAVES
    repeats = (near * np.minimum(weight / weight[:, None], 1)).sum(axis=1)
    inflation = np.maximum(repeats / spectra.redundancy, 1)[:, None, None]
    return replace(noise, errors=noise.errors * inflation, tails=noise.tails * spectra.redundancy)
