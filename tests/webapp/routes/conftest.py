import pytest

from tests.webapp.inputs import EDGES, file
from webapp.api.models import issue_token
from webapp.cases.actions import share_case
from webapp.files.models import StoredFile
from webapp.files.store import FileStore
from webapp.uploads.actions import submit_upload
from webapp.uploads.models import Upload
from webapp.workspaces.actions import invite
from webapp.workspaces.models import Membership, Role


@pytest.fixture
def member(workspace, django_user_model):
    user = django_user_model.objects.create_user("member@example.com")
    return Membership.objects.create(workspace=workspace, user=user, role=Role.VIEWER)


@pytest.fixture
def invitation(workspace, owner):
    return invite(workspace, owner, Role.VIEWER)


@pytest.fixture
def link(case, owner):
    return share_case(case, owner, allow_download=True)


@pytest.fixture
def original(workspace, owner):
    return FileStore(workspace, owner).original(StoredFile.Kind.NETWORK, file("edges.csv", EDGES))


@pytest.fixture
def upload(workspace, owner, original):
    return submit_upload(Upload(workspace=workspace, goal="network"), owner, keep=[original])


@pytest.fixture
def token(owner):
    issue_token(owner, "Spare")
    return owner.tokens.get(name="Spare")
