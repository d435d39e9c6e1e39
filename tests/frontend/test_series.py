import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from hypothesis.extra.numpy import arrays
from scipy.signal import periodogram

from frontend.figures.series import POINTS, band, decimate, line, rounded
from frontend.figures.spectrum import amplitude_density
from frontend.figures.text import number, percent, seconds

series = arrays(float, st.integers(1, 300), elements=st.floats(-1e9, 1e9, allow_subnormal=False))


@given(series, st.integers(2, 40))
def test_decimation_keeps_both_extremes_and_invents_nothing(values, points):
    kept = decimate(values, points)
    assert len(kept) <= points
    assert (kept.min(), kept.max()) == (values.min(), values.max())
    assert np.isin(kept, values).all()


def test_one_sample_spikes_stay_near_their_time():
    times, values = np.linspace(100, 200, 100_001), np.zeros(100_001)
    values[[12_345, 77_777]] = 5, -3
    trace = line(times, values, name="x")
    drawn = trace["x0"] + trace["dx"] * np.array([trace["y"].index(5), trace["y"].index(-3)])
    assert len(trace["y"]) == POINTS
    assert drawn == pytest.approx([112.345, 177.777], abs=2 * 100 / POINTS)


def test_a_long_gap_stays_open_and_a_lost_sample_does_not_hide_its_neighbours():
    values = np.ones(12_000)
    values[5], values[6000:9000] = np.nan, np.nan
    kept = decimate(values)
    assert np.flatnonzero(np.isnan(kept)).tolist() == list(range(600, 900))


def test_rounding_keeps_a_small_swing_on_a_large_level():
    values = 60 + 1e-5 * np.sin(np.arange(50))
    assert rounded(values) == pytest.approx(values, abs=2e-9, rel=0)
    assert rounded(np.array([np.nan, np.inf, 0.0])) == [None, None, 0.0]


def test_a_band_holds_every_sample_and_parts_at_a_gap():
    times = np.arange(6000.0)
    upper = np.random.default_rng(0).random(6000).round(3)
    upper[2000:3000] = np.nan
    trace = band(times, -upper, upper, name="band", color="red")
    heights = [y for y in trace["y"] if y is not None]
    assert (min(heights), max(heights)) == (-np.nanmax(upper), np.nanmax(upper))
    assert trace["x"].count(None) == 2
    assert not any(2010 < x < 2990 for x in trace["x"] if x is not None)


def test_the_spectrum_agrees_with_scipy():
    values = np.random.default_rng(0).normal(size=501)
    frequencies, power = periodogram(values, fs=30, window=np.hanning(501))
    ours = amplitude_density(values, 1 / 30)
    assert ours[0] == pytest.approx(frequencies[1:])
    assert ours[1] ** 2 == pytest.approx(power[1:])


@pytest.mark.parametrize(
    ("written", "expected"),
    [
        (number(12.345), "12.3"),
        (number(12345.0), "12,300"),
        (number(-0.001234), "−0.00123"),
        (number(0.0), "0"),
        (number(2.5e-9), "2.5e−09"),
        (percent(1.0), ">99%"),
        (percent(0.0), "<1%"),
        (percent(0.5), "50%"),
        (seconds(86400.256), "86400.26\xa0s"),
    ],
)
def test_numbers_are_short(written, expected):
    assert written == expected
