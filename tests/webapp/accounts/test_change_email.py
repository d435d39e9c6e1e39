import pytest

from tests.webapp.conftest import PASSWORD
from webapp.accounts.models import User


@pytest.fixture
def user(client, db):
    client.post("/account/signup/", {"email": "old@example.com", "password1": PASSWORD})
    return User.objects.get()


def signs_in(client, email):
    client.logout()
    return client.post("/account/login/", {"login": email, "password": PASSWORD}).status_code == 302


def test_a_user_can_neither_add_an_address_nor_lose_theirs(client, user):
    client.post("/account/email/", {"email": "new@example.com", "action_add": ""})
    client.post("/account/email/", {"email": "old@example.com", "action_remove": ""})
    assert signs_in(client, "old@example.com") and not signs_in(client, "new@example.com")


def test_an_operator_changes_it(client, client_of, user):
    operator = client_of(User.objects.create_superuser("operator@example.com"))
    changed = {"email": "new@example.com", "is_active": "on"}
    operator.post(f"/admin/accounts/user/{user.pk}/change/", changed)
    assert signs_in(client, "new@example.com") and not signs_in(client, "old@example.com")
