from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest
from hypothesis import given, settings

from solver import storage
from solver.examples import paper_experiment
from solver.examples.networks import five_vertices
from solver.monitoring.estimator import LAG, Estimator
from solver.monitoring.lookout import Lookout
from solver.monitoring.samples import Samples
from solver.scenarios import Force, run_scenario
from tests.solver.monitoring.signals import STRETCH, ambient, cuts, restored, with_burst


def lookout(estimator=None):
    return Lookout.start(3, STRETCH, 1e7, estimator or Estimator())


def events_of(state, samples, places):
    events = {}
    for rows in np.split(np.arange(len(samples)), places):
        state, seen = restored(state).feed(samples[rows])
        events |= {event.slot: event for event in seen.events}
    return list(events.values())


@settings(max_examples=10, deadline=None, derandomize=True)
@given(cuts(1200))
def test_events_keep_their_slots_across_gaps_and_cuts(places):
    values = with_burst(with_burst(ambient(1200), 450, 470), 680, 900)
    values[800:] = with_burst(ambient(400, seed=1), 250, 400)
    slots = np.r_[0:200, 230:830, 50_000:50_400]
    whole = events_of(lookout(), Samples(slots, values), [])
    assert [event.slot for event in whole] == [480, 710, 50_250]
    assert [event.first_slot for event in whole] == [180, whole[0].end_slot - STRETCH, 50_000]
    assert [event.end_slot for event in whole[1:]] == [830, None]
    assert all(event.first_slot < event.healthy_slot < event.slot for event in whole)
    for event, same in zip(
        events_of(lookout(), Samples(slots, values), places), whole, strict=True
    ):
        assert vars(replace(event, energy=None)) == vars(replace(same, energy=None))


@pytest.mark.parametrize(("noise", "error"), [(0, 1e-3), (1e-5, 0.05)])
def test_algorithm_2_follows_the_papers_disturbance(noise, error):
    scenario = replace(paper_experiment("2", ("1", "4", "5")), duration=30, sensor_noise=noise)
    made = run_scenario(five_vertices(), scenario)
    estimator = Estimator.start(five_vertices(), made.record.channels, 10, STRETCH)
    samples = Samples(np.arange(301), made.record.values)
    [event] = events_of(lookout(estimator), samples, [7, 99, 120, 121])
    assert 100 < event.slot <= 110
    assert event.suspects(estimator.nodes) == ["2"]

    forces = lookout(estimator).feed(samples)[1].forces
    assert forces.slots[-1] == 300 - LAG
    truth = made.truth.values[forces.slots, 0]
    estimate = forces.values[:, estimator.nodes.index("2")]
    assert np.linalg.norm(estimate - truth) < error * np.linalg.norm(truth)


def test_a_large_set_is_estimated_only_during_an_event(monkeypatch):
    monkeypatch.setattr("solver.monitoring.estimator.MOST_NODES_IN_CALM", 1)
    scenario = replace(
        paper_experiment("2", ("1", "4", "5")), sources=(Force("2", onset=25, frequency_hz=0.1),)
    )
    record = run_scenario(five_vertices(), scenario).record
    state = lookout(Estimator.start(five_vertices(), record.channels, 10, STRETCH))
    ends = []
    for rows in np.split(np.arange(300), [100, 150, 210, 240, 280]):
        state, seen = restored(state).feed(Samples(rows, record.values[rows]))
        ends.append(seen.forces.slots[-1] + 1 + LAG if len(seen.forces) else None)
    assert ends == [None, None, None, None, 280, 300]
    assert state.event.suspects(state.estimator.nodes) == ["2"]


def test_a_monitor_that_was_stored_with_one_common_motion_carries_on():
    """Commit 4d65816 stored it after 220 of these samples. Later it learns patterns."""
    with Path(__file__).with_name("lookout_with_one_pattern.npz").open("rb") as file:
        state = storage.load(Lookout, file)
    samples = Samples(np.arange(900), with_burst(with_burst(ambient(900), 230, 240), 700, 720))
    state, seen = state.feed(samples[220:])
    assert np.isfinite(seen.statistic).all()
    assert [event.slot for event in seen.events] == [230, 700]
    assert state.detector.baseline.common_motion.patterns.shape == (3, 3)


def test_there_is_no_estimate_without_a_dominantly_absorbent_set():
    record = run_scenario(five_vertices(), replace(paper_experiment("2", ("1", "4")), duration=11))
    assert Estimator.start(five_vertices(), record.record.channels, 10, STRETCH).nodes == ()


def test_a_young_monitor_does_not_learn_a_gentle_onset_for_normal():
    scenario = replace(paper_experiment("2", ("1", "4", "5")), duration=60, sensor_noise=1e-2)
    values = run_scenario(five_vertices(), scenario).record.values
    assert len(lookout().feed(Samples(np.arange(len(values)), values))[1].events) == 1
