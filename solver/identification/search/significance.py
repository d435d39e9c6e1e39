"""Whether a source is real: it must do what neither the other sources nor any noise can imitate."""

from dataclasses import replace

import numpy as np

from solver.arrays import Complexes, Flags, Floats
from solver.equipment import PowerGrid
from solver.identification.likelihood.columns import unit
from solver.identification.likelihood.hypothesis import SourceHypothesis
from solver.identification.likelihood.noise import Noise
from solver.identification.likelihood.patterns import NOISE_MARGIN
from solver.identification.likelihood.spike_and_slab import log_evidence
from solver.identification.likelihood.whitening import Whitening
from solver.identification.preparation.spectra import HEALTHY_TAPERS, FitSpectra

# A false source takes up the largest part of the noise, whose level then looks this much too low.
BACKGROUND_SAFETY = 10.0
# The model's errors, besides, repeat in every bin and come mostly from a few parts.
ERROR_SAFETY = 100.0
# Relative errors that are allowed for in any model, in one of real equipment, and at the most.
LEAST_ERROR, LEAST_PHYSICAL_ERROR, MOST_ERROR = 0.001, 0.1, 0.35
HARMONIC_SHARE = 0.03  # of a line's power
LOUDEST_ECHO = 30.0  # times the noise


def significances(
    larger: SourceHypothesis, smaller: SourceHypothesis, error_safety: float
) -> Floats:
    """The log Bayes factor of each source of the larger hypothesis, beside its other sources.

    None exceeds that of the best new place beside the sources of the smaller, accepted one.
    """

    def evidence(slots: list[int], null: SourceHypothesis) -> float:
        noise = _cautious(larger.noise, null, smaller.noise, error_safety)
        if null.places:
            misfit = _misfit(larger, null) * error_safety / ERROR_SAFETY
            noise = replace(noise, distortion=misfit + larger.problem.spectra.distortion)
        fit = replace(null, noise=noise, powers=None).whitening
        columns = fit.whitener @ larger.columns[:, :, slots]
        energies = fit.surprise(columns) / _usual_energies(fit, unit(columns))
        return float(log_evidence(energies, larger.problem.spectra.redundancy).max())

    scores = np.array(
        [evidence([slot], larger.without(slot)) for slot in range(len(larger.places))]
    )
    if set(smaller.places) <= set(larger.places):
        return scores
    new = [slot for slot, place in enumerate(larger.places) if place not in smaller.places]
    return np.minimum(scores, evidence(new, smaller))


def novelty(hypothesis: SourceHypothesis, quiet: SourceHypothesis) -> float:
    """The log Bayes factor of its clearest source, against what the healthy period itself showed.

    With no alarm, a source may be a mode that the model lacks and that has always rung. The healthy
    covariance is left out of the noise here, since it would hide its own draws. They are few, so
    an energy over theirs has Fisher's F distribution, whose tail is `(1 + F/n)^−n`.
    """
    noise = _cautious(hypothesis.noise, quiet, quiet.noise, 1.0)
    fit = replace(quiet, noise=noise.without_healthy_covariance()).whitening
    columns = fit.whitener @ hypothesis.columns
    energies, usual = fit.surprise(columns), _usual_energies(fit, unit(columns))
    against_draws = HEALTHY_TAPERS * np.log1p(energies / usual / HEALTHY_TAPERS)
    energies = np.where(usual > NOISE_MARGIN, against_draws, energies / usual)
    return float(log_evidence(energies, hypothesis.problem.spectra.redundancy).max())


def _cautious(fitted: Noise, null: SourceHypothesis, before: Noise, error_safety: float) -> Noise:
    least = LEAST_PHYSICAL_ERROR if null.problem.model.network.physics else LEAST_ERROR
    errors = np.clip(error_safety * fitted.error_levels, least**2, MOST_ERROR**2)
    return replace(
        fitted.under(null.places, null.likely_powers if null.powers is None else null.powers),
        levels=np.clip(before.levels, fitted.levels, BACKGROUND_SAFETY * fitted.levels),
        error_levels=np.maximum(errors, min(error_safety, BACKGROUND_SAFETY) * fitted.error_levels),
    )


def _misfit(fitted: SourceHypothesis, null: SourceHypothesis) -> Floats:
    """(K,): the power that the model misses, or may miss unseen, and that may pass for a source."""
    problem, physics = fitted.problem, fitted.problem.model.network.physics
    left = (abs(fitted.forced - fitted.effects.sum(axis=0)) ** 2).sum(axis=1)
    usual = np.einsum("kdd->k", problem.white + fitted.noise.background).real
    missed = np.maximum(left - NOISE_MARGIN * usual, 0)
    everything, power = (abs(fitted.forced) ** 2).sum(axis=1) + usual, missed.copy()
    # Another kind of force at a source's own node is no further claim, and needs no such caution.
    is_claim = not set(problem.nodes[list(fitted.places)]) <= set(problem.nodes[list(null.places)])
    for effect in (abs(null.effects) ** 2).sum(axis=2) if physics else ():
        # The share that is missed where a source is loud is missed where the background hides it.
        weights = np.minimum(effect / everything, 1) ** 2 / everything
        share = is_claim * weights @ missed / (weights @ effect + 1e-300)
        power += np.clip(share, LEAST_PHYSICAL_ERROR**2, MOST_ERROR**2) * effect
        if isinstance(physics, PowerGrid):
            line = int(effect.argmax())
            power += HARMONIC_SHARE * effect[line] * _harmonics(problem.spectra, line)
    return power


def _harmonics(spectra: FitSpectra, line: int) -> Flags:
    """The bins at multiples of one, where those lie far enough apart to be told from the rest."""
    hertz = spectra.frequencies_hz
    order = np.round(hertz / hertz[line])
    reach = (2 + order / 2) * spectra.resolution_hz
    return (order > 1) & (abs(hertz - order * hertz[line]) < reach) & (reach < hertz[line] / 3)


def _usual_energies(fit: Whitening, directions: Complexes) -> Floats:
    """(K, P), at least 1: the energy along each direction in the healthy period, with no source.

    One load may always be noisier than the rest, and a wrong model echoes a ringdown as a force.
    End states explain the ringdown itself, so with them it counts only up to a limit.
    """
    draws = (fit.whitener @ fit.problem.spectra.healthy).conj().mT @ directions
    return np.clip((abs(draws) ** 2).mean(axis=1), 1, LOUDEST_ECHO if fit.ends.size else np.inf)
