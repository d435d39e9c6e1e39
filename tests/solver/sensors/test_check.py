import json

import networkx as nx
import numpy as np
import pytest
from hypothesis import given, settings

from solver import InputError
from solver.paper import paper_conditions
from solver.sensors import check_dominantly_absorbent, check_sensors, check_strategic
from solver.sensors.joints import hidden_by_joints
from tests.solver.graphs import PAPER_5, PAPER_6, network_of
from tests.solver.sensors import brute_force
from tests.solver.sensors.brute_force import from_graph, networks_with_sensors


@pytest.mark.parametrize(
    ("edges", "sensors", "expected"),
    [
        (PAPER_5, "145", [True, True, True]),
        (PAPER_5, "14", [True, True, False]),
        (PAPER_5, "4", [False, True, False]),
        (PAPER_5, "1", [True, False, False]),
        (PAPER_6, "1234", [False, True, False]),
        (PAPER_6, "125", [True, True, True]),
    ],
)
def test_the_papers_sets(edges, sensors, expected):
    summary = json.loads(json.dumps(check_sensors(network_of(edges), list(sensors)).summary()))
    assert [summary[key] for key in ("strategic", "absorbent", "dominantly_absorbent")] == expected
    assert [one.holds for one in paper_conditions(network_of(edges), list(sensors))] == expected


@settings(max_examples=80)
@given(networks_with_sensors())
def test_checks_agree_with_exact_arithmetic(case):
    check = check_sensors(*case)
    assert check.strategic.holds == brute_force.is_strategic(*case)
    assert check.absorbent.holds == brute_force.is_absorbent(*case)
    assert check.dominantly_absorbent.holds == brute_force.is_dominantly_absorbent(*case)
    assert check.indistinguishable == brute_force.proportional_groups(*case)
    for verdict in check.verdicts.values():
        assert 0 <= verdict.margin <= 1
        assert (verdict.margin > 0) == verdict.holds
    if check.dominantly_absorbent.holds:
        assert check.absorbent.holds
        assert check_strategic(*case).holds


@given(networks_with_sensors())
def test_a_joint_hides_the_nodes_that_its_removal_cuts_off_from_the_sensors(case):
    network, sensors = case
    graph = nx.Graph(np.array(network.nodes)[network.edges].tolist())
    cut_off = {}
    for joint in graph:
        parts = nx.connected_components(nx.restricted_view(graph, [joint], []))
        cut_off[joint] = {node for part in parts if part.isdisjoint(sensors) for node in part}
    hidden = set().union(*cut_off.values())
    outermost = {joint: nodes for joint, nodes in cut_off.items() if nodes and joint not in hidden}
    assert {joint: set(nodes) for joint, nodes in hidden_by_joints(*case).items()} == outermost


def test_failures_name_the_mode_and_the_joint():
    check = check_sensors(network_of(PAPER_6), list("1234"))
    assert "ω² = 3 " in check.strategic.reason
    assert check.strategic.nodes == check.dominantly_absorbent.nodes == ("5", "6")
    assert "Node 3 is a joint" in check.dominantly_absorbent.reason
    assert check.joints == ("3",)
    assert check.indistinguishable == (("3", "5", "6"),)


def test_failure_names_the_uncovered_nodes():
    assert check_sensors(network_of(PAPER_5), ["1"]).absorbent.nodes == ("2", "3")


def test_only_the_outermost_joint_is_named():
    assert hidden_by_joints(from_graph(nx.path_graph(5)), ["0", "1"]) == {"1": ("2", "3", "4")}


def test_strategic_margin_of_a_path_matches_its_closed_form():
    margin = check_strategic(from_graph(nx.path_graph(20)), ["0"]).margin
    assert margin == pytest.approx(np.sqrt(2 / 20) * np.cos(np.pi * 19 / 40))


def test_a_set_can_be_strategic_on_paper_only():
    network = network_of([(0, 1), (0, 2)], weights=np.array([1, 1.0001]))
    check = check_sensors(network, ["0"])
    assert check.strategic.holds
    assert check.strategic.fragile
    assert "lost under noise" in check.allows[-1]


def test_past_the_size_limit_strategic_is_undecided_unless_implied():
    network = network_of(PAPER_5)
    undecided = check_sensors(network, ["1"], max_nodes=4).strategic
    assert undecided.holds is None
    assert "up to 4 nodes" in undecided.reason
    assert check_sensors(network, list("145"), max_nodes=4).strategic.holds


@pytest.mark.parametrize(("size", "holds"), [(1002, True), (1000, False)])
def test_sparse_rank_test_on_alternate_nodes_of_a_cycle(size, holds):
    network = from_graph(nx.cycle_graph(size))
    verdict = check_dominantly_absorbent(network, network.nodes[::2])
    assert verdict.holds == holds
    assert verdict.margin == pytest.approx(holds * np.sqrt(2) * np.sin(np.pi / size), rel=1e-3)


@pytest.mark.parametrize(("sensors", "message"), [([], "no sensors"), (["9"], "no node '9'")])
def test_bad_sets_are_refused(sensors, message):
    with pytest.raises(InputError, match=message):
        check_sensors(network_of(PAPER_5), sensors)
