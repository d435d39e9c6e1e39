import errno

import pytest
from django.db import OperationalError

from webapp.jobs.models import Job

pytestmark = pytest.mark.django_db


@pytest.mark.parametrize("path", ["/account/login/", "/nowhere", "/api/v1/", "/api/docs/"])
def test_every_response_forbids_inline_scripts_and_indexing(client, path):
    response = client.get(path)
    policy = dict(part.split(" ", 1) for part in response["Content-Security-Policy"].split("; "))
    assert policy.get("script-src", policy["default-src"]) == "'self'"
    assert "noindex" in response["X-Robots-Tag"]
    assert response["Referrer-Policy"] == "same-origin"
    assert response["X-Content-Type-Options"] == "nosniff"


def test_healthz_names_what_is_down(client, monkeypatch):
    assert client.get("/healthz").json() == {"database": "up", "broker": "down", "worker": "down"}
    monkeypatch.setattr(Job.objects, "exists", raising(OperationalError()))
    response = client.get("/healthz")
    assert (response.status_code, response.json()["database"]) == (503, "down")


def test_an_oversized_request_is_refused_unread(client, settings):
    settings.MAX_REQUEST_MB = 1
    response = client.post("/account/login/", {"login": "x" * 2**20})
    assert response.status_code == 413
    assert "may carry 1 MB" in response.text


@pytest.mark.parametrize(
    "error, status, words",
    [(OSError(errno.ENOSPC, "No space"), 507, "disk is full"), (KeyError("secret"), 500, "<h1")],
)
def test_a_full_disk_is_told_from_a_bug(client, monkeypatch, error, status, words):
    monkeypatch.setattr(Job.objects, "exists", raising(error))
    client.raise_request_exception = False
    response = client.get("/healthz")
    assert response.status_code == status
    assert words in response.text
    assert "secret" not in response.text


def raising(error):
    def raise_it():
        raise error

    return raise_it
