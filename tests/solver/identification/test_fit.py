from dataclasses import replace

import networkx as nx
import numpy as np
import pytest

from solver import Method, Options, Quantity, analyze
from solver.dynamics import build_model
from solver.scenarios import Force
from tests.solver.equipment import ring_grid, water_of
from tests.solver.graphs import PAPER_5, network_of
from tests.solver.identification.events import (
    LENGTHS,
    MESH,
    PIPES,
    SINE,
    burst,
    error,
    fit,
    misjudged,
    named,
    simulated,
)


@pytest.mark.parametrize("node", ["2", "3", "5"])
def test_two_noisy_sensors_part_the_vertices_that_algorithm_3_ties(node):
    network = network_of(PAPER_5)
    source = Force(node, "sine", onset=10, frequency_hz=0.005)
    event = simulated(
        source,
        network=network,
        sensors=("1", "4"),
        duration=100,
        sample_rate_hz=10,
        sensor_noise=1e-2,
        initial_state={"1": 0.3, "3": -0.4},
    )
    result = fit(event.record, network, healthy_until=10)
    assert [(s.node, s.alternatives) for s in result.sources] == [(node, ())]
    assert error(result.sources[0].waveform, event.truth.values[:, 0]) < 0.03


def test_a_sine_gets_its_place_onset_frequency_band_and_hidden_states():
    event = simulated(SINE, initial_state={"3": 0.3, "15": -0.2})
    result = fit(event.record)
    (source,) = result.sources
    truth = event.truth.values[:, 0]
    assert result.explained and source.node == "6" and source.probability > 0.95
    assert source.frequency_hz == pytest.approx(0.2, abs=0.003)
    assert source.onset == pytest.approx(25, abs=0.7) and 25 <= result.detected_at < 30
    assert error(source.waveform, truth) < 0.05
    assert np.mean(abs(source.waveform - truth) <= source.band) > 0.85
    assert np.std(result.fitted - result.measured) < 3e-3
    assert abs(result.residuals[result.times < 24]).max() < 1e-2

    hidden = simulated(SINE, sensors=("7",), sensor_noise=0).record
    expected = np.interp(result.states.times, hidden.times, hidden.values[:, 0])
    assert error(result.states.values[:, MESH.index("7")], expected) < 0.05
    assert source.candidates[0].unexplained < source.candidates[1].unexplained


def test_a_source_may_sit_on_a_sensor():
    result = fit(simulated(Force("9", "pulse", onset=30, duration=5)).record)
    assert [(s.node, s.frequency_hz) for s in result.sources] == [("9", None)]


def test_two_sources_are_both_found():
    event = simulated(SINE, Force("19", "pulse", onset=40, duration=4))
    result = fit(event.record)
    assert sorted(named(result)) == ["19", "6"]
    for source in result.sources:
        truth = event.truth.values[:, event.truth.sensors.index(source.node)]
        assert error(source.waveform, truth) < 0.1


def test_a_healthy_record_with_ringdown_ambient_noise_and_known_forcing_raises_no_alarm():
    event = simulated(
        known=(Force("2", "sine", frequency_hz=0.1),), initial_state={"5": 0.5}, ambient_noise=0.02
    )
    result = fit(event.record, forcing=event.forcing)
    assert (result.detected, result.detected_at, result.sources) == (False, None, ())


def test_a_record_that_starts_disturbed_needs_no_healthy_period():
    event = simulated(replace(SINE, onset=-50), ambient_noise=0.1)
    result = fit(event.record, healthy_until=None)
    assert result.detected and result.detected_at is None and named(result) == ["6"]
    assert result.sources[0].frequency_hz == pytest.approx(0.2, abs=0.005)


def test_the_healthy_period_is_found_when_none_is_given():
    event = simulated(SINE)
    result = fit(event.record, healthy_until=None)
    assert named(result) == ["6"] and result.healthy_until < 25 <= result.detected_at
    assert error(result.sources[0].waveform, event.truth.values[:, 0]) < 0.05


def test_nodes_behind_a_joint_are_one_group_and_a_sensor_there_would_split_it():
    network = network_of([*map(tuple, MESH.edges), (6, 24), (24, 25), (25, 26)], damping=0.3)
    (source,) = fit(simulated(replace(SINE, node="25"), network=network).record, network).sources
    assert {source.node, *source.indistinguishable} == {"6", "24", "25", "26"}
    assert set(source.indistinguishable) <= set(source.alternatives)
    assert source.splitting_sensor in {"25", "26"}


def test_an_imperfect_model_still_covers_the_source():
    (source,) = fit(simulated(SINE).record, misjudged(MESH)).sources
    assert "6" in (source.node, *source.alternatives) and len(source.alternatives) <= 3


@pytest.mark.parametrize("seed", range(4))
def test_an_imperfect_model_tells_a_ringdown_from_a_source_during_it(seed):
    kicks = 0.2 * np.random.default_rng(seed).standard_normal(MESH.size)
    network = replace(MESH, damping=MESH.damping / 2)
    ringing = {"network": network, "initial_state": dict(zip(MESH.nodes, kicks, strict=True))}
    assert not fit(simulated(**ringing).record, misjudged(network, seed)).detected
    pulse = Force("6", "pulse", onset=28, duration=5)
    (source,) = fit(simulated(pulse, **ringing).record, misjudged(network, seed)).sources
    assert "6" in (source.node, *source.alternatives)


