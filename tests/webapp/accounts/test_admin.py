import pytest
from django.contrib import admin
from django.urls import reverse

from webapp.accounts.models import User
from webapp.cases.actions import share_case
from webapp.workspaces.actions import invite
from webapp.workspaces.models import Role, Workspace


@pytest.fixture
def operator(client_of, db):
    return client_of(User.objects.create_superuser("operator@example.com"))


def address(model, page, *args):
    return reverse(f"admin:{model._meta.app_label}_{model._meta.model_name}_{page}", args=args)


def test_every_list_and_page_opens(operator, case, owner, workspace):
    share_case(case, owner)
    invite(workspace, owner, Role.VIEWER)
    for model in admin.site._registry:
        assert operator.get(address(model, "changelist"), {"q": "room"}).status_code == 200
        if row := model._default_manager.first():
            assert operator.get(address(model, "change", row.pk)).status_code == 200


def test_an_operator_adds_a_user(operator):
    passwords = dict.fromkeys(["password1", "password2"], "a long enough phrase")
    operator.post(address(User, "add"), {"email": "New@Example.com", **passwords})
    assert User.objects.get(email="new@example.com").check_password("a long enough phrase")


def test_an_operator_deletes_a_workspace_with_all_in_it(
    operator, case, workspace, files_on_disk, committing
):
    with committing():
        operator.post(address(Workspace, "delete", workspace.pk), {"post": "yes"})
    assert not Workspace.objects.exists() and not files_on_disk()


def test_others_are_sent_to_the_throttled_sign_in_or_refused(client, client_of, owner):
    assert client.get("/admin/login/").url.startswith("/account/login/")
    assert client_of(owner).get("/admin/", follow=True).status_code == 403
