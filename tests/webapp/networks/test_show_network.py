import pytest
from django.urls import reverse

from solver import InputError
from tests.solver.graphs import network_of
from webapp.networks.actions import create_network, create_sensor_set
from webapp.workspaces.models import Role


def test_members_see_it_and_only_editors_the_buttons(
    client_of, assert_needs, network, record, editor, viewer
):
    assert_needs(Role.VIEWER, network.get_absolute_url())
    page = client_of(viewer).get(network.get_absolute_url()).text
    assert "Sensors at 1, 4 and 5" in page and "Event" in page and "Delete" not in page
    assert "Delete" in client_of(editor).get(network.get_absolute_url()).text


def test_islands_are_reported(client_of, workspace, owner):
    network = create_network(workspace, owner, "Split", network_of([(1, 2), (2, 3), (8, 9)]))
    assert "2 nodes: 8 and 9" in client_of(owner).get(network.get_absolute_url()).text


def test_it_downloads_as_plain_tables(client_of, assert_needs, network, viewer):
    url = reverse("networks:download", args=[network.pk, "edges"])
    assert_needs(Role.VIEWER, url)
    assert len(client_of(viewer).get(url).getvalue().splitlines()) == 1 + network.edge_count


def test_a_sensor_set_holds_only_the_networks_nodes(client_of, assert_needs, network, owner):
    with pytest.raises(InputError, match="no node '9'"):
        create_sensor_set(network, owner, ["1", "9"])
    url = create_sensor_set(network, owner, ["1", "4", "1"]).get_absolute_url()
    assert_needs(Role.VIEWER, url)
    assert "2 sensors" in client_of(owner).get(url).text
