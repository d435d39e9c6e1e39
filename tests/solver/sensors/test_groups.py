import networkx as nx
import numpy as np
import pytest

from solver import Channel, Quantity
from solver.dynamics import build_model
from solver.sensors.groups import indistinguishable_groups
from tests.solver.graphs import PAPER_5, network_of
from tests.solver.sensors.brute_force import from_graph


def groups_of(network, *sensors):
    channels = [Channel(str(node), str(node)) for node in sensors]
    return indistinguishable_groups(build_model(network), channels)


@pytest.mark.parametrize("grounding", [0.0, 1.0])
def test_nodes_that_are_merely_far_away_stay_apart(grounding):
    ladder = network_of(list(nx.ladder_graph(2000).edges), grounding=grounding)
    # The last rung's two nodes still differ, by far less than rounding can show.
    assert groups_of(ladder, 0, 2000) == ()


def test_a_long_path_is_resolved_between_its_sensors_and_not_beyond():
    groups = groups_of(from_graph(nx.path_graph(10_000)), 0, 9000)
    assert groups == (tuple(map(str, range(9000, 10_000))),)


def test_mirror_images_are_paired_however_far_from_the_sensors():
    groups = groups_of(network_of(list(nx.cycle_graph(600).edges)), 0, 300)
    assert groups == tuple((str(node), str(600 - node)) for node in range(1, 300))


def test_inertia_can_break_a_symmetry():
    pairs = list(nx.cycle_graph(6).edges)
    assert groups_of(network_of(pairs), 0, 3) == (("1", "5"), ("2", "4"))
    assert groups_of(network_of(pairs, inertia=np.array([1, 1.01, 1.01, 1, 1, 1])), 0, 3) == ()


def test_two_channels_of_one_node_locate_nothing():
    network = network_of(PAPER_5)
    channels = [Channel("a", "1", Quantity.ANGLE), Channel("f", "1", Quantity.FREQUENCY)]
    assert indistinguishable_groups(build_model(network), channels) == (network.nodes,)


def test_an_island_without_sensors_is_one_group():
    assert groups_of(network_of([(0, 1), (2, 3), (3, 4)]), 0, 1) == (("2", "3", "4"),)
