import pytest
from django.urls import reverse

from tests.webapp.uploads.visit import Visit


@pytest.fixture
def visit(client_of, editor, run_jobs):
    return Visit(client_of(editor), run_jobs)


@pytest.fixture
def new_case(visit, workspace):
    return visit.open(reverse("uploads:case", args=[workspace.pk]))
