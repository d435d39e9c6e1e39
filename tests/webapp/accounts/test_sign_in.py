from tests.webapp.conftest import PASSWORD


def sign_in(client, user, password=PASSWORD):
    return client.post("/account/login/", {"login": user.email, "password": password})


def test_signing_in_and_out(client, owner, workspace):
    sign_in(client, owner)
    assert client.get("/").url == workspace.get_absolute_url()
    client.post("/account/logout/")
    assert client.get(workspace.get_absolute_url()).url.startswith("/account/login/?next=")


def test_repeated_failures_lock_one_account_for_a_while(client, owner, outsider):
    for _ in range(5):
        assert "not correct" in sign_in(client, owner, "wrong").text
    assert "Too many failed" in sign_in(client, owner).text
    assert sign_in(client, outsider).status_code == 302


def test_a_barred_user_stays_out(client, owner, workspace):
    owner.is_active = False
    owner.save()
    sign_in(client, owner)
    assert client.get(workspace.get_absolute_url()).status_code == 302


def test_home_is_the_workspace_last_opened(client_of, editor, workspace):
    client = client_of(editor)
    own = client.post("/w/new/", {"name": "Mine"}).url
    for address in (own, workspace.get_absolute_url()):
        client.get(address)
        assert client.get("/").url == address
