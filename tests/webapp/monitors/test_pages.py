import re

import numpy as np
import pytest

from tests.webapp.inputs import MARKUP
from webapp.api.models import digest_of, issue_token
from webapp.cases.models import Case
from webapp.files.deletion import InUse, delete_item
from webapp.monitors.models import Alarm, Block, Monitor
from webapp.workspaces.actions import delete_workspace

SETTINGS = {"name": "Live", "sample_rate_hz": 10, "hours_per_false_alarm": 168, "keep_hours": 24}


@pytest.fixture
def member(client_of, editor):
    return client_of(editor)


def test_a_new_monitor_shows_its_token_once(member, workspace, sensor_set, editor):
    form = SETTINGS | {"sensor_set": sensor_set.pk, "name": "", "email_me": "on"}
    token = re.search(r"swm_[\w-]{43}", member.post(f"/w/{workspace.pk}/monitors/new/", form).text)[
        0
    ]
    monitor = Monitor.objects.get(token_digest=digest_of(token), name="Five vertices")
    assert list(monitor.subscribers.all()) == [editor]
    page = member.get(monitor.get_absolute_url()).text
    assert ("Waiting for data" in page, token in page) == (True, False)


@pytest.mark.parametrize(
    ("change", "message"),
    [({"learning_seconds": 1}, "has 10 samples"), ({"sample_rate_hz": 0}, "greater than or equal")],
)
def test_settings_that_cannot_work_are_refused(member, workspace, sensor_set, change, message):
    form = SETTINGS | {"sensor_set": sensor_set.pk} | change
    assert message in member.post(f"/w/{workspace.pk}/monitors/new/", form).text
    assert not Monitor.objects.exists()


def test_another_workspaces_sensors_cannot_be_chosen(client_of, outsider, sensor_set):
    address = f"/w/{outsider.membership_set.get().workspace_id}/monitors/new/"
    client_of(outsider).post(address, SETTINGS | {"sensor_set": sensor_set.pk})
    assert not Monitor.objects.exists()


def test_only_a_change_to_the_detector_forgets_the_samples(member, sender):
    sender.send(0, 50)
    address = f"/monitors/{sender.monitor.pk}/settings/"
    member.post(address, SETTINGS | {"name": "Renamed", "keep_hours": 1})
    assert (Monitor.objects.get().name, len(sender.stored())) == ("Renamed", 50)
    member.post(address, SETTINGS | {"learning_seconds": 3})
    assert sender.stored() is None
    assert sender.send(0, 50)["status"] == "watching"


def test_gaps_silent_sensors_and_a_silent_sender_are_shown(member, sender, let_pass):
    sender.values = sender.values.copy()
    sender.values[50:, 1] = np.nan
    sender.send(0, 20)
    sender.send(35, 90)
    page = member.get(sender.monitor.get_absolute_url()).text
    for words in ("Learning", "1.50 s from 2 s", "15 samples", "4 (since 4.9 s)"):
        assert words in page
    let_pass(minutes=1)
    assert "No data" in member.get(sender.monitor.get_absolute_url()).text


def test_the_figures_show_the_samples_the_threshold_and_the_force(member, sender):
    sender.send(0, 100)
    sender.send(100, 200)
    sender.send(210, 300)

    def figure(name):
        return member.get(f"/monitors/{sender.monitor.pk}/figures/{name}/").json()

    signal = figure("state")["data"][0]["y"]
    assert (signal[299], signal[205]) == (pytest.approx(sender.values[299, 0], rel=1e-3), None)
    statistic, threshold = (trace["y"] for trace in figure("statistic")["data"])
    assert statistic[100] < threshold[0] < statistic[101]
    assert figure("statistic")["layout"]["shapes"][0]["x0"] == pytest.approx(10.1)
    force = next(trace["y"] for trace in figure("forces")["data"] if trace["name"] == "2")
    assert force[270] == pytest.approx(np.sin(2 * np.pi * 0.05 * (27 - 10)), abs=1e-3)


def test_the_page_is_loaded_again_when_the_first_samples_come(member, sender):
    page = member.get(sender.monitor.get_absolute_url()).text
    address = re.search(r'live-fragment src="(.*?)"', page)[1]
    assert member.get(address).status_code == 200
    sender.send(0, 1)
    assert member.get(address).status_code == 204
    assert member.get(f"/monitors/{sender.monitor.pk}/figures/statistic/").status_code == 200


def test_names_stay_text(member, alarm, workspace):
    Monitor.objects.update(name=MARKUP)
    Alarm.objects.update(channel=MARKUP, suspects=[MARKUP])
    home = alarm.monitor.get_absolute_url()
    for address in (home, f"{home}alarms/", f"/w/{workspace.pk}/monitors/"):
        page = member.get(address).text
        assert (MARKUP in page, "&lt;img" in page) == (False, True)


def test_deleting_a_monitor_leaves_its_cases(member, sender, sweep):
    sender.send(0, 160)
    sweep()
    with pytest.raises(InUse, match="the monitor “Live”"):
        delete_item(sender.monitor.sensor_set)
    member.post(f"/monitors/{sender.monitor.pk}/delete/")
    assert [model.objects.count() for model in (Block, Alarm, Case)] == [0, 0, 1]
    assert sender.rows(160, 170).status_code == 401


def test_a_workspace_takes_its_monitors_with_it(workspace, alarm):
    delete_workspace(workspace)
    assert not Block.objects.exists()


def test_a_script_makes_reads_and_changes_a_monitor(client, editor, sensor_set):
    def call(method, path, body=None, token=issue_token(editor, "Script")):  # noqa: B008
        headers = {"Authorization": f"Bearer {token}"}
        return getattr(client, method)(path, body, "application/json", headers=headers).json()

    made = call("post", "/api/v1/monitors/", {"sensor_set": sensor_set.pk, "sample_rate_hz": 10})
    address = f"/api/v1/monitors/{made['id']}/"
    rows = [{"time": 0, "1": 0, "4": 0, "5": None}, {"time": 3, "1": 0, "4": 0}]
    assert call("post", made["samples_url"], rows, made["token"])["accepted"] == 2
    shown = call("patch", address, {"name": "North"})
    assert (shown["name"], shown["status"], "token" in shown) == ("North", "learning", False)
    assert shown["reception"]["gaps"] == [{"start": 0.1, "seconds": 2.9}]
    assert shown["reception"]["silent"] == [{"name": "5", "node": "5", "last_time": None}]
    assert call("post", f"{address}start-again/")["reception"] is None
