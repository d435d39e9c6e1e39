from dataclasses import replace
from itertools import pairwise

import numpy as np
import pytest
from hypothesis import given
from plotly.graph_objects import Figure

from frontend.topology import edge_walks, network_map
from tests.frontend.test_layout import graphs


def trace(data, role):
    return next(one for one in data["figure"]["data"] if one["meta"] == role)


@given(graphs)
def test_the_walks_draw_every_edge_and_no_other(network):
    drawn = [frozenset(step) for walk in edge_walks(network) for step in pairwise(walk)]
    assert set(drawn) == set(map(frozenset, network.edges.tolist()))
    assert len(drawn) <= 2 * len(network.edges)


def test_groups_have_a_colour_and_a_name_each(network):
    data = network_map(network, network.coordinates, ["1"], [("2", "3"), ("5", "6")], ["9"])
    Figure(data["figure"])
    nodes = trace(data, "nodes")
    alone, first, same, _, second = nodes["marker"]["color"][:5]
    assert first == same and len({alone, first, second}) == 3
    assert nodes["hovertext"][4] == "5<br>Group 2"
    assert trace(data, "suggested")["customdata"] == [8]


def test_degrees_of_longitude_are_shorter_in_the_north(network):
    northern = replace(network, coordinates=network.coordinates + np.array([10, 58.5]))
    nodes = trace(network_map(northern, northern.coordinates), "nodes")
    assert max(nodes["x"]) / max(nodes["y"]) == pytest.approx(0.5 * 5 / 3, rel=1e-3)
