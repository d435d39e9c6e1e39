import pytest
from django.urls import reverse

from tests.webapp.inputs import EDGES, file, record_text
from webapp.cases.models import Case
from webapp.networks.models import StoredNetwork
from webapp.workspaces.models import Role


@pytest.fixture
def new_network(visit, workspace):
    return visit.open(reverse("uploads:network", args=[workspace.pk]))


def test_a_pasted_edge_list_stays_in_its_box_until_it_is_right(new_network):
    new_network.check(edges="a b 1\nb c much\n")
    assert "line 2" in new_network.errors["edges"]
    assert new_network.values["edges"] == "a b 1\nb c much\n"

    new_network.check(edges="a b 1\nb c 2\n").save(network_name="Typed")
    network = StoredNetwork.objects.get(name="Typed")
    assert new_network.url == network.get_absolute_url()
    assert network.current.load().nodes == ("a", "b", "c")
    assert network.current.positions().shape == (3, 2)


def test_islands_are_reported_before_saving(new_network):
    assert "2 nodes: 8 and 9" in new_network.check(edges=f"{EDGES}8,9\n").text


def test_assumed_values_are_shown_and_can_be_changed(new_network):
    assert "(assumed)" in new_network.check(edges=EDGES).text
    assert "zero or more" in new_network.save(damping="-1").errors["damping"]
    new_network.save(damping="0.25")
    assert set(StoredNetwork.objects.get().current.load().damping) == {0.25}


def test_editing_a_network_never_changes_an_old_case(new_case, assert_needs):
    new_case.check(edges=EDGES, record_files=file("event.csv", record_text()))
    new_case.save(damping="0.1", method="direct", healthy_until="9")
    network, case = StoredNetwork.objects.get(), Case.objects.get()

    url = reverse("uploads:edit-network", args=[network.pk])
    assert_needs(Role.EDITOR, url, {})
    new_case.press(url).check(edges=f"{EDGES}5,6\n").save(damping="0.7")
    edited = StoredNetwork.objects.get()
    assert (edited.current.number, edited.node_count) == (2, 6)
    assert set(edited.current.load().damping) == {0.7}

    assert "Edited since" in new_case.open(case.get_absolute_url()).text
    new_case.open(reverse("cases:rerun", args=[case.pk])).check()
    assert Case.objects.latest("created_at").summary == case.summary
