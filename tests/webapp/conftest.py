"""One workspace with a member of each role, an outsider, and things for them to look at."""

import pytest
from django.test import Client

from solver import Method, Options
from tests.webapp.inputs import NETWORK, simulation
from webapp.accounts.models import User
from webapp.cases.actions import create_case
from webapp.measurements.actions import create_record
from webapp.networks.actions import create_network
from webapp.workspaces.actions import create_workspace
from webapp.workspaces.models import Membership, Role

PASSWORD = "correct horse battery"


@pytest.fixture
def owner(db):
    return User.objects.create_user("owner@example.com", PASSWORD)


@pytest.fixture
def workspace(owner):
    return create_workspace(owner, "Control room")


def _member(workspace, role):
    user = User.objects.create_user(f"{role}@example.com", PASSWORD)
    Membership.objects.create(workspace=workspace, user=user, role=role)
    return user


@pytest.fixture
def editor(workspace):
    return _member(workspace, Role.EDITOR)


@pytest.fixture
def viewer(workspace):
    return _member(workspace, Role.VIEWER)


@pytest.fixture
def outsider(db):
    """The owner of another workspace."""
    user = User.objects.create_user("outsider@example.com", PASSWORD)
    create_workspace(user, "Elsewhere")
    return user


@pytest.fixture
def client_of():
    def signed_in(user):
        client = Client()
        client.force_login(user)
        return client

    return signed_in


@pytest.fixture
def assert_needs(client_of, editor, viewer, outsider):
    """Check that a request is refused to outsiders, and to every member below this role."""

    def check(role, url, data=None):
        def status(user):
            client = client_of(user)
            return (client.get(url) if data is None else client.post(url, data)).status_code

        assert status(outsider) == 404
        below = {Role.VIEWER: [], Role.EDITOR: [viewer], Role.OWNER: [viewer, editor]}[role]
        assert [status(user) for user in below] == [403] * len(below)

    return check


@pytest.fixture
def network(workspace, owner):
    return create_network(workspace, owner, "Five vertices", NETWORK)


@pytest.fixture
def record(network, owner):
    made = simulation()
    return create_record(network, owner, "Event", made.record, truth=made.truth, healthy_until=9)


@pytest.fixture
def queued_case(record, owner):
    options = Options(method=Method.DIRECT, healthy_until=9)
    return create_case(record, owner, options, title="Morning swing")


@pytest.fixture
def case(queued_case, run_jobs):
    run_jobs()
    queued_case.refresh_from_db()
    assert queued_case.status == "done", queued_case.job.error
    return queued_case


@pytest.fixture
def files_on_disk(db, settings):
    return lambda: {path for path in settings.MEDIA_ROOT.rglob("*") if path.is_file()}


@pytest.fixture
def committing(django_capture_on_commit_callbacks):
    """`with committing():` runs what waits for the commit, such as the removal of files."""
    return lambda: django_capture_on_commit_callbacks(execute=True)
