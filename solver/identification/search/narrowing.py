"""Posing the problem of location at a bounded cost, by a cheap first look where it is large."""

import numpy as np
from scipy.sparse.csgraph import dijkstra

from solver.arrays import Floats, Ints
from solver.dynamics.model import Model
from solver.dynamics.response import responses
from solver.identification.likelihood.columns import squared_lengths
from solver.identification.likelihood.end_states import dynamic_rows, is_small
from solver.identification.likelihood.problem import FitProblem
from solver.identification.preparation.selection import in_turn
from solver.identification.preparation.signals import FitSignals
from solver.identification.preparation.spectra import FitSpectra
from solver.identification.preparation.transforms import location_spectra

# In multiplications, roughly, for one pass over all bins.
WORK = 1e8
FEWEST_BINS, MOST_TAPERED_BINS, MOST_BINS = 28, 64, 160
# Up to these sizes nothing is left out.
MOST_PLACES, MOST_CHANNELS = 1500, 60
NARROWED_PLACES = 400
FIRST_LOOK_BINS = 8
# A column's part across the data is estimated from this many random directions, to about 30%.
PROBES = 11


def tapered_problem(model: Model, signals: FitSignals, alarm: int | None) -> FitProblem:
    inputs = np.arange(model.inputs.shape[1])
    # Lines alone are so few bins that each can afford more.
    most = MOST_CHANNELS * (2 if signals.lines_only else 1)
    if len(inputs) > MOST_PLACES or len(signals.channels) > most:
        spectra = location_spectra(signals, alarm, model.valid_below_hz, FIRST_LOOK_BINS)
        scores = _first_look(model, spectra)
        # The sum finds a broad source, and each bin by itself finds a second one at its own line.
        clearest = scores[np.argsort(-scores.max(axis=1))[: FIRST_LOOK_BINS // 2]]
        rankings = [np.argsort(-score) for score in (scores.sum(axis=0), *clearest)]
        if len(inputs) > MOST_PLACES:
            proven = np.flatnonzero(np.isin(model.input_nodes, model.proven_nodes))
            inputs = np.union1d(in_turn(rankings)[:NARROWED_PLACES], proven)
        if len(signals.channels) > most:
            signals = signals.of_channels(
                np.sort(_telling_channels(model, spectra, rankings)[:most])
            )
    count = _affordable_bins(model, len(signals.channels), 0, MOST_TAPERED_BINS)
    return FitProblem.pose(
        model, location_spectra(signals, alarm, model.valid_below_hz, count), inputs
    )


def exact_problem(tapered: FitProblem, alarm: int | None) -> FitProblem | None:
    """The same with no taper, for a small plain network, whose model may well be exact.

    That of a grid or a water network never is, and gains more from a window that decays.
    """
    model, signals = tapered.model, tapered.signals
    if model.network.physics or not is_small(model):
        return None
    count = _affordable_bins(model, len(signals.channels), len(dynamic_rows(model)), MOST_BINS)
    spectra = location_spectra(signals, alarm, model.valid_below_hz, count, as_series=True)
    return FitProblem.pose(model, spectra, tapered.responses.inputs)


def _affordable_bins(model: Model, channels: int, end_states: int, most: int) -> int:
    per_bin = channels * (50 * model.size + end_states**2 + 10 * channels**2)
    return int(np.clip(WORK / per_bin, FEWEST_BINS + 2 * end_states / channels, most))


def _first_look(model: Model, spectra: FitSpectra) -> Floats:
    """(K, P): −log of the share of each bin's data that each input's column leaves over."""
    signals = spectra.signals
    count = spectra.values.shape[1]
    probes = min(PROBES, count - 1)
    random = np.random.default_rng(0).standard_normal((count, 2 * probes)).view(complex)
    standard = spectra.values @ signals.standardiser / np.sqrt(spectra.exposure)[:, None]
    frames = np.linalg.qr([np.c_[data, random] for data in standard]).Q
    parts = np.array([frames.real, -frames.imag]).mT.reshape(-1, count)
    real, imaginary = (parts @ signals.standardiser.T @ signals.basis).reshape(
        2, len(frames), probes + 1, -1
    )
    mixes = real + 1j * imaginary
    columns = responses(model, model.readout(signals.channels), spectra.s, model.inputs, mixes)
    along = abs(columns[:, 0]) ** 2
    columns[:, 0] = 0
    across = squared_lengths(columns) * (count - 1) / max(probes, 1)
    energy = (abs(standard) ** 2).sum(axis=1, keepdims=True)
    return -np.log1p(-along / (along + across + 1e-300) * energy / (energy + count))


def _telling_channels(model: Model, spectra: FitSpectra, rankings: list[Ints]) -> Ints:
    """In turn: the channels that move most beyond their noise, and those nearest to the leaders."""
    network, signals = model.network, spectra.signals
    lengths = abs(network.adjacency)
    lengths.data = 1 / (lengths.data + 1e-150)
    sensors = network.indices([channel.node for channel in signals.channels])
    power = abs(spectra.values @ signals.contrasts * signals.scales) ** 2
    power /= signals.sensor_variance * spectra.exposure[:, None]
    shares = (power / (power.sum(axis=1, keepdims=True) + 10 * power.shape[1])).sum(axis=0)
    loudest = np.argsort(-shares)
    nearest = [
        np.argsort(dijkstra(lengths, indices=model.input_nodes[r[:3]], min_only=True)[sensors])
        for r in rankings
    ]
    return in_turn([loudest, in_turn(nearest)])
