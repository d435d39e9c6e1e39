import pytest
from django.contrib.auth.models import Group

from webapp.jobs.queue import submit
from webapp.jobs.registry import HANDLERS, Handler


@pytest.fixture
def ann(django_user_model):
    return django_user_model.objects.create(email="ann@example.com")


@pytest.fixture
def ben(django_user_model):
    return django_user_model.objects.create(email="ben@example.com")


@pytest.fixture
def queue(monkeypatch, ann):
    """Queue a job that runs `work(target, progress, **arguments)` on an object of no interest."""
    target = Group.objects.create(name="target")

    def queue_(work=lambda target, progress: None, user=ann, **arguments):
        kind = f"test.{id(work)}"
        monkeypatch.setitem(HANDLERS, kind, Handler(work, None))
        return submit(kind, target, user, **arguments)

    return queue_
