import numpy as np
import pytest
from django.urls import reverse

from tests.webapp.inputs import file, record_text, simulation
from webapp.measurements.models import StoredRecord
from webapp.networks.models import SensorSet
from webapp.workspaces.models import Role

DEVICES = "time,north,east,south"
NODES = {"channel-0-node": "1", "channel-1-node": "4", "channel-2-node": "5"}


@pytest.fixture
def upload(visit, network):
    def start(text, name="event.csv"):
        visit.open(reverse("uploads:record", args=[network.workspace_id]))
        return visit.check(network=network.pk, record_files=file(name, text))

    return start


def test_a_channels_node_unit_and_use_can_be_corrected(upload):
    visit = upload(record_text())
    visit.check(**{"channel-0-node": "2", "channel-2-use": None})
    visit.save(**{"channel-0-measure": "angle deg", "channel-1-measure": "angle rad"})
    record = StoredRecord.objects.get().load()
    assert record.sensors == ("2", "4")
    expected = simulation().record.values[:, :2] * [np.pi / 180, 1]
    np.testing.assert_allclose(record.values, expected, atol=1e-9)


@pytest.mark.parametrize("answer", [{"channel-2-use": None}, {"skip_unknown": "on"}])
def test_a_channel_at_an_unknown_node_can_be_left_out(upload, answer):
    visit = upload(record_text("time,1,4,spare"))
    assert "Needs an answer" in visit.text and "--" not in visit.errors["record_files"]
    visit.save(**answer)
    assert StoredRecord.objects.get().load().sensors == ("1", "4")


def test_the_next_file_from_the_same_devices_needs_no_clicks(upload):
    visit = upload(record_text(DEVICES))
    assert "record_files" in visit.errors
    visit.save(end="20", **NODES)

    visit = upload(record_text(DEVICES), "next.csv")
    assert "mapping kept with “Sensors at 1, 4 and 5”" in visit.text
    visit.save()
    record = StoredRecord.objects.get(name="next")
    assert record.load().sensors == ("1", "4", "5") and record.end == pytest.approx(30)
    assert record.sensor_set == SensorSet.objects.get()


def test_a_second_file_joins_one_that_awaits_an_answer(upload):
    visit = upload(record_text(DEVICES)).check(record_files=file("more.csv", record_text()))
    assert set(visit.staged) == {"event.csv", "more.csv"}


def test_rows_from_an_older_page_do_not_land_on_other_channels(upload):
    visit = upload(record_text())
    older = visit.values
    visit.check(record_files=file("event.csv", record_text("time,5,1,4"))).save(**older)
    assert StoredRecord.objects.get().load().sensors == ("5", "1", "4")


def test_other_devices_do_not_inherit_the_mapping(upload):
    upload(record_text(DEVICES)).save(sample_rate="50", **NODES)
    assert upload(record_text()).page.record["sample_rate_hz"] == pytest.approx(10)


def test_an_ambiguous_date_is_asked_about(upload):
    rows = [f"0{day}/04/2025 10:00:00,{day},{day % 2}" for day in range(1, 10)]
    visit = upload("\n".join(["time,1,4", *rows]))
    assert [field.name for field in visit.response.context["asked"]] == ["day_first"]
    assert not visit.check(day_first="True").page.record["questions"]
    visit.save()
    assert StoredRecord.objects.get().started_at.month == 4


def test_the_healthy_period_is_proposed(upload):
    visit = upload(record_text())
    assert 0 < visit.page.record["proposed_healthy_until"] <= 10
    assert "data-proposed" in visit.text and visit.values["healthy_until"] == ""


def test_reading_a_record_again_makes_a_new_one(upload, assert_needs):
    visit = upload(record_text()).save()
    first = StoredRecord.objects.get()
    url = reverse("uploads:correct-record", args=[first.pk])
    assert_needs(Role.EDITOR, url, {})
    visit.press(url).save(sample_rate="20")
    second = StoredRecord.objects.get(name="event (corrected)")
    assert (first.load().step, second.load().step) == pytest.approx((0.1, 0.05))
    assert second.originals.get() == first.originals.get()
