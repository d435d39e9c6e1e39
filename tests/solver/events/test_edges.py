from dataclasses import replace

import numpy as np
import pytest

from benchmarks.characteristics import Burst, heads_after
from solver import Channel, Options, Quantity, Record
from solver.events import name_events, read_prelude
from solver.examples.networks import five_vertices, town_mains
from solver.scenarios import Force, Incident, Scenario, run_scenario
from tests.solver.events.records import guess, result_of, simulated

TOWN, GAUGES = town_mains(), ("J1", "J3", "J7", "J9")


def refined(network, record, onset, **fields):
    result = result_of(network, record, guess(record, network.nodes[0], onset), **fields)
    return result, name_events(result, read_prelude(network, record), Options())


@pytest.mark.parametrize(("pipe", "distance", "speed"), [("P7", 430, 1200), ("P12", 900, 1130)])
def test_a_burst_from_the_method_of_characteristics_is_placed_along_its_pipe(pipe, distance, speed):
    water, times = TOWN.physics, np.arange(500) / 20
    at = water.pipe_ids.index(pipe)
    speeds = np.full(len(water.pipes), float(speed))
    heads = heads_after(
        water, speeds, Burst(at, distance, 0.01, 5, 0.4), TOWN.indices(GAUGES), times
    )
    heads += 0.02 * np.random.default_rng(0).standard_normal(heads.shape)
    record = Record(times, heads, tuple(Channel(one, one, Quantity.HEAD) for one in GAUGES))
    (source,) = refined(TOWN, record, 5.3)[1].sources
    nearer = int(distance > water.lengths[at] / 2)
    assert (source.event, source.circuit) == ("burst", pipe)
    assert source.edge[0] == source.node == TOWN.nodes[water.pipes[at, nearer]]
    assert source.distance == pytest.approx(abs(nearer * water.lengths[at] - distance), abs=40)
    assert (source.size, source.onset) == (pytest.approx(10, rel=0.15), pytest.approx(5.2, abs=0.3))


def test_among_short_pipes_a_burst_is_sized_after_it_has_opened():
    water = replace(TOWN.physics, lengths=TOWN.physics.lengths / 25)
    network, times = replace(TOWN, physics=water), np.arange(2400) / 200
    at, speeds = water.pipe_ids.index("P7"), np.full(len(water.pipes), water.wave_speed)
    burst = Burst(at, 0.4 * water.lengths[at], 0.01, 5, 0.05)
    heads = heads_after(water, speeds, burst, TOWN.indices(GAUGES), times)
    heads += 0.02 * np.random.default_rng(0).standard_normal(heads.shape)
    record = Record(times, heads, tuple(Channel(one, one, Quantity.HEAD) for one in GAUGES))
    (source,) = refined(network, record, 5.05)[1].sources
    assert (source.circuit, source.size) == ("P7", pytest.approx(10, rel=0.15))


@pytest.mark.parametrize("nodes", [["J5"], ["J2", "J8"]])
def test_bursts_at_junctions_stay_there(nodes):
    forces = tuple(Force(node, "step", 15, onset=5) for node in nodes)
    settings = {"sensors": GAUGES, "quantities": (Quantity.HEAD,), "sample_rate_hz": 20}
    record = simulated(
        network=TOWN, sources=forces, duration=25, sensor_noise=0.02, **settings
    ).record
    result = result_of(TOWN, record, *(guess(record, node, 5.3) for node in nodes))
    sources = name_events(result, read_prelude(TOWN, record), Options()).sources
    assert [(one.node, one.edge) for one in sources] == [(node, None) for node in nodes]


MOVING = Scenario(
    sensors=("1", "3", "5"),
    duration=60,
    sample_rate_hz=10,
    initial_state={"2": 1.0, "3": -0.5},
    sensor_noise=1e-4,
)


@pytest.mark.parametrize(("edge", "change"), [("2-4", -0.5), ("2-3", 0.3)])
def test_a_changed_weight_is_one_source_on_its_edge(edge, change):
    scenario = replace(MOVING, events=(Incident("weight change", edge, 20, size=change),))
    record = run_scenario(five_vertices(), scenario).record
    healthy = run_scenario(five_vertices(), MOVING).record.values
    (source,) = refined(five_vertices(), record, 21, healthy=healthy)[1].sources
    assert (source.event, "-".join(source.edge)) == ("weight change", edge)
    assert source.waveform[-1] == pytest.approx(change, rel=0.1)
    assert source.onset == pytest.approx(20, abs=1)


def test_opposite_forces_that_do_not_follow_the_edge_are_no_change_of_weight():
    forces = tuple(Force(node, "pulse", size, 20, 5) for node, size in (("2", 1), ("4", -1)))
    healthy, record = (
        run_scenario(five_vertices(), one).record
        for one in (MOVING, replace(MOVING, sources=forces))
    )
    assert refined(five_vertices(), record, 20, healthy=healthy.values)[1].sources[0].edge is None
