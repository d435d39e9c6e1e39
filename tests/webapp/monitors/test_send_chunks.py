import json

import numpy as np
import pytest
from django.db import OperationalError

from tests.solver.monitoring.signals import ambient, with_burst
from webapp.api.models import issue_token
from webapp.monitors import ingest
from webapp.monitors.actions import renew_token
from webapp.monitors.models import Alarm, Block, Checkpoint, Stream


def everything():
    return [list(model.objects.values()) for model in (Stream, Checkpoint, Block, Alarm)]


def test_the_papers_experiment_alarms_at_once_and_names_vertex_2(sender):
    assert sender.send(0, 50)["status"] == "learning"
    assert sender.send(50, 101)["status"] == "watching"
    receipt = sender.send(101, 130)
    assert (receipt["status"], receipt["accepted"], receipt["next_time"]) == ("alarm", 29, 13)
    [alarm] = receipt["alarms"]
    assert 10 < alarm["time"] <= 11
    assert alarm["suspects"] == ["2"]


def test_the_alarms_do_not_depend_on_the_chunks(new_sender):
    values, outcomes = with_burst(with_burst(ambient(800), 250, 300), 600, 620, channel=2), []
    for cuts in [[], range(97, 800, 97), [1, 2, 100, 249, 250, 251, 252, 599, 601]]:
        sender = new_sender()
        sender.values = values
        for first, end in zip([0, *cuts], [*cuts, 800], strict=True):
            sender.send(max(first - 1, 0), end)
        np.testing.assert_array_equal(sender.stored().values, values)
        alarms = sender.monitor.alarms.order_by("slot")
        outcomes.append(list(alarms.values_list("time", "end_time", "channel", "suspects")))
    assert [(time, channel) for time, _, channel, _ in outcomes[0]] == [(25, "4"), (60, "5")]
    assert outcomes[0] == outcomes[1] == outcomes[2]


def test_a_chunk_sent_twice_counts_once(sender):
    first, before = sender.send(0, 130), everything()
    assert sender.send(0, 130) == first | {"accepted": 0, "duplicates": 130}
    assert everything() == before


def test_json_is_taken_too(sender):
    body = json.dumps({"time": [0, 0.1], "1": [1, 2], "4": [3, None], "5": [5, 6]})
    assert sender.post(body, "application/json").json()["accepted"] == 2
    np.testing.assert_array_equal(sender.stored().values, [[1, 3, 5], [2, np.nan, 6]])


@pytest.mark.parametrize(
    ("body", "status", "words"),
    [
        ("time,1,4,5\n2.5,0,0,0\n", 409, "too late"),
        ("time,1,4,5\n3.9,0,1,0\n4,0,0,0\n", 409, "differs"),
        ("time,1,4,5\n4,0,0,0\n4.1,0,x,0\n", 400, "Line 3"),
        ("", 400, "no samples"),
        ("0" * (4 * 2**20 + 1), 413, "4 MB"),
    ],
    ids=["late", "contradicting", "malformed", "empty", "huge"],
)
def test_a_bad_chunk_gets_a_clear_answer_and_damages_nothing(sender, body, status, words):
    sender.send(0, 20)
    sender.send(30, 40)
    before, response = everything(), sender.post(body)
    assert (response.status_code, words in response.json()["detail"]) == (status, True)
    assert everything() == before
    assert sender.send(40, 50)["accepted"] == 10


def test_a_refused_first_chunk_fixes_nothing(sender):
    assert "sensor at 5" in sender.post("time,1,4\n77.77,0,0\n").json()["detail"]
    assert sender.send(0, 10)["accepted"] == 10


def test_a_failure_while_saving_keeps_nothing(sender, monkeypatch):
    def fail(*arguments):
        raise OperationalError("The database went away.")

    sender.send(0, 90)
    before = everything()
    with monkeypatch.context() as patch:
        patch.setattr(ingest, "note_event", fail)
        with pytest.raises(OperationalError):
            sender.rows(90, 130)
    assert everything() == before
    assert len(sender.send(90, 130)["alarms"]) == 1


def test_a_chunk_that_is_overtaken_by_its_own_repeat_counts_once(sender, monkeypatch):
    sender.send(0, 90)
    watch = ingest._watch

    def overtaken(*arguments):
        monkeypatch.setattr(ingest, "_watch", watch)
        sender.send(90, 130)
        return watch(*arguments)

    monkeypatch.setattr(ingest, "_watch", overtaken)
    assert sender.send(90, 130)["duplicates"] == 40
    assert (len(sender.stored()), Alarm.objects.count()) == (130, 1)


def test_only_the_monitors_own_current_token_is_taken(sender, new_sender, owner, client):
    old, current = sender.token, renew_token(sender.monitor)
    for sender.token in (old, new_sender().token, issue_token(owner, "Script"), ""):
        assert sender.rows(0, 10).status_code == 401
    sender.token = current
    assert sender.send(0, 10)["accepted"] == 10
    assert current not in str(vars(sender.monitor))
    headers = {"Authorization": f"Bearer {current}"}
    assert client.get("/api/v1/monitors/", headers=headers).status_code == 401
