import io

import numpy as np
import pytest
from hypothesis import given, settings

from solver import InputError, storage
from solver.detection.streaming import STRETCHES_UNTIL_NORMAL, Detector
from tests.solver.monitoring.signals import STRETCH, ambient, cuts, restored, with_burst


def detector(channels=3):
    return Detector.start(channels, STRETCH, samples_per_false_alarm=1e7)


def alarms_in(values):
    return [alarm.sample for alarm in detector(values.shape[1]).feed(values)[1].alarms]


def two_events():
    values = with_burst(with_burst(ambient(900), 250, 300), 700, 730, channel=2)
    values[150:160] = values[420:480, 0] = np.nan
    return values


def test_each_event_is_one_alarm_in_its_own_channel():
    last, watch = detector().feed(two_events())
    assert [(alarm.sample, alarm.channel) for alarm in watch.alarms] == [(250, 1), (700, 2)]
    assert 300 + STRETCH <= watch.rearmed[0] < 500
    assert np.isnan(watch.statistic[:STRETCH]).all()
    assert np.isfinite(watch.statistic[STRETCH:]).all()
    assert last.status == "watching"


@settings(max_examples=12, deadline=None, derandomize=True)
@given(cuts(900))
def test_cutting_saving_and_restoring_change_nothing(places):
    values = two_events()
    whole, state, watches = detector().feed(values)[1], detector(), []
    for chunk in np.split(values, places):
        state, watch = restored(state).feed(chunk)
        watches.append(watch)
    np.testing.assert_array_equal(np.concatenate([w.statistic for w in watches]), whole.statistic)
    assert sum((watch.alarms for watch in watches), ()) == whole.alarms
    assert sum((watch.rearmed for watch in watches), ()) == whole.rearmed


def test_one_sample_at_a_time_is_the_same_too():
    values, state, statistic = two_events()[:320], detector(), []
    for row in values:
        state, watch = state.feed(row[None])
        statistic.extend(watch.statistic)
    np.testing.assert_array_equal(statistic, detector().feed(values)[1].statistic)


def test_the_state_stops_growing():
    state, sizes = detector(), []
    for chunk in np.split(ambient(2100), 3):
        state, file = state.feed(chunk)[0], io.BytesIO()
        storage.save(state, file)
        sizes.append(file.tell())
    assert max(sizes) - min(sizes) < 10  # the digits of the sample count


def test_slow_drift_is_followed_but_the_same_change_at_once_is_an_event():
    values = ambient(4000)
    growth, trend = np.geomspace(1, 10, 4000)[:, None], np.linspace(0, 3, 4000)[:, None] ** 2
    assert alarms_in(values * growth + trend) == []
    values[500:] *= 10
    assert len(alarms_in(values[:700])) == 1


def test_an_event_that_hovers_at_the_threshold_stays_one_alarm():
    values = with_burst(ambient(2500), 600, 2500, amplitude=0.0036)
    state, watch = detector().feed(with_burst(values, 600, 610))
    excesses = np.flatnonzero(watch.statistic > state.threshold)
    assert np.diff(excesses).max() > STRETCH
    assert len(watch.alarms) == 1


def test_a_gap_does_not_end_an_event():
    values = with_burst(ambient(900), 250, 900)
    values[300:700] = np.nan
    assert alarms_in(values) == [250]


def test_a_long_gap_raises_no_alarm_and_blinds_nothing():
    values = with_burst(ambient(1400), 1250, 1300)
    values[400:1200] = np.nan
    assert alarms_in(values) == [1250]


def test_scattered_missing_samples_raise_no_alarm():
    values = ambient(2000)
    values[np.random.default_rng(1).random(values.shape) < 0.01] = np.nan
    assert alarms_in(values) == []


def test_a_sensor_that_comes_late_is_learnt_and_then_watched():
    values = ambient(1200) + 2 * np.sin(0.1 * np.arange(1200))[:, None] * [0, 0, 1]
    values[:300, 2] = np.nan
    assert alarms_in(with_burst(values, 1100, 1150, channel=2)) == [1100]


def test_it_is_still_learning_while_it_has_seen_nothing():
    assert detector().feed(np.full((250, 3), np.nan))[0].status == "learning"


def test_a_disturbance_that_never_ends_becomes_the_normal():
    count = (STRETCHES_UNTIL_NORMAL + 8) * STRETCH
    values = with_burst(with_burst(ambient(count), 250, count), count - 50, count, channel=0)
    _, watch = detector().feed(values)
    assert [alarm.sample for alarm in watch.alarms] == [250, count - 50]
    assert len(watch.rearmed) == 1


def test_the_filters_energy_is_that_of_running_them():
    bank, errors = detector().bank, ambient(150)
    outputs = np.zeros((len(bank.poles), 3), dtype=complex)
    summed = sum(bank.advance(outputs, row) for row in errors)
    np.testing.assert_allclose(bank.energy(errors), summed, rtol=1e-9)


def test_too_short_a_stretch_is_refused():
    with pytest.raises(InputError, match="at least 20"):
        Detector.start(3, 5, 1e6)
