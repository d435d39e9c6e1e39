"""A large problem, narrowed to the places and channels that matter by a cheap first look."""

import numpy as np

from solver.arrays import Floats, Ints
from solver.dynamics.model import Model
from solver.identification.floating import floating_sets, without_common_motion
from solver.identification.problem import Problem
from solver.identification.responses import Responses
from solver.identification.selection import affordable_bins, in_turn, telling_bins
from solver.identification.whitened import unit
from solver.identification.window import Window

# Up to these sizes nothing is left out.
MOST_WHOLE_PLACES, MOST_WHOLE_CHANNELS = 1200, 128
FIRST_LOOK_BINS = 6
NARROWED_CHANNELS, NARROWED_PLACES = 32, 400
LEADERS_PER_BIN = 3


def location_problem(model: Model, window: Window) -> Problem:
    band, inputs = window.band(model.valid_below_hz), np.arange(model.inputs.shape[1])
    if len(inputs) > MOST_WHOLE_PLACES or len(window.channels) > MOST_WHOLE_CHANNELS:
        kept, inputs = _first_look(model, window, band)
        window = window.of_channels(kept)
    bins = telling_bins(window, band, affordable_bins(model, len(window.channels)))
    return Problem.pose(model, window, bins, inputs)


def _first_look(model: Model, window: Window, band: Ints) -> tuple[Ints, Ints]:
    """Channels and inputs, by how well each input's column lines up with the data in a few bins."""
    bins = telling_bins(window, band, FIRST_LOOK_BINS)
    everywhere = np.arange(model.inputs.shape[1])
    floating, weights = floating_sets(model, window.channels), window.sensor_noise**-0.5
    scores, near = [], []
    for k in bins:
        responses = Responses(model, window.channels, np.array([k / window.duration]), everywhere)
        columns = without_common_motion(responses.columns[0].T, floating) * weights
        data = without_common_motion(window.spectrum[k], floating) * weights
        alignment = abs(unit(columns).conj() @ data) ** 2 / (np.vdot(data, data).real + len(data))
        scores.append(-np.log1p(-alignment))
        near.append(_closeness(abs(columns), np.argsort(-alignment)[:LEADERS_PER_BIN]))
    strongest = np.argsort(-np.max(scores, axis=1))
    places = in_turn([np.argsort(-np.sum(scores, 0)), *(np.argsort(-scores[k]) for k in strongest)])
    loudest = (window.tapered_power[band] / window.sensor_noise).T @ band**2
    channels = in_turn([np.argsort(-loudest), *(np.argsort(-near[k]) for k in strongest)])
    return np.sort(channels[:NARROWED_CHANNELS]), np.sort(places[:NARROWED_PLACES])


def _closeness(sizes: Floats, leaders: Ints) -> Floats:
    """(C,): how much more each channel hears the leaders than it hears a typical input."""
    return sizes[leaders].max(axis=0) / (sizes.mean(axis=0) + 1e-150)
