"""What the fit does quickly, against the plain way of doing it."""

from itertools import combinations
from types import SimpleNamespace

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import sparse
from scipy.integrate import simpson

from solver import Channel, Quantity, Record
from solver.dynamics import build_model
from solver.dynamics.simulation import simulate
from solver.identification.likelihood import series_responses
from solver.identification.likelihood.columns import unit
from solver.identification.likelihood.patterns import Patterns
from solver.identification.likelihood.responses import Responses
from solver.identification.likelihood.series_responses import SeriesResponses
from solver.identification.preparation.signals import FitSignals
from solver.identification.waveforms.effects import effect_of
from solver.identification.waveforms.sinusoids import Sinusoids
from solver.identification.waveforms.tracing import Trace
from solver.identification.waveforms.trend import with_trends
from tests.solver.equipment import ring_grid
from tests.solver.graphs import PAPER_5, network_of

MODEL = build_model(ring_grid())
CHANNELS = tuple(
    Channel(f"{bus} {quantity}", bus, quantity)
    for bus in ("1", "4", "10")
    for quantity in (Quantity.ANGLE, Quantity.VOLTAGE, Quantity.FREQUENCY)
)
SIGNALS = FitSignals(
    np.arange(200) / 10,
    np.random.default_rng(0).standard_normal((200, len(CHANNELS))),
    CHANNELS,
    tuple(channel.quantity for channel in CHANNELS),
    (slice(0, 200),),
    0,
    is_grid=True,
)
S, INPUTS = 2j * np.pi * np.arange(1, 61) / 30, np.array([0, 2, 11])


def test_end_states_from_the_resolvent_identity_are_those_that_the_states_release():
    forces = np.random.default_rng(1).standard_normal((len(S), 8)).view(complex)
    push = MODEL.inputs[:, [INPUTS[1]]].toarray()[:, 0]
    states = np.transpose([np.linalg.solve(MODEL.pencil(s).toarray(), push) for s in S])
    positions, speeds = (sparse.csc_array((states @ u).real) for u in (forces, S[:, None] * forces))
    expected = Responses(MODEL, SIGNALS, S, INPUTS).released(positions, speeds)
    found = SeriesResponses(MODEL, SIGNALS, S, INPUTS, [2, 1]).set_up_by(1, forces)
    np.testing.assert_allclose(found, expected, atol=1e-8 * abs(expected).max())


def test_the_noise_is_interpolated_between_anchors_and_the_columns_are_not(monkeypatch):
    monkeypatch.setattr(series_responses, "ANCHOR_WORK", 30 * MODEL.size)
    exact = Responses(MODEL, SIGNALS, S, INPUTS)
    anchored = SeriesResponses(MODEL, SIGNALS, S, INPUTS, [0])
    np.testing.assert_allclose(
        anchored.columns, exact.columns, atol=1e-9 * abs(exact.columns).max()
    )
    for found, expected in (
        (anchored.ambient, exact.ambient),
        (anchored.strays(0)[0], exact.strays(0)[0]),
    ):
        ratios = np.einsum("kdd->k", found).real / np.einsum("kdd->k", expected).real
        assert np.isclose(ratios, 1).sum() == 30
        assert np.median(abs(np.log(ratios[~np.isclose(ratios, 1)]))) < 0.1


def test_the_ambient_covariance_is_the_sum_over_the_inputs():
    responses = Responses(MODEL, SIGNALS, S[:5], np.arange(MODEL.inputs.shape[1]))
    driven = responses.columns * MODEL.ambient
    np.testing.assert_allclose(responses.ambient, driven @ driven.conj().mT, atol=1e-14)


@given(st.floats(0, 15))
def test_a_sinusoids_terms_are_the_integrals_of_its_samples(start):
    times, harmonics = np.linspace(0, 20, 4001), np.arange(1, 12)
    sinusoids = Sinusoids(times, harmonics, float(times[int(200 * start)]))
    acting = times[sinusoids.first_sample :]
    waves = np.exp(-2j * np.pi * np.outer(harmonics, acting) / 20)
    expected = simpson(waves[:, None] * sinusoids.samples, x=acting) / 20
    np.testing.assert_allclose(sinusoids.terms, expected, atol=1e-6)


@given(st.integers(0, 99))
def test_a_wide_beam_finds_the_best_pair_and_trials_match_one_by_one(seed):
    random = np.random.default_rng(seed)
    columns = unit(random.standard_normal((4, 6, 18)).view(complex))
    trials = random.standard_normal((3, 4, 12)).view(complex)
    patterns = [
        Patterns(SIGNALS, np.arange(4), values, np.full(4, 12.0), np.full(4, 0.1), np.ones(4))
        for values in trials
    ]
    first = patterns[0]
    pairs = combinations(range(9), 2)
    best = min(first.misfit(first.left_over(columns[:, :, list(pair)])) for pair in pairs)
    assert first.best_match(columns, 2, width=9)[0] == pytest.approx(best)
    assert first.best_misfits(columns, 2, trials) == pytest.approx(
        [one.best_match(columns, 2)[0] for one in patterns]
    )


def test_a_trends_effect_by_linearity_is_that_of_simulating_it():
    model, times = build_model(network_of(PAPER_5, damping=0.5)), np.arange(1200) / 20
    channels = (Channel("1", "1"), Channel("4", "4"))
    wave = np.sin(np.maximum(times - 15, 0))
    true = wave + 0.2 * (times > 15) * (1 - (times - 15) / 30)
    values = simulate(model, times, {1: true}, model.readout(channels))
    record = Record(times, values, channels)
    trace = Trace(SimpleNamespace(input=1), wave[None], np.zeros(len(times)))
    effect = effect_of(model, record, {1: wave})

    (found,), corrected = with_trends(model, record, [trace], effect, values - effect.at_sensors)
    np.testing.assert_allclose(found.waveforms[0], true, atol=0.02)
    np.testing.assert_allclose(corrected.at_sensors, values, atol=0.002 * np.ptp(values))
    at_frames = values[times.searchsorted(corrected.states.times)]
    np.testing.assert_allclose(
        corrected.states.values[:, [0, 3]], at_frames, atol=0.02 * np.ptp(values)
    )
