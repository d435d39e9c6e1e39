from tests.webapp.conftest import PASSWORD
from webapp.accounts.models import User
from webapp.workspaces.actions import invite
from webapp.workspaces.models import Role


def sign_up(client, email="new@example.com", password=PASSWORD):
    return client.post("/account/signup/", {"email": email, "password1": password}, follow=True)


def test_a_new_site_opens_on_sign_up_and_a_used_one_on_sign_in(client, db):
    assert client.get("/").url == "/account/signup/"
    User.objects.create_user("first@example.com")
    assert client.get("/").url == "/account/login/"


def test_a_new_user_lands_in_a_workspace_of_their_own_with_the_examples(client, workspace):
    response = sign_up(client)
    membership = User.objects.get(email="new@example.com").membership_set.get()
    assert membership.is_owner and membership.workspace != workspace
    assert "Run this example" in response.text


def test_a_weak_password_is_refused_and_the_address_kept(client, db):
    response = sign_up(client, password="password")
    assert "too common" in response.text and "new@example.com" in response.text
    assert not User.objects.exists()


def test_an_address_is_taken_whatever_its_case(client, owner):
    assert "already registered" in sign_up(client, "Owner@Example.com").text


def test_closed_sign_up_makes_no_account(client, db, settings):
    settings.SIGNUP_OPEN = False
    assert "by invitation" in sign_up(client).text
    assert not User.objects.exists()


def test_an_invitation_opens_closed_sign_up_for_one_person(client, workspace, owner, settings):
    settings.SIGNUP_OPEN = False
    link = invite(workspace, owner, Role.VIEWER).get_absolute_url()
    second = type(client)()
    client.get(link)
    second.get(link)

    assert "Control room" in sign_up(client).text
    assert "by invitation" in sign_up(second, "second@example.com").text
    assert workspace.membership_set.get(user__email="new@example.com").role == Role.VIEWER
