from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.linalg import expm

from solver import Options, Record
from solver.paper.conditions import ABSORBENT
from solver.paper.free_motion import mode_functions
from solver.paper.healthy_state import healthy_state
from solver.paper.noise import noise_level
from solver.paper.problem import pose
from solver.scenarios import Force, Scenario, run_scenario
from tests.solver.graphs import PAPER_6, network_of

LEVEL, RATE = np.random.default_rng(0).normal(size=(2, 6))
SIX = network_of(PAPER_6)
MOVING = Scenario(
    sensors=("1", "2", "5"),
    duration=30,
    sample_rate_hz=10,
    known=(Force("6", frequency_hz=0.1), Force("1", "step")),
    initial_state=dict(zip(SIX.nodes, LEVEL, strict=True)),
    initial_rate=dict(zip(SIX.nodes, RATE, strict=True)),
)


def recover(network, simulation):
    options = Options(healthy_until=15, forcing=simulation.forcing)
    return healthy_state(pose(network, simulation.record, options, ABSORBENT))


@given(st.sampled_from([0, 1e-12, 0.1, 2 - 1e-12, 2, 2 + 1e-12, 500]), st.sampled_from([0, 1, 9]))
def test_mode_functions_hold_in_every_regime_and_between_them(eta, square):
    times = np.array([0, 0.3, 7])
    exact = [expm(time * np.array([[0, 1], [-square, -eta]]))[0] for time in times]
    found = np.hstack(mode_functions(np.array([float(square)]), eta, times))
    np.testing.assert_allclose(found, exact, atol=1e-10)


@pytest.mark.parametrize(
    "network",
    [
        pytest.param(SIX, id="underdamped, with a double eigenvalue"),
        pytest.param(network_of(PAPER_6, damping=0.0), id="undamped"),
        pytest.param(network_of(PAPER_6, damping=2 * np.sqrt(3)), id="all three regimes"),
        pytest.param(
            network_of(PAPER_6, weights=np.arange(1, 9), inertia=np.arange(1, 7), grounding=0.3),
            id="weighted",
        ),
        pytest.param(replace(SIX, damping=np.arange(6) / 10), id="uneven damping"),
    ],
)
def test_the_initial_state_is_recovered(network):
    healthy = recover(network, run_scenario(network, MOVING))
    np.testing.assert_allclose(healthy.initial, [LEVEL, RATE], atol=1e-5)
    assert np.abs(healthy.residuals).max() < 1e-9


def test_known_forcing_may_have_its_own_time_axis():
    simulation = run_scenario(SIX, MOVING)
    forcing = simulation.forcing
    coarse = Record(forcing.times[::2], forcing.values[::2], forcing.channels)
    assert np.abs(recover(SIX, replace(simulation, forcing=coarse)).residuals).max() < 1e-6


def test_the_noise_level_ignores_signal_and_steps():
    times = np.arange(2000)
    noise = 1e-4 * np.random.default_rng(1).standard_normal(2000)
    values = 50 * np.sin(0.3 * times) + (times > 700) + noise
    assert noise_level(values[:, None]) == pytest.approx(1e-4, rel=0.15)
