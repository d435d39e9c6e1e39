from django.urls import reverse

from solver import Method, Options
from tests.webapp.inputs import NETWORK, simulation
from webapp.cases.actions import create_case, rerun_case
from webapp.measurements.actions import create_record
from webapp.networks.actions import create_network
from webapp.workspaces.actions import create_workspace
from webapp.workspaces.models import Role


def test_two_results_and_what_differs(client_of, assert_needs, case, owner, viewer, run_jobs):
    other = rerun_case(case, owner, Options(method=Method.DIRECT, healthy_until=8))
    run_jobs()
    url = reverse("cases:compare", args=[case.pk, other.pk])
    assert_needs(Role.VIEWER, url)
    assert url in client_of(viewer).get(reverse("cases:choose-other", args=[case.pk])).text
    response = client_of(viewer).get(url)
    assert response.context["differences"] == [("Healthy until (s)", "9", "8")]
    assert response.text.count("<result-view") == 2


def test_the_other_case_must_be_in_the_same_workspace(client_of, queued_case, owner, viewer):
    private = create_network(create_workspace(owner), owner, "Private", NETWORK)
    other = create_case(create_record(private, owner, "Private", simulation().record), owner)
    url = reverse("cases:compare", args=[queued_case.pk, other.pk])
    assert client_of(viewer).get(url).status_code == 404
