import re

from rest_framework.throttling import UserRateThrottle

from webapp.api.models import Token


def test_a_token_is_shown_once_kept_only_as_a_hash_and_works_until_revoked(client_of, owner):
    browser = client_of(owner)
    made = browser.post("/tokens/", {"name": "Nightly"})
    [secret] = re.findall(r"swt_[\w-]{43}", made.text)
    assert "no-store" in made["Cache-Control"]
    assert secret not in browser.get("/tokens/").text
    assert secret not in str(Token.objects.values().get())

    def account():
        return browser.get("/api/v1/account/", headers={"Authorization": f"Bearer {secret}"})

    assert account().json()["email"] == owner.email
    assert Token.objects.get().last_used_at
    browser.post(f"/tokens/{Token.objects.get().pk}/revoke/")
    assert account().status_code == 401


def test_a_browsers_session_is_not_a_token(client_of, owner):
    assert client_of(owner).get("/api/v1/account/").status_code == 401


def test_a_barred_users_tokens_stop_working(api, owner):
    owner.is_active = False
    owner.save()
    assert api.get("account/").status_code == 401


def test_a_read_only_token_changes_nothing(api_of, owner, network):
    api = api_of(owner, read_only=True)
    assert api.get(f"networks/{network.pk}/").status_code == 200
    refusal = api.delete(f"networks/{network.pk}/")
    assert (refusal.status_code, refusal.json()["detail"]) == (403, "This token is read-only.")


def test_the_rate_limit_is_each_users_own_across_their_tokens(api_of, owner, outsider, monkeypatch):
    monkeypatch.setitem(UserRateThrottle.THROTTLE_RATES, "user", "2/min")
    answers = [api_of(owner).get("account/") for _ in range(3)]
    assert [answer.status_code for answer in answers] == [200, 200, 429]
    assert 0 < int(answers[-1]["Retry-After"]) <= 60
    assert api_of(outsider).get("account/").status_code == 200
