from datetime import timedelta

import pytest
from django.urls import reverse
from django.utils import timezone

from webapp.cases.actions import share_case
from webapp.cases.models import ShareLink
from webapp.workspaces.models import Role

PARTS = ["", "progress/", "series/", "files/result.json"]


@pytest.fixture
def link(case, owner):
    return share_case(case, owner)


def test_only_editors_make_and_see_links(client_of, assert_needs, queued_case, editor):
    url = reverse("cases:share", args=[queued_case.pk])
    assert_needs(Role.EDITOR, url)
    assert_needs(Role.EDITOR, url, {})
    page = client_of(editor).post(url, {"expires_in": 7, "allow_download": "on"}, follow=True)
    link = ShareLink.objects.get()
    assert link.token in page.text and len(link.token) == 32 and link.allow_download
    assert abs(link.expires_at - timezone.now() - timedelta(days=7)) < timedelta(minutes=1)


def test_a_link_shows_the_case_and_nothing_of_the_workspace(client, link, case, workspace):
    response = client.get(link.get_absolute_url())
    assert "Morning swing" in response.text and "<result-view" in response.text
    secrets = [
        workspace.name,
        workspace.pk,
        case.pk,
        case.record_id,
        "@example.com",
        'method="post"',
    ]
    assert not [secret for secret in secrets if str(secret) in response.text]
    assert response["Referrer-Policy"] == "no-referrer"
    assert "noindex" in response["X-Robots-Tag"] and "no-store" in response["Cache-Control"]


def test_downloads_are_the_sharers_choice(client, link, case, owner):
    assert "files/" not in client.get(link.get_absolute_url()).text
    assert client.get(f"{link.get_absolute_url()}files/inputs.zip").status_code == 403
    generous = share_case(case, owner, allow_download=True).get_absolute_url()
    assert client.get(f"{generous}files/inputs.zip").getvalue().startswith(b"PK")


def test_an_expired_link_opens_nothing(client, link):
    ShareLink.objects.update(expires_at=timezone.now(), allow_download=True)
    assert {client.get(link.get_absolute_url() + part).status_code for part in PARTS} == {404}


def test_a_revoked_link_opens_nothing(client, client_of, assert_needs, link, editor):
    url = reverse("cases:revoke-link", args=[link.pk])
    assert_needs(Role.EDITOR, url, {})
    client_of(editor).post(url)
    assert {client.get(link.get_absolute_url() + part).status_code for part in PARTS} == {404}
