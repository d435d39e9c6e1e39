import uuid

import pytest

from webapp.cases.actions import cancel_case, create_case


@pytest.fixture
def titles(api, record, owner, viewer):
    made = [create_case(record, owner, title=title) for title in ("Beta", "Alpha", "Gamma")]
    cancel_case(made[0])
    return lambda query: [case["title"] for case in api.get(f"cases/?{query}").json()["results"]]


def test_lists_filter_search_and_sort(titles, record):
    assert titles("") == titles(f"network={record.network_id}") == ["Gamma", "Alpha", "Beta"]
    assert titles("ordering=title") == ["Alpha", "Beta", "Gamma"]
    assert titles("status=cancelled") == titles("search=bet") == ["Beta"]
    assert titles(f"workspace={uuid.uuid4()}") == titles("created_before=2000-01-01T00:00Z") == []


def test_pages_link_to_each_other(api, titles):
    first = api.get("cases/?page_size=2").json()
    last = api.get(first["next"]).json()
    assert (first["count"], len(first["results"]), len(last["results"])) == (3, 2, 1)
    assert last["next"] is None


def test_a_bad_filter_is_refused_rather_than_ignored(api):
    assert list(api.get("cases/?status=finished").json()["fields"]) == ["status"]


def test_a_list_costs_the_same_queries_however_long(api, titles, django_assert_max_num_queries):
    titles("")
    with django_assert_max_num_queries(100) as short:
        titles("page_size=1")
    with django_assert_max_num_queries(len(short)):
        titles("page_size=3")


@pytest.mark.parametrize(
    "moment, status", [("2020-01-01T00:00+18:09", 200), ("0001-01-01T00:00+01:00", 400)]
)
def test_a_time_with_an_odd_offset_is_no_server_error(api, moment, status):
    assert api.get("workspaces/", {"created_after": moment}).status_code == status
