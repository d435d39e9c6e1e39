from dataclasses import replace

import numpy as np
import pytest

from solver import Channel, ConditionError, InputError, Options, Quantity, Record
from solver.equipment import WaterSystem
from solver.options import ignore_progress
from solver.paper import analyze_direct, analyze_legendre
from solver.paper.detection import detect
from solver.paper.problem import pose
from solver.scenarios import Force
from tests.solver.graphs import PAPER_6, network_of
from tests.solver.paper.experiments import ABSORBENT, DOMINANT, FIVE, HEALTHY_10, experiment

SIX = network_of(PAPER_6)
RECORD = experiment("2", DOMINANT, duration=30).record


def test_the_users_epsilon_is_the_threshold_on_the_papers_norm():
    result = analyze_direct(FIVE, RECORD, replace(HEALTHY_10, epsilon=1e-3))
    norms = np.sqrt(0.05 * (RECORD.values[1:] ** 2 + RECORD.values[:-1] ** 2)).mean(axis=1)
    assert result.detected_at == RECORD.times[1:][norms > 1e-3][0]
    assert (result.detection.threshold, result.detection.false_alarm_rate) == (1e-3, None)


def test_healthy_noisy_records_keep_to_the_false_alarm_rate():
    clean = experiment("2", ABSORBENT, sources=(), duration=40, initial_state={"3": 1.0}).record
    options = replace(HEALTHY_10, false_alarm_rate=0.1)
    problem, alarms = pose(FIVE, clean, options, "Absorbent"), 0
    for noise in np.random.default_rng(0).normal(0, 0.01, (50, *clean.values.shape)):
        noisy = replace(problem, record=replace(clean, values=clean.values + noise))
        alarms += detect(noisy, options, ignore_progress).alarm is not None
    assert alarms <= 5


@pytest.mark.parametrize("analyze", [analyze_direct, analyze_legendre])
@pytest.mark.parametrize("initial_state", [{}, {"2": 1.0}])
def test_a_healthy_record_has_no_source(analyze, initial_state):
    record = experiment("2", DOMINANT, sources=(), initial_state=initial_state).record
    result = analyze(FIVE, record, Options())
    assert (result.detected, result.detected_at, result.sources) == (False, None, ())
    np.testing.assert_allclose(result.fitted, record.values, atol=1e-9)


@pytest.mark.parametrize("analyze", [analyze_direct, analyze_legendre])
@pytest.mark.parametrize("noise", ["sensor_noise", "ambient_noise"])
def test_an_alarm_from_too_small_an_epsilon_makes_no_confident_claim(analyze, noise):
    record = experiment("2", ("1", "2", "5"), SIX, sources=(), duration=30, **{noise: 1e-3}).record
    result = analyze(SIX, record, replace(HEALTHY_10, epsilon=1e-9))
    assert (result.detected, result.explained) == (True, False)


def test_the_healthy_period_is_found_when_not_given():
    result = analyze_direct(FIVE, RECORD, Options())
    assert result.healthy_until <= 10 < result.detected_at <= 10.5
    assert [source.node for source in result.sources] == ["2"]


def test_channels_that_are_not_states_are_left_out_with_a_warning():
    record = experiment("2", DOMINANT, duration=30, quantities=("frequency", "angle")).record
    result = analyze_direct(FIVE, record, HEALTHY_10)
    assert [channel.quantity for channel in result.channels] == [Quantity.ANGLE] * 3
    assert "3 channels are unused" in result.warnings[0]


def changed(sensors=DOMINANT, **changes):
    return experiment("2", sensors, duration=30, **changes).record


WATER = WaterSystem(*[np.empty(0)] * 6, wave_speed=1000, friction=0.05)
GAPPED = replace(RECORD, values=np.where(RECORD.times[:, None] == 12, np.nan, RECORD.values))


@pytest.mark.parametrize(
    ("network", "record", "healthy_until", "message"),
    [
        (FIVE, changed(sensors=ABSORBENT), 10, "not dominantly absorbent.*'legendre'"),
        (FIVE, GAPPED, 10, "'1' has one at 12 s"),
        (FIVE, RECORD, 0.3, "C1 fails: the healthy period has 4 samples"),
        (FIVE, RECORD, 20, "C1 fails.*already acting"),
        (FIVE, changed(sources=[Force("2", frequency_hz=0.5)]), None, "C1 fails"),
        (FIVE, changed(ambient_noise=0.01), 10, "ambient noise"),
        (FIVE, changed(sources=[Force("1", "ramp", onset=10)]), 10, "C2 fails.*'1'"),
        (FIVE, changed(sensors=FIVE.nodes), 10, "C2 fails.*'2'"),
        (FIVE, changed(quantities=["frequency"]), 10, "the state itself"),
        (replace(FIVE, physics=WATER), RECORD, 10, "water network"),
        (replace(FIVE, inertia=np.arange(5.0)), RECORD, 10, "inertia at every node"),
        (network_of([(n, n + 1) for n in range(500)]), RECORD, 10, "up to 500 nodes"),
    ],
)
def test_a_failed_condition_is_named_with_what_to_use(network, record, healthy_until, message):
    with pytest.raises(ConditionError, match=message) as refusal:
        analyze_direct(network, record, Options(healthy_until=healthy_until))
    assert "'fit'" in refusal.value.remedy


@pytest.mark.parametrize(("sensor", "message"), [("4", "not strategic"), ("1", "not absorbent")])
def test_algorithm_3_needs_a_strategic_absorbent_set(sensor, message):
    with pytest.raises(ConditionError, match=message):
        analyze_legendre(FIVE, changed(sensors=[sensor]), HEALTHY_10)


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"healthy_until": 31}, "outside the record"),
        ({"legendre_until": 9}, "after the detection"),
        (
            {"forcing": Record(np.arange(5.0), np.ones((5, 1)), (Channel("1", "1"),))},
            "whole record",
        ),
    ],
)
def test_times_outside_the_record_are_refused(change, message):
    with pytest.raises(InputError, match=message):
        analyze_legendre(FIVE, RECORD, replace(HEALTHY_10, **change))
