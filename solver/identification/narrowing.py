"""A large problem, narrowed to the places and channels that matter by a cheap first look."""

import numpy as np
from scipy.sparse.csgraph import dijkstra

from solver.arrays import Complexes, Floats, Ints
from solver.dynamics.model import Model
from solver.dynamics.response import factoriser_of
from solver.identification.floating import floating_sets, without_common_motion
from solver.identification.problem import Problem
from solver.identification.selection import affordable_bins, in_turn, telling_bins
from solver.identification.window import Window
from solver.parallel import each

# Up to these sizes nothing is left out.
MOST_WHOLE_PLACES, MOST_WHOLE_CHANNELS = 1200, 128
NARROWED_PLACES, NARROWED_CHANNELS = 400, 24
FIRST_LOOK_BINS = 10
# A column's part across the data is estimated from this many random directions, to about 30%.
PROBES = 11
LEADERS = 3


def location_problem(model: Model, window: Window, bins: Ints | None = None) -> Problem:
    band, inputs = window.band(model.valid_below_hz), np.arange(model.inputs.shape[1])
    suspects = []
    if len(inputs) > MOST_WHOLE_PLACES or len(window.channels) > MOST_WHOLE_CHANNELS:
        scores = _first_look(model, window, telling_bins(window, band, FIRST_LOOK_BINS))
        # The sum finds a broad source, and each bin by itself finds a second one at its own line.
        clearest = scores[np.argsort(-scores.max(axis=1))[: FIRST_LOOK_BINS // 2]]
        rankings = [np.argsort(-score) for score in (scores.sum(axis=0), *clearest)]
        inputs = np.sort(in_turn(rankings)[:NARROWED_PLACES])
        suspects = [int(rankings[0][0])]
        window = window.of_channels(_channels_near(model, window, band, rankings))
    if bins is None:
        bins = telling_bins(window, band, affordable_bins(model, len(window.channels)))
    return Problem.pose(model, window, bins, inputs, suspects)


def _first_look(model: Model, window: Window, bins: Ints) -> Floats:
    """(K, P): −log of the share of each bin's data that each input's column leaves over."""
    factorise, readout = factoriser_of(model), model.readout(window.channels)
    floating, weights = floating_sets(model, window.channels), window.sensor_noise**-0.5
    count = len(weights)
    probes = min(PROBES, count - 1)
    random = np.random.default_rng(0).standard_normal((count, 2 * probes)).view(complex)

    def look(k: int, spectrum: Complexes) -> Floats:
        s = 2j * np.pi * k / window.duration
        data = without_common_motion(spectrum, floating) * weights
        mixes = without_common_motion(
            np.linalg.qr(np.c_[data, random]).Q.conj().T * weights, floating
        )
        rows = (readout.level + s * readout.rate).T @ mixes.T
        power = abs(model.inputs.T @ factorise(s).solve(rows, transposed=True)) ** 2
        along, across = power[:, 0], power[:, 1:].sum(axis=1) * (count - 1) / max(probes, 1)
        energy = np.vdot(data, data).real
        return -np.log1p(-along / (along + across + 1e-300) * energy / (energy + count))

    return np.array(each(look, bins, window.inner_spectrum(bins), states=model.size))


def _channels_near(model: Model, window: Window, band: Ints, rankings: list[Ints]) -> Ints:
    """In turn: the channels with the most fast motion, and those nearest to the leaders."""
    network = model.network
    lengths = abs(network.adjacency)
    lengths.data = 1 / (lengths.data + 1e-150)
    sensors = network.indices([channel.node for channel in window.channels])
    fast = (window.tapered_power[band] / window.sensor_noise).T @ band**2
    nearest = [
        np.argsort(
            dijkstra(lengths, indices=model.input_nodes[r[:LEADERS]], min_only=True)[sensors]
        )
        for r in rankings
    ]
    return np.sort(in_turn([np.argsort(-fast), *nearest])[:NARROWED_CHANNELS])
