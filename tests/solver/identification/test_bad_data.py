from dataclasses import replace

import networkx as nx
import numpy as np
import pytest

from solver import InputError
from solver.scenarios import Force
from tests.solver.graphs import network_of
from tests.solver.identification.events import MESH, SINE, error, fit, named, simulated

EVENT = simulated(SINE)


def damaged(samples, channels, value):
    values = EVENT.record.values.copy()
    values[samples, channels] = value
    return replace(EVENT.record, values=values)


def test_the_wrong_network_makes_no_confident_claim():
    other = network_of(list(nx.path_graph(24).edges), damping=0.3)
    result = fit(EVENT.record, other)
    assert result.detected and not result.explained
    assert any("Check that the network" in warning for warning in result.warnings)


def test_a_drift_that_every_sensor_shares_does_not_vouch_for_the_wrong_network():
    record = simulated(Force("6", "ramp", onset=25, duration=10)).record
    rewired = replace(MESH, edges=np.random.default_rng(0).permutation(MESH.size)[MESH.edges])
    assert fit(record).explained and not fit(record, rewired).explained


def test_a_sensor_wired_backwards_is_named_and_left_out():
    result = fit(damaged(slice(None), 3, -EVENT.record.values[:, 3]))
    assert named(result) == ["6"]
    assert any("Left out" in warning and "13" in warning for warning in result.warnings)


def test_a_glitch_and_brief_gaps_change_nothing():
    record = damaged([130, 200, 201, 333], [1, 2, 2, 4], [5.0, np.nan, np.nan, np.nan])
    result = fit(record)
    assert named(result) == ["6"] and result.detected_at >= 25


def test_a_channel_with_a_long_gap_is_left_out():
    result = fit(damaged(slice(200, 300), 5, np.nan))
    assert named(result) == ["6"]
    assert any("long gaps: 21" in warning for warning in result.warnings)


def test_nothing_is_invented_across_a_gap_in_every_channel():
    result = fit(damaged(slice(300, 330), slice(None), np.nan))
    waveform, truth = result.sources[0].waveform, EVENT.truth.values[:, 0]
    assert named(result) == ["6"]
    assert np.isnan(waveform[300:330]).all() and np.isnan(result.residuals[300:330]).all()
    assert error(waveform[:280], truth[:280]) < 0.1


def test_one_sensor_detects_and_says_that_it_cannot_locate():
    result = fit(simulated(SINE, sensors=("4",)).record)
    assert result.detected and not result.sources and not result.explained
    assert any("two channels" in warning for warning in result.warnings)


def test_a_record_at_rest_is_healthy():
    assert not fit(damaged(slice(None), slice(None), 0.0)).detected


def test_a_record_too_short_to_use_is_refused():
    short = replace(EVENT.record, times=EVENT.record.times[:20], values=EVENT.record.values[:20])
    with pytest.raises(InputError, match="no stretch"):
        fit(short, healthy_until=None)
