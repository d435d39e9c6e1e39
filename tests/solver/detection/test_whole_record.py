import numpy as np
import pytest

from solver import Channel, InputError, Record
from solver.detection.healthy_period import healthy_period
from solver.detection.quiet_start import quiet_until
from solver.detection.whole_record import detect, first_alarm

TIMES = np.arange(900) / 30


def wandering(seed, added=0.0):
    random = np.random.default_rng(seed)
    drift = np.cumsum(random.standard_normal((len(TIMES), 1)), axis=0) / 10
    values = drift + random.standard_normal((len(TIMES), 4))
    values[:, 0] += added
    return Record(TIMES, values, tuple(Channel(name, name) for name in "abcd"))


def test_false_alarms_stay_under_the_stated_rate():
    alarms = [first_alarm(detect(wandering(seed), 300, 0.2)) is not None for seed in range(30)]
    assert np.mean(alarms) <= 0.2


def test_an_oscillation_too_weak_for_any_one_sample_is_found():
    record = wandering(0, added=3 * np.sin(2 * np.pi * 1.5 * TIMES) * (TIMES > 15))
    assert 15 < TIMES[first_alarm(detect(record, 300, 0.01))] < 20


def test_the_quiet_start_ends_before_the_event():
    assert 10 < quiet_until(wandering(1, added=20.0 * (TIMES > 15))) < 15
    assert quiet_until(wandering(1)) is None


def test_a_healthy_period_outside_the_record_is_refused():
    with pytest.raises(InputError, match="outside the record"):
        healthy_period(wandering(0), 31.0)
