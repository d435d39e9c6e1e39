from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from solver import Options
from solver.paper import analyze_direct
from solver.paper.regularisation import noise_taps, regularise
from solver.scenarios import Force
from tests.solver.graphs import network_of
from tests.solver.paper.experiments import DOMINANT, FIVE, HEALTHY_10, experiment, waveform_error


def test_the_papers_experiment_is_exact_and_finds_nothing_at_vertex_3():
    simulation = experiment("2", DOMINANT)
    result = analyze_direct(FIVE, simulation.record, HEALTHY_10)
    [source] = result.sources
    assert (source.node, source.onset, source.frequency_hz) == ("2", 10, None)
    assert waveform_error(source, simulation) < 1e-3
    assert result.detected_at == pytest.approx(10.1)
    np.testing.assert_allclose(result.fitted, result.measured, atol=1e-4)
    everywhere = experiment("2", FIVE.nodes).record
    frames = np.isin(everywhere.times, result.states.times)
    np.testing.assert_allclose(result.states.values, everywhere.values[frames], atol=1e-4)


@pytest.mark.parametrize(("noise", "most"), [(1e-6, 0.001), (1e-4, 0.005), (1e-2, 0.06)])
def test_it_degrades_gently_with_noise(noise, most):
    simulation = experiment("2", DOMINANT, sensor_noise=noise)
    [source] = analyze_direct(FIVE, simulation.record, HEALTHY_10).sources
    assert source.node == "2"
    assert waveform_error(source, simulation) < most
    assert np.mean(np.abs(source.waveform - simulation.truth.values[:, 0]) <= source.band) > 0.9


def test_two_sources_with_known_forcing_and_an_unknown_start():
    simulation = experiment(
        "2",
        DOMINANT,
        duration=60,
        sources=(Force("2", "pulse", onset=15, duration=9), Force("3", onset=30, frequency_hz=0.2)),
        known=(Force("4", frequency_hz=0.1), Force("3", "step")),
        initial_state={"2": 1.0},
    )
    result = analyze_direct(
        FIVE, simulation.record, replace(HEALTHY_10, forcing=simulation.forcing)
    )
    oscillation, pulse = result.sources
    assert (oscillation.node, pulse.node, pulse.frequency_hz) == ("3", "2", None)
    assert oscillation.frequency_hz == pytest.approx(0.2, rel=0.01)
    assert [oscillation.onset, pulse.onset] == pytest.approx([30, 15], abs=0.2)
    assert max(waveform_error(source, simulation) for source in result.sources) < 2e-3


@settings(max_examples=4)
@given(st.integers(0, 1000))
def test_any_weights_inertia_and_damping(seed):
    rng = np.random.default_rng(seed)
    # A ring with a sensor hanging from each vertex is dominantly absorbent whatever its weights.
    pairs = [(n, (n + 1) % 4) for n in range(4)] + [(n, n + 4) for n in range(4)]
    network = network_of(pairs, weights=rng.uniform(0.3, 3, 8), inertia=rng.uniform(0.5, 2, 8))
    network = replace(network, damping=rng.uniform(0, 1, 8), grounding=rng.uniform(0, 0.2, 8))
    node = str(rng.integers(4))
    simulation = experiment(node, tuple("6457"), network, duration=30, initial_rate={"1": 1.0})
    [source] = analyze_direct(network, simulation.record, HEALTHY_10).sources
    assert source.node == node
    assert waveform_error(source, simulation) < 1e-3


def test_a_record_may_start_at_any_time():
    record = experiment("2", DOMINANT, duration=30, initial_state={"1": 1.0}).record
    late = replace(record, times=record.times + 86_400)
    [source] = analyze_direct(FIVE, late, Options(healthy_until=86_410)).sources
    assert (source.node, source.onset) == ("2", 86_410)


def test_a_hidden_breach_of_c2_is_warned_of():
    result = analyze_direct(FIVE, experiment("4", DOMINANT, duration=30).record, HEALTHY_10)
    assert any("C2" in warning for warning in result.warnings)


def test_the_stated_deviations_are_those_of_the_noise():
    def operator(x):
        return np.diff(x, 4, axis=0) @ [[1.0], [2.0]] + x[3:-1, ..., :1]

    noise = np.random.default_rng(0).standard_normal((104, 500, 2))
    taps = np.repeat(noise_taps(operator, 2, reach=2), 500, axis=0)
    estimate = regularise(operator(noise)[..., 0], taps, widest=12)
    np.testing.assert_allclose(estimate.values.std(axis=1), estimate.deviations[:, 0], rtol=0.15)
