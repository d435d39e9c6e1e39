"""The waveform of a located source over one block, and those of its rivals."""

from dataclasses import dataclass, replace

import numpy as np

from solver.arrays import Complexes, Floats, Ints
from solver.identification.likelihood.hypothesis import SourceHypothesis
from solver.identification.waveforms.character import first_edge, rise
from solver.identification.waveforms.deconvolution import Deconvolution, Waveform, WaveformPrior


@dataclass(frozen=True, eq=False)
class Rival:
    waveform: Floats
    change: (
        Complexes  # (K, D): its effect less the winner's, as far as no end state makes up for it
    )


def reconstruct(hypothesis: SourceHypothesis, slot: int) -> Waveform:
    """Held at zero through the healthy period, and then until the onset that suits the data."""
    signals = hypothesis.problem.signals
    times = signals.times[hypothesis.problem.spectra.period]
    earliest = signals.times[signals.healthy_samples - 1] if signals.healthy_samples else -np.inf
    solver = Deconvolution(hypothesis.without(slot).whitening, hypothesis.places[slot])
    prior = solver.first_prior(hypothesis.deviations[:, slot] ** 2)
    first = solver.solve(solver.sinusoids(max(earliest, times[0])), prior)
    rising = rise(first.values, first.deviation)
    if earliest < times[0] or not rising:
        return first
    leaves, clear = rising
    gradual = leaves - (clear - leaves) // 2 - 1
    # A step's constant part is in no bin, so it shows only once its edge is in the right place.
    stepping = replace(first.prior, level=float(np.ptp(first.values)))
    trials = ((gradual, first.prior), (first_edge(first.values), stepping))
    starts = times[np.clip([sample for sample, _ in trials], 0, len(times) - len(times) // 20)]
    # Learning again would bend the spectrum to make up for any error in the onset.
    waveforms = [
        solver.solve(solver.sinusoids(max(start, first.start)), prior, rounds=0)
        for start, (_, prior) in zip(starts, trials, strict=True)
    ]
    return max(waveforms, key=lambda waveform: waveform.evidence)


def rivals(hypothesis: SourceHypothesis, slot: int, places: Ints, winner: Waveform) -> list[Rival]:
    """Each place's best waveform, with the winner's prior on the effect. The winner comes first."""
    problem, others = hypothesis.problem, hypothesis.without(slot).whitening
    solvers = [Deconvolution(others, place) for place in places]
    prior, bins_hz = winner.prior, problem.spectra.frequencies_hz
    waveforms: list[Floats] = []
    fits: list[Complexes] = []
    for place, solver in zip(places, solvers, strict=True):
        ratio = solvers[0].gains / (solver.gains + 1e-150)
        louder = np.interp(prior.frequencies_hz, bins_hz, ratio)
        scaled = WaveformPrior(prior.frequencies_hz, prior.density * louder, prior.level)
        waveform = solver.solve(winner.sinusoids, scaled, rounds=0) if fits else winner
        effect = problem.responses.columns[:, :, place] * waveform.forces[:, None]
        end_state, _ = others.without_ends(problem.data - effect)
        waveforms.append(waveform.values)
        fits.append(effect + problem.ends @ end_state)
    return [Rival(values, fit - fits[0]) for values, fit in zip(waveforms, fits, strict=True)]
