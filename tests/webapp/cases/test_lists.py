import pytest
from django.urls import reverse

from webapp.cases.actions import cancel_case, create_case
from webapp.cases.views.reading import SORTS as CASE_SORTS
from webapp.measurements.views import SORTS as RECORD_SORTS
from webapp.networks.views import SORTS as NETWORK_SORTS
from webapp.workspaces.models import Role

LISTS = {
    "cases:list": CASE_SORTS,
    "networks:list": NETWORK_SORTS,
    "measurements:list": RECORD_SORTS,
}


@pytest.fixture
def titles(client_of, workspace, viewer):
    def listed(**query):
        page = client_of(viewer).get(workspace.get_absolute_url(), query).context["page_obj"]
        return [case.title for case in page]

    return listed


def test_search_sort_and_status(titles, record, owner):
    create_case(record, owner, title="beta", notes="Storm in the north")
    cancel_case(create_case(record, owner, title="Gamma north"))
    create_case(record, owner, title="Alpha")

    assert titles() == titles(sort="password") == ["Alpha", "Gamma north", "beta"]
    assert titles(sort="title") == ["Alpha", "beta", "Gamma north"]
    assert titles(q="NORTH", sort="-title") == ["Gamma north", "beta"]
    assert titles(q="north storm") == ["beta"]
    assert titles(status="cancelled") == ["Gamma north"]


def test_paging(titles, record):
    for number in range(27):
        create_case(record, None, title=f"{number:02}")
    assert titles(page=2) == titles(page=99) == ["01", "00"]


@pytest.mark.parametrize("route", LISTS)
def test_a_list_shows_its_own_workspace_in_any_order(
    client_of, assert_needs, route, workspace, queued_case, viewer, outsider
):
    url = reverse(route, args=[workspace.pk])
    assert_needs(Role.VIEWER, url)
    for key in LISTS[route]:
        assert len(client_of(viewer).get(url, {"sort": f"-{key}"}).context["page_obj"]) == 1
    assert "Nothing matches" in client_of(viewer).get(url, {"q": "zebra\0"}).text
    elsewhere = reverse(route, args=[outsider.membership_set.get().workspace_id])
    assert " yet</h2>" in client_of(outsider).get(elsewhere).text


def test_the_rows_are_watched_while_a_case_is_unfinished(client_of, workspace, queued_case, viewer):
    url = reverse("cases:rows", args=[workspace.pk])
    assert "Queued" in client_of(viewer).get(url).text
    cancel_case(queued_case)
    assert client_of(viewer).get(url).status_code == 204
