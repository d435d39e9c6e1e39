"""Whether a source is real, or only noise or an echo of the model's errors."""

import numpy as np

from solver.arrays import Complexes, Floats
from solver.identification.explanation import Explanation
from solver.identification.floating import without_common_motion
from solver.identification.noise import Noise
from solver.identification.powers import energy_along
from solver.identification.problem import Problem
from solver.identification.ringdown import echo_energy
from solver.identification.whitened import unit
from solver.record import Quantity

# The prior for a source's spectrum: the share of the bins that it fills (besides a line) …
OCCUPIED_SHARES = (0.05, 0.5)
# … and its power over the noise in each of them.
TRIAL_STRENGTHS = (3.0, 30.0, 1e3, 1e6)
# Habits count where ambient forcing is this share of the noise, or one channel's.
AMBIENT_SHARE = 0.1
# A source counts in a bin only if it is this large beside the others' effect, in energy …
SHARE_OF_OTHERS = 0.1
# … or beside all that is left unexplained there.
TIMES_THE_MISFIT = 10.0
# Below this bin, the harmonics of a line lie too close to be told from anything else.
LOWEST_FUNDAMENTAL = 10
RINGING = 5.0  # the healthy period's energy over the noise's


def significance(explanation: Explanation, slot: int) -> float:
    """The log Bayes factor of one source, judged with every doubt against it."""
    problem, effects = explanation.problem, explanation.effects
    own, everyone = effects[:, :, slot], effects.sum(axis=2)
    misfit = problem.energy(explanation.forced - everyone)
    # A ringdown at the start is a large motion too, and the model's errors echo it likewise.
    rings = problem.healthy_energy > RINGING * problem.expected_energy(explanation.noise.covariance)
    others = problem.energy(everyone - own) + rings * problem.healthy_energy
    stands_out = problem.energy(own) >= np.minimum(
        SHARE_OF_OTHERS * others, TIMES_THE_MISFIT * misfit
    )

    noise = explanation.noise.doubting_all_but(slot)
    covariance = noise.covariance + explanation.dropping(slot).source_covariance
    covariance += noise.detuned_ambient
    whitener = np.linalg.inv(np.linalg.cholesky(covariance))
    column = whitener @ explanation.columns[:, :, slot, None]
    residual = np.matvec(whitener, explanation.forced)
    energy = novel_energy(noise, whitener, column, residual)
    echo = rings * echo_energy(explanation.noise, np.vecdot(unit(column)[:, :, 0], residual))
    energy /= np.maximum(echo, 1)[:, None]
    return float(log_evidence(np.where(stands_out[:, None], energy, 0))[0])


def is_side_effect(explanation: Explanation, slot: int, is_sharp: bool) -> bool:
    """Whether a source is lost in what the model misses, or is a harmonic of a larger one.

    Nonlinearity acts all over the network, so it is no excuse for a source that `is_sharp`.
    """
    energies, bins = explanation.energies, explanation.problem.bins
    own = energies[slot]
    for other in energies[energies.sum(axis=1) > own.sum()]:
        nonlinear = 0 if is_sharp else _nonlinear_share(explanation.problem) * other.sum()
        if own.sum() < max(explanation.missed, nonlinear):
            return True
        peak = abs(bins - bins[other.argmax()]) <= 1
        line = np.average(bins[peak], weights=other[peak])
        if line < LOWEST_FUNDAMENTAL or other[peak].sum() < other.sum() / 2:
            continue
        order = np.round(bins / line)
        harmonics = (order != 1) & (abs(bins - order * line) <= 2 + order / 4)
        if own[harmonics].sum() > own.sum() / 2 and own.sum() < SHARE_OF_OTHERS * other.sum():
            return True
    return False


def _nonlinear_share(problem: Problem) -> float:
    """Power goes with the sine of an angle, so the relative error is about the swing, in rad."""
    angles = [problem.model.quantity_of(c) is Quantity.ANGLE for c in problem.window.channels]
    relative = without_common_motion(problem.window.values, problem.floating)[:, angles]
    return min(float(np.ptp(relative, axis=0).max(initial=0)) ** 2, SHARE_OF_OTHERS)


def novel_energy(
    noise: Noise, whitener: Complexes, columns: Complexes, residual: Complexes
) -> Floats:
    """(K, columns): the energy along each column, discounted by its usual, healthy energy.

    One load may always be noisier than the rest, and a local mode may always ring.
    """
    history = whitener @ noise.problem.history
    usual = (abs(history.conj().mT @ unit(columns)) ** 2).mean(axis=1)
    # A ringdown in the healthy period is large along every column, and is no habit.
    channels = residual.shape[1]
    elsewhere = (abs(history) ** 2).sum(axis=1).mean(axis=1)[:, None] - usual
    usual *= channels / np.maximum(elsewhere, channels)
    ambient = np.einsum("kcd,kcd->k", whitener @ noise.ambient, whitener.conj()).real
    usual *= (noise.outliers * ambient > min(AMBIENT_SHARE * channels, 1.0))[:, None]
    return energy_along(columns, residual) / np.maximum(usual, 1)


def log_evidence(energies: Floats) -> Floats:
    """For each column of energies (K, columns): a source against none, whatever its spectrum."""
    gains = [energies * power / (1 + power) - np.log1p(power) for power in TRIAL_STRENGTHS]
    per_bin = _log_mean_exp(np.array(gains))
    spread = [
        np.logaddexp(np.log1p(-share), np.log(share) + per_bin).sum(axis=0)
        for share in OCCUPIED_SHARES
    ]
    # A line falls in one bin, or between two.
    line = _log_mean_exp(np.concatenate([per_bin, per_bin[1:] + per_bin[:-1]]))
    return _log_mean_exp(np.array([line, *spread]))


def _log_mean_exp(values: Floats) -> Floats:
    top = values.max(axis=0)
    return top + np.log(np.exp(values - top).mean(axis=0))
