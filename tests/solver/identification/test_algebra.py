"""The fit's building blocks, against closed forms and brute force."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.linalg import block_diag

from solver.dynamics import build_model
from solver.identification.character import sustained_frequency
from solver.identification.fourier import fourier_series
from solver.identification.problem import Problem
from solver.identification.whitened import Whitened
from solver.identification.window import Window
from tests.solver.graphs import PAPER_5, network_of
from tests.solver.identification.events import simulated

NETWORK = network_of(PAPER_5, damping=0.2)


def posed(**changes):
    record = simulated(network=NETWORK, sensors=("1", "4"), **changes).record
    window = Window(record.times, record.values, record.channels, record.values[:0])
    return Problem.pose(build_model(NETWORK), window, np.arange(1, 31), np.arange(5))


@given(st.floats(-3, 1), st.floats(0, 60))
def test_the_series_of_a_ringdown_matches_its_integral(decay, frequency):
    rate, places = complex(decay - 0.01, frequency), np.linspace(0, 1, 801)
    waves = 2j * np.pi * np.arange(40)
    exact = sum((np.exp(r) - 1) / (r - waves) / 2 for r in (rate, rate.conjugate()))
    found = fourier_series(np.exp(rate * places).real[:, None])[:40, 0]
    np.testing.assert_allclose(found, exact, atol=1e-7)


def test_the_end_state_explains_any_free_motion():
    problem = posed(sensor_noise=0, initial_state={"2": 1, "5": -0.3}, initial_rate={"3": 0.4})
    _, residual = Whitened(problem, np.tile(1e-12 * np.eye(2) + 0j, (30, 1, 1))).without_ends(
        problem.data
    )
    assert 1e-6 * np.linalg.norm(residual) < 1e-4 * np.linalg.norm(problem.data)


@given(st.integers(0, 4), st.integers(0, 99))
def test_a_trial_gains_what_the_full_gaussian_likelihood_does(place, seed):
    random = np.random.default_rng(seed)
    strength = random.choice([0, 2.0, 50.0], 30)
    mixing = random.standard_normal((30, 2, 4)).view(complex)
    covariance = 1e-3 * (mixing @ mixing.conj().mT + np.eye(2))
    whitened = Whitened(NOISY, covariance)
    gain, _ = whitened.trial(whitened.columns[:, :, place], strength)

    column = NOISY.responses.columns[:, :, place, None]
    powers = strength / (abs(whitened.columns[:, :, place]) ** 2).sum(axis=1)
    with_source = covariance + powers[:, None, None] * column @ column.conj().mT
    assert gain == pytest.approx(likelihood(with_source) - likelihood(covariance), abs=1e-5)


NOISY = posed(sensor_noise=0.05, initial_state={"2": 0.2})


def likelihood(covariance):
    whole, ends, data = block_diag(*covariance), NOISY.ends.reshape(60, -1), NOISY.data.ravel()
    ends, data = np.vstack([ends.real, ends.imag]), np.r_[data.real, data.imag]
    real = np.block([[whole.real, -whole.imag], [whole.imag, whole.real]]) / 2 + ends @ ends.T
    return -(data @ np.linalg.solve(real, data) + np.linalg.slogdet(real).logabsdet) / 2


TIMES = np.arange(0, 40, 0.05)


@pytest.mark.parametrize(
    ("waveform", "expected"),
    [
        (3 + np.sin(2 * np.pi * 0.7 * TIMES), 0.7),
        (np.sign(np.sin(2 * np.pi * 0.4 * TIMES)), 0.4),
        (np.sin(2 * np.pi * (0.2 + 0.015 * TIMES) * TIMES), None),
        (np.sin(2 * np.pi * TIMES) * np.exp(-TIMES / 2), None),
        (np.minimum(TIMES, 5), None),
    ],
    ids=["sine", "square", "chirp", "ringdown", "ramp"],
)
def test_only_a_sustained_oscillation_has_a_frequency(waveform, expected):
    assert sustained_frequency(waveform, 0.05) == pytest.approx(expected, abs=0.005)
