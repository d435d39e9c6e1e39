import pytest
from django.urls import reverse

import solver
from solver import InputError, Method, Options
from webapp.cases.actions import create_case, refine_case
from webapp.cases.models import Case
from webapp.files.models import StoredFile
from webapp.jobs.queue import QueueFull
from webapp.workspaces.models import Role


def test_the_page_waits_and_then_shows_the_source(
    client_of, assert_needs, queued_case, viewer, run_jobs
):
    client, url = client_of(viewer), queued_case.get_absolute_url()
    assert_needs(Role.VIEWER, url)
    assert "fills in by itself" in client.get(url).text
    assert "Waiting for a free worker" in client.get(f"{url}progress/").text

    run_jobs()
    queued_case.refresh_from_db()
    assert client.get(f"{url}progress/").status_code == 204
    assert [source["node"] for source in queued_case.summary["sources"]] == ["2"]
    assert queued_case.solver_version == solver.__version__
    assert "<result-view" in client.get(url).text


def test_a_zoomed_plot_gets_its_detail(client_of, assert_needs, case, viewer):
    url = reverse("cases:series", args=[case.pk])
    assert_needs(Role.VIEWER, url)
    assert client_of(viewer).get(url, {"start": 10, "stop": 12}).json()
    assert client_of(viewer).get(url, {"start": "soon", "stop": 12}).status_code == 400


def test_a_failure_says_why(client_of, record, owner, run_jobs):
    case = create_case(record, owner, Options(method=Method.LEGENDRE, legendre_until=-5))
    run_jobs()
    page = client_of(owner).get(case.get_absolute_url())
    assert "The analysis failed" in page.text and page.context["case"].job.error


def test_a_refused_case_leaves_no_row(record, owner, settings):
    with pytest.raises(InputError, match="outside the record"):
        create_case(record, owner, Options(healthy_until=99))
    settings.JOBS_PER_USER = 0
    with pytest.raises(QueueFull):
        create_case(record, owner)
    assert not Case.objects.exists()


def test_refining_replaces_the_result_and_its_file(case, record, run_jobs):
    earlier = case.result_id
    refine_case(case, record)
    assert case.load_result().detected
    run_jobs()
    case.refresh_from_db()
    assert case.result_id != earlier and not StoredFile.objects.filter(pk=earlier).exists()
