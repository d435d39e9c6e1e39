import io
import zipfile

import pytest
from django.urls import reverse

from solver.examples import EXAMPLES
from tests.webapp.inputs import file
from webapp.cases.models import Case
from webapp.networks.models import StoredNetwork
from webapp.workspaces.models import Role


def url(workspace, slug):
    return reverse("uploads:open-example", args=[workspace.pk, slug])


@pytest.mark.parametrize("example", EXAMPLES, ids=lambda example: example.slug)
def test_one_click_gives_a_case_that_finds_the_true_source(visit, workspace, example):
    visit.press(url(workspace, example.slug))
    case = Case.objects.get()
    assert visit.url == case.get_absolute_url() and case.title == example.title
    found = {source["node"] for source in case.summary["sources"]}
    assert found == set(case.record.load_truth().sensors)


def test_examples_on_one_network_share_it(visit, workspace, assert_needs):
    assert_needs(Role.EDITOR, url(workspace, "paper-dominant"), {})
    visit.press(url(workspace, "paper-dominant")).press(url(workspace, "paper-absorbent"))
    assert StoredNetwork.objects.get().records.count() == 2
    assert visit.client.post(url(workspace, "unheard-of")).status_code == 404


def test_the_files_serve_as_templates(new_case):
    response = new_case.client.get(reverse("uploads:example-files", args=["paper-dominant"]))
    archive = zipfile.ZipFile(io.BytesIO(response.getvalue()))
    edges, nodes, record, _ = (file(one, archive.read(one).decode()) for one in archive.namelist())
    assert not new_case.check(network_files=[nodes, edges], record_files=record).errors
