import re

NEW = {"password1": "a quite different phrase", "password2": "a quite different phrase"}


def has_new_password(user):
    user.refresh_from_db()
    return user.check_password(NEW["password1"])


def test_changing_it_needs_the_old_one(client_of, owner):
    client = client_of(owner)
    client.post("/account/password/change/", {"oldpassword": "wrong", **NEW})
    assert not has_new_password(owner)
    client.post("/account/password/change/", {"oldpassword": "correct horse battery", **NEW})
    assert has_new_password(owner)


def test_the_mailed_link_resets_it_once(client, owner, mailoutbox):
    client.post("/account/password/reset/", {"email": owner.email})
    link = re.search(r"http://\S+/reset/key/\S+", mailoutbox[0].body).group()
    client.post(client.get(link).url, NEW)
    assert has_new_password(owner)
    assert "invalid" in client.get(link, follow=True).text


def test_a_reset_does_not_tell_who_has_an_account(client, owner, mailoutbox):
    unknown = client.post("/account/password/reset/", {"email": "nobody@example.com"})
    assert not mailoutbox
    assert unknown.url == client.post("/account/password/reset/", {"email": owner.email}).url
