"""The waveforms of located sources over one window, and those of their rivals."""

from dataclasses import dataclass, replace

import numpy as np

from solver.arrays import Complexes, Floats, Ints
from solver.identification.character import first_edge, rise
from solver.identification.explanation import Explanation
from solver.identification.floating import without_common_motion
from solver.identification.problem import Problem
from solver.identification.selection import affordable_bins
from solver.identification.waveform import Deconvolution, Spectrum, Waveform
from solver.identification.whitened import unit
from solver.identification.window import Window

# A waveform needs every bin of its band, so a large problem makes do with fewer channels.
FEWEST_CHANNELS = 12
# The band may be cut where this share of a waveform's energy lies beyond.
NEGLIGIBLE_TAIL = 1e-3
AMPLE_BINS = 200  # it is not cut below this, where the work allows


@dataclass(frozen=True, eq=False)
class Rival:
    waveform: Floats
    change: Complexes  # (K, C): its fit less the winner's
    unexplained: float


def waveform_problem(located: Explanation, window: Window, inputs: Ints, lowest: int) -> Problem:
    """On a band without holes from the bin `lowest`, for these inputs alone."""
    model = located.problem.model
    needed = int(np.ceil(_top_frequency(located) * window.duration))
    band = window.band(model.valid_below_hz)[: max(needed, AMPLE_BINS)]
    count = len(window.channels)
    while count > FEWEST_CHANNELS and affordable_bins(model, count) < len(band):
        count = max(int(0.8 * count), FEWEST_CHANNELS)
    if count < len(window.channels):
        window = window.of_channels(np.sort(_most_telling(located, window)[:count]))
    band = band[: max(affordable_bins(model, count), needed)]
    sources = np.intersect1d(located.problem.responses.inputs[list(located.places)], inputs)
    return Problem.pose(
        model, window, band[band >= min(lowest, band[-2])], inputs, sources.tolist()
    )


def reconstruct(explanation: Explanation, slot: int, earliest: float) -> Waveform:
    """Held at zero until `earliest`, and then until the onset that suits the data best."""
    times = explanation.problem.window.times
    solver = Deconvolution(explanation.dropping(slot).whitened, explanation.places[slot])
    first = solver.solve(
        max(earliest, times[0]), solver.first_spectrum(explanation.powers[:, slot])
    )
    rising = rise(first.values, first.deviation)
    if earliest < times[0] or not rising:
        return first
    leaves, clear = rising
    gradual = leaves - (clear - leaves) // 2 - 1
    # A step's constant part is in no bin, so it shows only once its edge is in the right place.
    stepping = replace(first.spectrum, level=float(np.ptp(first.values)))
    trials = ((gradual, first.spectrum), (first_edge(first.values), stepping))
    starts = times[np.clip([sample for sample, _ in trials], 0, len(times) - len(times) // 20)]
    # Learning again would bend the spectrum to make up for any error in the onset.
    waveforms = [
        solver.solve(max(start, first.start), prior, rounds=0)
        for start, (_, prior) in zip(starts, trials, strict=True)
    ]
    return max(waveforms, key=lambda waveform: waveform.evidence)


def rivals(explanation: Explanation, slot: int, places: Ints, winner: Waveform) -> list[Rival]:
    """Each place's best waveform, with the winner's prior on the effect. The winner comes first."""
    problem, others = explanation.problem, explanation.dropping(slot).whitened
    solvers = [Deconvolution(others, place) for place in places]
    prior, bins_hz = winner.spectrum, problem.frequencies_hz
    total = problem.energy(explanation.forced).sum()
    fits: list[Complexes] = []
    results = []
    for place, solver in zip(places, solvers, strict=True):
        louder = np.interp(
            prior.frequencies_hz, bins_hz, solvers[0].gains / (solver.gains + 1e-150)
        )
        scaled = Spectrum(prior.frequencies_hz, prior.density * louder, prior.level)
        waveform = solver.solve(winner.start, scaled, rounds=0) if fits else winner
        effect = problem.responses.columns[:, :, place] * waveform.forces[:, None]
        _, residual = others.without_ends(problem.data - effect)
        left = np.matvec(explanation.noise.covariance, np.vecmat(residual, others.whitener).conj())
        fits.append(problem.data - left)
        share = min(float(problem.energy(left).sum() / total), 1.0)
        results.append(Rival(waveform.values, fits[-1] - fits[0], share))
    return results


def _most_telling(located: Explanation, window: Window) -> Ints:
    """The window's channels, those that hear some source best coming first."""
    heard = located.problem.window
    relative = without_common_motion(located.effects.mT, located.problem.floating)
    shares = unit((abs(relative) ** 2).sum(axis=0) / heard.sensor_noise).max(axis=0, initial=0)
    by_channel = dict(zip(heard.channels, shares, strict=True))
    return np.argsort([-by_channel.get(channel, -1.0) for channel in window.channels])


def _top_frequency(located: Explanation) -> float:
    problem = located.problem
    widths = np.gradient(problem.bins)[:, None] if len(problem.bins) > 1 else 1
    energy = np.cumsum(abs(located.forces) ** 2 * widths, axis=0)
    last = (energy >= (1 - NEGLIGIBLE_TAIL) * energy[-1]).argmax(axis=0).max(initial=0)
    return 1.25 * float(problem.bins[last]) / problem.window.duration
