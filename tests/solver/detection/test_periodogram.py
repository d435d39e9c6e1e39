import io
from dataclasses import replace

import numpy as np
import pytest
from scipy import signal, stats

from solver import storage
from solver.detection import periodogram
from solver.detection.periodogram import CYCLES, Colour, Periodogram
from solver.detection.streaming import Detector

WINDOW, CHANNELS = 150, 40
SAMPLES = np.arange(WINDOW)
WHITE = Colour(np.ones((len(CYCLES), CHANNELS)), np.full((len(CYCLES), CHANNELS), 30.0))


def learnt(errors):
    count, channels = errors.shape
    spectra = periodogram.energy(errors, WINDOW) / count
    return Colour.learn(spectra, np.full(channels, count / WINDOW))


def surprise(errors, colour=WHITE):
    return Periodogram.start(2 * WINDOW, errors.shape[1]).feed(errors, 0, colour)[1]


def with_a_tone(seed):
    random = np.random.default_rng(seed)
    values = random.normal(size=(900, CHANNELS))
    values[700:, 7] += 1.5 * np.sin(random.uniform(0.05, 0.3) * np.arange(200))
    return values


def started():
    return Detector.start(CHANNELS, 2 * WINDOW, 2e7, is_live=True)


def test_the_learnt_spectrum_is_that_of_the_process():
    noise = np.random.default_rng(0).normal(size=(6000, CHANNELS))
    spectra = periodogram.energy(signal.lfilter([1], [1, -0.6], noise, axis=0), WINDOW) / 6000
    exact = abs(signal.freqz([1], [1, -0.6], 2 * np.pi * CYCLES / WINDOW)[1]) ** 2
    np.testing.assert_allclose(spectra.mean(axis=1), exact, rtol=0.08)


def test_the_surprise_is_the_tail_of_fishers_distribution():
    errors = np.zeros((WINDOW, CHANNELS))
    errors[:, 3] = np.sin(2 * np.pi * 5 * SAMPLES / WINDOW)
    chance = stats.f.sf(WINDOW / 4, 2, 30)
    assert surprise(errors)[-1, 3] == pytest.approx(-np.log10(chance), rel=1e-4)


def test_noise_is_surprising_no_more_often_than_it_should_be():
    noise = np.random.default_rng(1).normal(size=(60_450, CHANNELS))
    looks = surprise(noise[450:], learnt(noise[:450]))[WINDOW - 1 :: WINDOW]
    assert 0 < np.mean(looks > 2.5) < len(CYCLES) * 10**-2.5


def test_channels_that_differ_at_a_frequency_borrow_less_there():
    errors = np.random.default_rng(2).normal(size=(600, CHANNELS))
    errors[:, :10] += 2 * np.sin(2 * np.pi * 5 * np.arange(600) / WINDOW)[:, None]
    colour, at = learnt(errors), list(CYCLES).index(5)
    assert colour.freedom[at, 0] < colour.freedom[-1, 0] - 5
    assert colour.level[at, :10].min() > 30 * colour.level[at, 10:].max()


def test_a_tone_in_most_channels_is_a_mode_and_no_surprise():
    errors = np.random.default_rng(3).normal(size=(WINDOW, CHANNELS))
    tone = 2 * np.sin(2 * np.pi * 5 * SAMPLES / WINDOW)[:, None]
    assert surprise(errors + tone * (np.arange(CHANNELS) < 3))[-1].max() > 13
    assert surprise(errors + tone * (np.arange(CHANNELS) < 20))[-1].max() < 4


def test_more_faint_tones_raise_their_one_alarm_than_with_the_resonators_alone(monkeypatch):
    def found():
        alarms = [started().feed(with_a_tone(seed))[1].alarms for seed in range(16)]
        assert all(len(one) <= 1 for one in alarms)
        assert all(alarm.sample > 700 and alarm.channel == 7 for one in alarms for alarm in one)
        return sum(map(len, alarms))

    with_it = found()
    monkeypatch.setattr(periodogram, "SHORTEST_WINDOW", 10**6)
    assert with_it > found()


def test_cutting_and_storing_change_nothing():
    values, detector, parts = with_a_tone(0), started(), []
    for chunk in np.split(values, [301, 455, 456, 733, 790]):
        detector, watch = detector.feed(chunk)
        storage.save(detector, file := io.BytesIO())
        detector = storage.load(Detector, io.BytesIO(file.getvalue()))
        parts.append(watch.statistic)
    np.testing.assert_array_equal(np.concatenate(parts), started().feed(values)[1].statistic)


def test_a_baseline_stored_without_a_colour_carries_on_and_gains_one():
    values = with_a_tone(0)
    detector = started().feed(values[:400])[0]
    detector = replace(detector, tones=None, baseline=replace(detector.baseline, colour=None))
    detector, watch = detector.feed(values[400:700])
    assert np.isfinite(watch.statistic).all()
    assert detector.tones.surprise.all()
