"""Records unlike the tidy ones: no noise, odd references, rotors, early events, slow samples."""

from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from benchmarks.ground.marks import marks_of
from benchmarks.ground.trials import trial
from solver import InputError, Options, Quantity, analyze
from solver.identification.waveforms.deconvolution import Waveform
from solver.scenarios import Force
from tests.solver.equipment import ring_grid, water_of
from tests.solver.graphs import PAPER_5, network_of
from tests.solver.identification.events import LENGTHS, MESH, PIPES, SINE, fit, named, simulated

GRID = ring_grid()
PHASORS = (Quantity.ANGLE, Quantity.VOLTAGE)
GOVERNOR = Force("10", "sine", amplitude=5, onset=6, frequency_hz=0.7)


def on_grid(force=GOVERNOR, network=GRID, **changes):
    settings = {"sensors": ("1", "4", "6", "7"), "quantities": PHASORS, "sensor_noise": 0}
    settings |= {"duration": 20, "sample_rate_hz": 30} | changes
    return simulated(force, network=network, **settings).record


def with_values(record, change):
    return replace(record, values=change(record.values.copy()))


@pytest.mark.parametrize("shape", ["step", "sine", "square"])
def test_data_with_no_noise_give_the_source_and_no_other(shape):
    result = fit(simulated(replace(SINE, shape=shape), sensor_noise=0).record)
    assert named(result) == ["6"] and result.explained


@pytest.mark.parametrize("reference", ["clock", "bus", "machine"])
def test_two_phasor_units_locate_against_any_reference(reference):
    record = on_grid(sensors=("3", "6"))
    machine = on_grid(sensors=("12",), quantities=(Quantity.ROTOR_ANGLE,)).values
    shift = {"clock": 3 * record.times[:, None], "bus": record.values[:, :1], "machine": machine}
    moved = record.values - shift[reference] * np.array([1, 1, 0, 0])
    (source,) = fit(replace(record, values=moved), GRID, healthy_until=5).sources
    assert "10" in (source.node, *source.alternatives) and len(source.alternatives) <= 2


def test_two_angles_alone_locate_against_a_clock_and_claim_nothing_against_a_bus():
    record = on_grid(sensors=("3", "6"), quantities=(Quantity.ANGLE,))
    result = fit(record, GRID, healthy_until=5)
    assert result.explained and "steady clock" in result.doubts[0]
    assert "10" in (result.sources[0].node, *result.sources[0].alternatives)
    result = fit(with_values(record, lambda values: values - values[:, :1]), GRID, healthy_until=5)
    assert result.detected and not result.explained


@pytest.mark.parametrize("quantity", [Quantity.SPEED, Quantity.ROTOR_ANGLE])
def test_rotors_alone_locate_an_event_one_second_into_the_record(quantity):
    record = on_grid(
        replace(GOVERNOR, onset=1), sensors=("9", "10", "11", "12"), quantities=(quantity,)
    )
    result = fit(record, GRID, healthy_until=None)
    assert named(result) == ["10"] and result.healthy_until < 1 < result.detected_at < 1.3


def test_slow_samples_of_angles_that_drift_for_ever_give_the_bus():
    machines = tuple(replace(one, models={"GENCLS": (4.0, 0.0)}) for one in GRID.physics.machines)
    network = replace(GRID, physics=replace(GRID.physics, machines=machines, damping_floor=0.3))
    step = Force("4", "step", amplitude=20, onset=40)
    sensors = ("1", "2", "3", "5", "6", "8")
    fast = on_grid(
        step, network, sensors=sensors, quantities=PHASORS[:1], duration=120, sample_rate_hz=10
    )
    record = replace(fast, times=fast.times[::10], values=fast.values[::10])
    assert np.ptp(record.values) > 100
    assert named(fit(record, network, healthy_until=None)) == ["4"]


def test_a_step_against_a_bus_keeps_its_fitted_curves():
    record = on_grid(Force("4", "step", amplitude=20, onset=6), quantities=PHASORS[:1])
    result = fit(with_values(record, lambda values: values - values[:, :1]), GRID, healthy_until=5)
    assert np.std(result.fitted - result.measured) < 0.2 * np.std(result.measured)


def test_samples_too_slow_for_a_pressure_wave_are_refused():
    network = water_of(PIPES, LENGTHS)
    record = simulated(network=network, sensors=("2", "5", "7")).record
    with pytest.raises(InputError, match="pressure wave crosses"):
        fit(replace(record, times=1e4 * record.times), network, healthy_until=None)


def test_a_pulse_beside_a_sine_is_not_dropped():
    network = network_of(PAPER_5)
    forces = (
        Force("4", "sine", onset=20, frequency_hz=0.2),
        Force("1", "pulse", onset=40, duration=3),
    )
    record = simulated(*forces, network=network, sensors=("1", "4", "5"), duration=60).record
    assert sorted(named(fit(record, network, healthy_until=None))) == ["1", "4"]


def test_swapped_columns_are_named():
    swapped = with_values(simulated(SINE).record, lambda values: values[:, [0, 3, 2, 1, 4, 5]])
    result = fit(swapped)
    assert not result.explained and "'4' and '13' seem to be swapped" in result.doubts[0]


def test_a_wrong_sample_rate_is_named():
    record = simulated(SINE).record
    result = fit(replace(record, times=2 * record.times), MESH, healthy_until=40)
    assert not result.explained and "twice its sample rate" in result.doubts[0]


@pytest.mark.parametrize("quantities", [PHASORS, PHASORS[:1]], ids=["phasors", "angles"])
def test_degrees_read_as_radians_are_named(quantities):
    record = on_grid(replace(GOVERNOR, amplitude=12), quantities=quantities)
    scale = [180 / np.pi if channel.quantity.is_angle else 1 for channel in record.channels]
    result = fit(with_values(record, lambda values: values * scale), GRID, healthy_until=5)
    assert not result.explained and any("in degrees" in doubt for doubt in result.doubts)


@settings(max_examples=4)
@given(st.integers(20_000, 30_000))
def test_no_record_of_the_proving_ground_crashes(seed):
    assert marks_of(trial(seed)).crash is None


def test_a_waveform_that_is_lost_is_not_passed_off_as_zero(monkeypatch):
    monkeypatch.setattr(
        Waveform, "_coefficients", property(lambda one: 0 * one.sinusoids.samples[:, 0])
    )
    result = analyze(MESH, simulated(SINE, ambient_noise=0.01).record, Options(healthy_until=20))
    assert (result.sources[0].node, result.sources[0].amplitude) == ("6", 0)
    assert "its size is unknown" in result.doubts[0]
