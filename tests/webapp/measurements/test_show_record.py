import numpy as np
from django.urls import reverse

from tests.webapp.inputs import simulation
from webapp.workspaces.models import Role


def test_members_see_its_facts_and_cases(client_of, assert_needs, record, queued_case, viewer):
    assert_needs(Role.VIEWER, record.get_absolute_url())
    page = client_of(viewer).get(record.get_absolute_url()).text
    assert "301 at 10 a second" in page and "Morning swing" in page


def test_it_downloads_with_its_truth(client_of, assert_needs, record, viewer):
    def url(table):
        return reverse("measurements:download", args=[record.pk, table])

    assert_needs(Role.VIEWER, url("record"))
    client = client_of(viewer)
    for table, expected in [("record", simulation().record), ("truth", simulation().truth)]:
        rows = np.loadtxt(client.get(url(table)).getvalue().splitlines(), delimiter=",", skiprows=1)
        np.testing.assert_allclose(rows[:, 1:], expected.values, atol=1e-9)
    assert client.get(url("forcing")).status_code == 404