def test_a_right_model_takes_no_chirp_for_the_echo_of_a_ringdown():
    tree = nx.barabasi_albert_graph(70, 1, seed=2)
    network = network_of([*tree.edges, (5, 40), (20, 61), (33, 50)], damping=0.1)
    kicks = np.random.default_rng(0).normal(0, 0.5, network.size)
    event = simulated(
        Force("10", "chirp", onset=35, frequency_hz=0.03, end_frequency_hz=0.3),
        network=network,
        sensors=tuple(map(str, range(0, 70, 7))),
        initial_state=dict(zip(network.nodes, kicks, strict=True)),
        duration=100,
    )
    result = fit(event.record, network)
    assert named(result) == ["10"] and result.explained


def test_a_burst_does_not_fade_when_the_pipes_are_misjudged():
    errors = np.exp(0.08 * np.random.default_rng(0).standard_normal(len(PIPES)))
    result = fit(burst().record, water_of(PIPES, LENGTHS * errors, wave_speed=900), healthy_until=4)
    source = result.sources[0]
    flows = [source.waveform[abs(result.times - at) < 2].mean() for at in (9, 13, 17)]
    assert flows == pytest.approx([8, 8, 8], rel=0.15)
    assert source.onset == pytest.approx(5, abs=0.4)
    assert np.ptp(result.fitted[result.times < 3.5], axis=0).max() == 0


@pytest.mark.slow
def test_a_long_record_is_traced_to_its_end_and_a_late_source_is_found():
    late = Force("19", "sine", onset=700, frequency_hz=0.31)
    event = simulated(SINE, late, duration=900, sample_rate_hz=5, sensor_noise=1e-5)
    result = fit(event.record)
    assert named(result) == ["6", "19"]
    for source, truth in zip(result.sources, event.truth.values.T, strict=True):
        assert error(source.waveform, truth) < 0.1


@pytest.mark.parametrize("force", [SINE, Force("6", "step", onset=25)], ids=["sine", "step"])
def test_a_large_network_is_narrowed_without_losing_the_source(force):
    graph = nx.connected_watts_strogatz_graph(1500, 4, 0.1, seed=1)
    network = network_of(list(graph.edges), damping=0.4)
    event = simulated(
        replace(force, node="733"),
        network=network,
        sensors=tuple(map(str, range(0, 1500, 10))),
        duration=60,
        sensor_noise=1e-5,
    )
    result = fit(event.record, network)
    assert named(result) == ["733"]
    assert error(result.sources[0].waveform, event.truth.values[:, 0]) < 0.1


def test_a_grid_source_is_given_in_megawatts_whatever_the_reference_angle():
    network = ring_grid()
    event = simulated(
        Force("10", "sine", amplitude=5, onset=12, frequency_hz=0.7),
        network=network,
        sensors=("1", "2", "4", "6", "7", "10"),
        quantities=(Quantity.ANGLE, Quantity.VOLTAGE),
        duration=30,
        sample_rate_hz=15,
        sensor_noise=1e-5,
        ambient_noise=0.02,
    )
    values = event.record.values.copy()
    values[:, :6] += 0.4 + 0.05 * np.sin(0.9 * event.record.times)[:, None]
    (source,) = fit(replace(event.record, values=values), network, healthy_until=10).sources
    assert (source.node, source.unit) == ("10", "MW")
    assert source.frequency_hz == pytest.approx(0.7, abs=0.01)
    assert source.amplitude == pytest.approx(5, rel=0.3)


def test_a_burst_is_given_in_litres_and_corrects_the_wave_speed():
    result = fit(burst().record, water_of(PIPES, LENGTHS, wave_speed=1000), healthy_until=4)
    (source,) = result.sources
    assert (source.node, source.unit) == ("6", "L/s")
    assert np.median(source.waveform[result.times > 8]) == pytest.approx(8, rel=0.15)
    speed = int(next(w for w in result.warnings if "wave speed" in w).split()[7])
    assert speed == pytest.approx(900, rel=0.02)
    assert build_model(water_of(PIPES, LENGTHS)).valid_below_hz > 1


def test_auto_takes_algorithm_2_only_for_clean_data_and_says_why():
    network, sensors = network_of(PAPER_5), ("1", "4", "5")
    for noise, method, reason in ((0, Method.DIRECT, "free of noise"), (1e-4, Method.FIT, "noisy")):
        source = Force("2", "sine", onset=25, frequency_hz=0.02)
        event = simulated(
            source, network=network, sensors=sensors, sample_rate_hz=10, sensor_noise=noise
        )
        result = analyze(network, event.record, Options(healthy_until=20))
        assert (result.method, named(result)) == (method, ["2"])
        assert reason in result.method_reason


def test_a_pulse_too_faint_for_the_detector_is_found_on_a_network_at_rest():
    def found(*sources):
        events = (
            simulated(*sources, sensor_noise=0.02, sample_rate_hz=5, seed=seed) for seed in range(6)
        )
        return [named(fit(event.record)) for event in events]

    assert found(Force("7", "pulse", amplitude=0.15, onset=25, duration=5)).count(["7"]) >= 4
    assert found() == [[]] * 6
