import numpy as np
import pytest
from scipy.signal import lfilter

from solver.detection.shared_motion import SharedMotion
from solver.detection.streaming import Detector

CHANNELS, COUNT = 30, 1100


def swinging(seed):
    """Five modes that all channels share, far above their noise."""
    random = np.random.default_rng(seed)
    poles = np.exp(np.array([0.06, 0.09, 0.13, 0.2, 0.3]) * (1j - 0.15))
    modes = np.transpose([lfilter([1], [1, -p], random.normal(size=COUNT + 500)) for p in poles])
    noise = 0.05 * random.normal(size=(COUNT, CHANNELS))
    return modes.real[500:] @ random.normal(size=(len(poles), CHANNELS)) + noise


def alarms(values, is_live=True):
    watch = Detector.start(CHANNELS, 300, 2e7, is_live=is_live).feed(values)[1]
    return [(alarm.sample, alarm.channel) for alarm in watch.alarms]


@pytest.mark.parametrize("seed", [0, 1])
def test_a_swing_far_below_the_ambient_motion_shows_by_its_pattern(seed):
    values = swinging(seed)
    values[900:, 7] += 3 * np.sin(0.1 * np.arange(COUNT - 900))
    assert values[:900, 7].std() > 6
    [(sample, channel)] = alarms(values)
    assert (900 < sample < 960, channel) == (True, 7)
    assert alarms(values, is_live=False) == []


@pytest.mark.parametrize("seed", [0, 1])
def test_the_loss_of_channels_that_foretold_the_others_is_no_alarm(seed):
    values = swinging(seed)
    values[np.random.default_rng(seed).random(values.shape) < 0.003] = np.nan
    values[700:800, :5] = values[900:1000, 10:] = np.nan
    assert alarms(values) == []


def test_a_contrast_is_what_the_regression_on_the_other_channels_leaves():
    random = np.random.default_rng(0)
    patterns, rows = 5 * random.normal(size=(6, 2)), random.normal(size=(4, 6))
    covariance = np.eye(6) + patterns @ patterns.T
    foretold = rows[:, 1:] @ np.linalg.solve(covariance[1:, 1:], covariance[1:, 0])
    contrasts = SharedMotion(np.ones(6), patterns, np.ones(6)).contrasts(rows)
    np.testing.assert_allclose(contrasts[:, 0], rows[:, 0] - foretold)
