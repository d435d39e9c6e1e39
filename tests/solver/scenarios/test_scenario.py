import json

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from solver import Channel, InputError, Record
from solver.scenarios import Force, Scenario, sampled_forces

SINE = {"node": "2", "frequency_hz": 0.5}


@pytest.mark.parametrize(
    ("settings", "expected"),
    [
        ({"shape": "sine", "frequency_hz": 0.25}, [0, 0, 2, 0, -2, 0]),
        ({"shape": "step"}, [0, 2, 2, 2, 2, 2]),
        ({"shape": "step", "duration": 2}, [0, 2, 2, 0, 0, 0]),
        ({"shape": "ramp"}, [0, 0, 0.5, 1, 1.5, 2]),
        ({"shape": "ramp", "duration": 2}, [0, 0, 1, 2, 2, 2]),
        ({"shape": "pulse", "duration": 4}, [0, 0, 1, 2, 1, 0]),
        ({"shape": "square", "frequency_hz": 0.25}, [0, 2, 2, -2, -2, 2]),
        ({"shape": "sampled", "times": [0, 2], "values": [1, 3]}, [0, 2, 4, 6, 0, 0]),
    ],
)
def test_shapes(settings, expected):
    force = Force("1", amplitude=2, onset=1, **settings)
    np.testing.assert_allclose(force.at(np.arange(6.0), end=5), expected, atol=1e-12)


def test_a_chirp_sweeps_between_its_frequencies():
    times = np.arange(0, 100, 0.001)
    values = Force("1", "chirp", frequency_hz=1, end_frequency_hz=3).at(times, end=100)
    half_periods = np.diff(times[1:][np.diff(values > 0)])
    assert 0.5 / half_periods[[0, -1]] == pytest.approx([1, 3], rel=0.02)


def test_an_uploaded_waveform_has_its_gaps_bridged():
    upload = Record(np.arange(3.0), np.array([[1.0], [np.nan], [3.0]]), (Channel("q", "7"),))
    [force] = sampled_forces(upload)
    assert force.node == "7"
    assert force.at(upload.times, end=2) == pytest.approx([1, 2, 3])


def test_json_round_trip():
    scenario = Scenario(
        sensors=("1", "4"),
        sources=(Force(**SINE), Force("3", "sampled", times=(0, 1), values=np.ones(2))),
        known=(Force("1", "step"),),
        quantities=("angle", "frequency"),
        initial_state={"1": 0.5},
        seed=np.int64(3),
    )
    assert Scenario.from_json(json.loads(json.dumps(scenario.to_json()))) == scenario


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"sensors": []}, "at least one sensor"),
        ({"sensors": "14"}, "must be a list"),
        ({"sensors": [1]}, "must be text"),
        ({"duration": float("nan")}, "finite number"),
        ({"duration": 1e9}, "1,000,000"),
        ({"sensor_noise": -1}, "0 or more"),
        ({"seed": 1.5}, "whole number"),
        ({"noise": 1}, "no setting 'noise'"),
        ({"version": 2}, "newer"),
        ({"sources": [{"shape": "step"}]}, "needs its 'node'"),
        ({"sources": [{"node": "2"}]}, "frequency_hz of the sine force at '2' is missing"),
        ({"sources": [SINE | {"shape": "saw"}]}, "Use one of sine"),
        ({"sources": [SINE | {"onset": 60}]}, "ends at 60 s"),
        ({"sources": [SINE | {"frequency_hz": 15}]}, "too fast"),
        ({"sources": [SINE | {"duration": 0.01}]}, "shorter than one sample"),
        ({"known": [{"node": "2", "shape": "sampled", "times": [1, 0], "values": [1, 1]}]}, "incr"),
    ],
)
def test_a_bad_scenario_says_what_is_wrong(change, message):
    with pytest.raises(InputError, match=message):
        Scenario.from_json({"sensors": ["1"]} | change)


ANY_JSON = st.recursive(
    st.none() | st.booleans() | st.integers() | st.floats() | st.text(max_size=3),
    lambda inner: st.lists(inner, max_size=2) | st.dictionaries(st.text(max_size=2), inner),
    max_leaves=3,
)


@given(st.sampled_from([*vars(Scenario(sensors=["1"])), *vars(Force(**SINE))]), ANY_JSON)
def test_any_json_is_a_scenario_or_an_input_error(key, value):
    data = {"sensors": ["1"], "sources": [dict(SINE)]}
    (data["sources"][0] if key in vars(Force(**SINE)) else data)[key] = value
    try:
        scenario = Scenario.from_json(data)
    except InputError as error:
        assert error.cause
    else:
        assert Scenario.from_json(scenario.to_json()) == scenario
