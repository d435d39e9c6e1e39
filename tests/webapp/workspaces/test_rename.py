import pytest
from django.urls import reverse

from webapp.workspaces.models import Role


@pytest.mark.parametrize(
    ("route", "role", "pick"),
    [
        ("workspaces:rename", Role.OWNER, lambda record: record.workspace),
        ("networks:rename", Role.EDITOR, lambda record: record.network),
        ("networks:rename-sensor-set", Role.EDITOR, lambda record: record.sensor_set),
        ("measurements:rename", Role.EDITOR, lambda record: record),
    ],
)
def test_renaming(client_of, assert_needs, owner, record, route, role, pick):
    item = pick(record)
    url = reverse(route, args=[item.pk])
    assert_needs(role, url, {"name": "Taken"})
    assert "required" in client_of(owner).post(url, {"name": " "}).text
    assert "North" in client_of(owner).post(url, {"name": "North"}, follow=True).text
    item.refresh_from_db()
    assert item.name == "North"
