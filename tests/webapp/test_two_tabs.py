"""Saving in one tab never erases what was saved in another."""

import pytest
from django.urls import reverse

from tests.webapp.api.conftest import api, api_of  # noqa: F401
from webapp.files.store import FileStore
from webapp.monitors.actions import create_monitor
from webapp.networks.actions import add_version, build_version


class Tab:
    def __init__(self, client, url):
        self.client, self.url, self.page = client, url, client.get(url)

    def save(self, **typed):
        shown = {field.name: field.value() for field in self.page.context["form"]}
        sent = {name: str(value).replace("\n", "\r\n") for name, value in shown.items() if value}
        self.page = self.client.post(self.url, dict.fromkeys(shown, "") | sent | typed)
        return self.page.status_code == 302


@pytest.fixture
def tabs(client_of, owner):
    return lambda view, item: [Tab(client_of(owner), reverse(view, args=[item.pk])) for _ in "12"]


def test_a_title_and_notes_from_two_tabs_are_both_kept(tabs, queued_case):
    queued_case.notes = "Two\nlines"
    queued_case.save()
    first, second = tabs("cases:describe", queued_case)
    assert first.save(notes="Rang the plant.") and second.save(title="Unit 4")
    queued_case.refresh_from_db()
    assert (queued_case.title, queued_case.notes) == ("Unit 4", "Rang the plant.")


def test_a_clash_shows_both_texts_and_waits(tabs, queued_case):
    first, second = tabs("cases:describe", queued_case)
    assert first.save(notes="Rang the plant.")
    assert not second.save(title="Unit 4", notes="Sent a crew.")
    assert "Rang the plant." in second.page.text and "Sent a crew." in second.page.text
    assert second.save(notes="Both.")
    queued_case.refresh_from_db()
    assert (queued_case.title, queued_case.notes) == ("Unit 4", "Both.")


def test_a_rename_does_not_undo_another(tabs, network):
    first, second = tabs("networks:rename", network)
    assert first.save(name="North") and second.save()
    network.refresh_from_db()
    assert network.name == "North"


def test_a_new_version_that_was_being_read_does_not_undo_a_rename(tabs, network, owner):
    content = network.current.load()
    with FileStore(network.workspace, owner) as store:
        version = build_version(store, content)
    assert tabs("networks:rename", network)[0].save(name="North")
    add_version(network, version, content)
    network.refresh_from_db()
    assert (network.name, network.versions.count()) == ("North", 2)


def test_a_monitors_settings_merge(tabs, record, owner):
    monitor, _ = create_monitor(record.sensor_set, owner, name="Live", sample_rate_hz=10)
    first, second = tabs("monitors:settings", monitor)
    assert first.save(keep_hours="48") and second.save(name="North")
    monitor.refresh_from_db()
    assert (monitor.name, monitor.keep_hours) == ("North", 48)


def test_a_patch_with_a_stale_tag_is_refused(api, queued_case, run_jobs):  # noqa: F811
    address = f"cases/{queued_case.pk}/"
    unchanged = {"If-Match": api.get(address)["ETag"]}
    run_jobs()
    assert api.patch(address, {"notes": "First"}, headers=unchanged).status_code == 200
    assert api.patch(address, {"notes": "Second"}, headers=unchanged).status_code == 412
    assert api.patch(address, {"title": "Unit 4"}).json()["notes"] == "First"
