import json
from itertools import combinations

import networkx as nx
import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from solver import ConditionError, InputError
from solver.sensors import Goal, PlanRequest, plan_sensors
from solver.sensors.plan_absorbent import minimum_absorbent
from solver.sensors.spanning_tree import spanning_tree_set
from tests.solver.graphs import PAPER_5, PAPER_6, network_of
from tests.solver.sensors import brute_force
from tests.solver.sensors.brute_force import from_graph, networks

REACHES = {
    Goal.STRATEGIC: brute_force.is_strategic,
    Goal.ABSORBENT: brute_force.is_absorbent,
    Goal.DOMINANTLY_ABSORBENT: brute_force.is_dominantly_absorbent,
}


def plan(network, **request):
    return plan_sensors(network, PlanRequest(**request))


@pytest.mark.parametrize("goal", Goal)
@settings(max_examples=25)
@given(network=networks(largest=7), data=st.data())
def test_a_goal_is_reached_with_no_spare_sensor_or_rightly_refused(goal, network, data):
    shuffled = data.draw(st.permutations(network.nodes))
    installed = tuple(shuffled[: data.draw(st.integers(0, 1))])
    excluded = tuple(shuffled[1 : data.draw(st.integers(1, 3))])
    request = {"goal": goal, "installed": installed, "excluded": excluded}
    if not REACHES[goal](network, sorted(set(network.nodes) - set(excluded))):
        with pytest.raises(InputError, match="without the excluded nodes"):
            plan(network, **request)
        return

    planned = plan(network, **request)
    sensors = set(planned.sensors)
    assert REACHES[goal](network, sorted(sensors))
    assert planned.summary()[goal.key] is True
    assert sensors.issuperset(installed)
    assert sensors.isdisjoint(excluded)
    assert planned.placement.lower_bound <= len(sensors)
    for node in planned.added:
        assert sensors == {node} or not REACHES[goal](network, sorted(sensors - {node}))


@settings(max_examples=25)
@given(networks())
def test_no_absorbent_set_is_smaller_than_the_plan(network):
    placement = plan(network, goal="absorbent").placement
    smaller = combinations(network.nodes, len(placement.sensors) - 1)
    assert placement.minimum
    assert not any(brute_force.is_absorbent(network, sensors) for sensors in smaller)
    assert brute_force.is_absorbent(network, placement.spanning_tree)


@pytest.mark.parametrize(
    ("graph", "sizes"),
    [
        (nx.star_graph(6), [5, 1, 6]),
        (nx.cycle_graph(12), [2, 4, 6]),
        (nx.complete_graph(6), [5, 1, 5]),
        (nx.path_graph(2), [1, 1, 1]),
    ],
)
def test_known_minimum_sizes(graph, sizes):
    assert [len(plan(from_graph(graph), goal=goal).sensors) for goal in Goal] == sizes


def test_the_spanning_tree_algorithm_stops_once_the_set_is_absorbent():
    # The hubs 0 and 5 cover everything, so node 4 between them, of degree 2, is not added.
    network = network_of([(0, 1), (0, 2), (0, 3), (0, 4), (4, 5), (5, 6), (5, 7)])
    nowhere = np.zeros(network.size, dtype=bool)
    assert np.flatnonzero(spanning_tree_set(network, nowhere, ~nowhere)).tolist() == [0, 5]


def test_out_of_time_the_set_is_absorbent_but_not_called_minimum():
    network = from_graph(nx.grid_2d_graph(30, 30))
    sites = PlanRequest(goal="absorbent").sites(network)
    chosen, bound = minimum_absorbent(network, sites, sites.allowed, time_limit=1e-9)
    assert brute_force.is_absorbent(network, np.array(network.nodes)[chosen])
    assert bound < chosen.sum() <= network.size / 2


def test_a_budget_goes_to_the_ends_of_a_tree():
    network = from_graph(nx.balanced_tree(2, 2))
    assert sorted(plan(network, count=4).sensors) == ["3", "4", "5", "6"]


def test_a_budget_respects_the_sites_and_reports_its_curve_and_progress():
    network = from_graph(nx.grid_2d_graph(5, 6))
    request = PlanRequest(count=6, installed=("14", "15"), excluded=("0", "5", "24", "29"))
    shares = []
    planned = plan_sensors(network, request, lambda share, step: shares.append(share))
    assert planned.sensors[:2] == request.installed
    assert len(set(planned.added) - set(request.excluded)) == 4
    assert shares == sorted(shares)
    assert 0 <= shares[0] < shares[-1] <= 1

    curve = json.loads(json.dumps(planned.summary()))["curve"]
    assert [point["count"] for point in curve] == [2, 3, 4, 5, 6]
    assert (np.diff([point["quality"] for point in curve]) > 0).all()
    assert all(point["quality"] > point["random_quality"] for point in curve[1:])


def test_a_network_in_pieces_is_planned_on_its_largest_island():
    planned = plan(network_of([*PAPER_5, (8, 9)]), goal="absorbent", excluded=("9",))
    assert planned.sensors == ("4",)
    assert "Left out 2 nodes" in planned.check.warnings[0]


@pytest.mark.parametrize(
    ("request_", "message"),
    [
        ({}, "either a goal or a number"),
        ({"goal": "absorbent", "count": 3}, "not both"),
        ({"goal": "best"}, "no goal 'best'"),
        ({"count": 0}, "A budget of 0"),
        ({"count": 7}, "at most 6"),
        ({"count": 2, "installed": tuple("123")}, "less than the 3 sensors installed"),
        ({"count": 2, "installed": ("1",), "excluded": ("1",)}, "both installed and ruled out"),
        ({"count": 2, "excluded": ("x",)}, "no node 'x'"),
        ({"goal": "absorbent", "time_limit": float("nan")}, "time limit"),
        ({"goal": "absorbent", "excluded": tuple("123456")}, "Every node is excluded"),
        ({"goal": "absorbent", "excluded": tuple("356")}, "on or next to nodes 5 and 6"),
        ({"goal": "strategic", "excluded": tuple("56")}, "largest at nodes 5 and 6"),
        ({"goal": "dominantly-absorbent", "excluded": tuple("56")}, "Node 3 is a joint"),
    ],
)
def test_an_impossible_request_says_why(request_, message):
    with pytest.raises(InputError, match=message):
        plan(network_of(PAPER_6), **request_)


def test_a_strategic_plan_is_refused_past_the_size_limit():
    with pytest.raises(ConditionError, match="up to 4,000 nodes"):
        plan(from_graph(nx.path_graph(4001)), goal="strategic")
