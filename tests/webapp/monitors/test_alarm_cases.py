import numpy as np
import pytest

from tests.solver.monitoring.signals import ambient, with_burst
from webapp.cases.actions import cancel_case, create_case
from webapp.cases.models import Case
from webapp.files.deletion import delete_item
from webapp.jobs.models import Job
from webapp.measurements.models import StoredRecord
from webapp.monitors import actions, jobs
from webapp.monitors.alarms import tend
from webapp.monitors.models import Alarm, Block
from webapp.workspaces.models import Membership


@pytest.fixture
def opened(sender, sweep):
    sender.send(0, 160)
    sweep()
    return Case.objects.get()


def record_end():
    return round(Case.objects.get().record.end, 6)


def test_an_alarm_opens_one_case_and_refines_it(sender, alarm, sweep, run_jobs):
    sweep()
    assert not Case.objects.exists()
    sender.send(130, 160)
    sweep()
    sender.send(160, 300)
    sweep()
    assert record_end() == 15.9  # the first analysis is left to finish

    run_jobs()
    assert Case.objects.get().summary["sources"][0]["node"] == "2"
    sweep()
    run_jobs()
    case = Alarm.objects.get().case
    assert (record_end(), case.options["healthy_until"]) == (29.9, pytest.approx(9.9))
    assert [source["node"] for source in case.summary["sources"]] == ["2"]
    assert StoredRecord.objects.get() == case.record


def test_when_the_stream_pauses_the_case_gets_what_there_is(alarm, sweep, let_pass):
    let_pass(minutes=1)
    sweep()
    assert record_end() == 12.9


def test_two_sweepers_open_one_case(sender):
    sender.send(0, 160)
    for alarm in [Alarm.objects.select_related("case").get() for _ in range(2)]:
        tend(alarm)
    assert (Case.objects.count(), StoredRecord.objects.count()) == (1, 1)


@pytest.mark.parametrize("dismiss", [cancel_case, delete_item])
def test_a_dismissed_case_does_not_come_back(sender, opened, sweep, dismiss):
    dismiss(opened)
    sender.send(160, 300)
    sweep()
    assert Alarm.objects.get().is_settled
    assert not Job.objects.filter(status=Job.Status.QUEUED).exists()


def test_a_record_that_someone_has_used_outlives_the_refinement(sender, opened, owner, sweep):
    own = create_case(opened.record, owner)
    Job.objects.update(status=Job.Status.FAILED)
    sender.send(160, 300)
    sweep()
    assert Alarm.objects.get().case.record != own.record
    assert len(own.record.load().times) == 160


def test_starting_again_keeps_the_alarm_and_gives_it_its_case(sender, alarm):
    actions.start_again(sender.monitor)
    assert (record_end(), Block.objects.count()) == (12.9, 0)
    assert sender.send(0, 130)["accepted"] == 130
    assert Alarm.objects.count() == 2


def test_a_dated_stream_gives_a_dated_case(sender, sweep):
    sender.origin, sender.values = 1740830400, with_burst(ambient(700), 500, 520)
    sender.send(0, 700)
    sweep()
    alarm = Alarm.objects.get()
    assert (alarm.when, alarm.is_settled) == ("2025-03-01 12:00:50.000 UTC", True)
    record = alarm.case.record
    assert (f"{record.started_at:%X}", record.start, record.healthy_until) == ("12:00:20", 0, 25)


def test_old_samples_expire_but_not_those_of_a_case(sender, opened, sweep, let_pass):
    let_pass(hours=23)
    sweep()
    assert len(sender.stored()) == 160
    let_pass(hours=2)
    sweep()
    assert sender.stored() is None
    np.testing.assert_array_equal(Case.objects.get().record.load().values, sender.values[:160])


def test_the_stream_goes_on_after_its_samples_have_expired(sender, sweep, let_pass):
    sender.send(0, 60)
    let_pass(hours=25)
    sweep()
    assert sender.stored() is None
    assert sender.rows(0, 60).status_code == 409
    assert sender.send(60, 130)["alarms"][0]["suspects"] == ["2"]


def test_a_monitor_that_holds_too_much_loses_its_oldest(sender, sweep, monkeypatch):
    monkeypatch.setattr("webapp.monitors.expiry.MOST_KEPT_BYTES", 1)
    sender.values = ambient(700)
    for first in range(0, 700, 100):
        sender.send(first, first + 100)
    sweep()
    assert sender.stored().slots[[0, -1]].tolist() == [300, 699]


def test_members_who_asked_get_one_email(sender, viewer, editor, run_jobs, mailoutbox):
    for member in (viewer, editor):
        actions.subscribe(sender.monitor, member, True)
    Membership.objects.filter(user=editor).delete()
    for end in (130, 130, 200):
        sender.send(0, end)
    run_jobs()
    [mail] = mailoutbox
    assert (mail.to, mail.subject) == ([viewer.email], "Alarm at 10.1 s on Live")
    assert sender.monitor.get_absolute_url() in mail.body


def test_a_mail_server_that_is_down_shows_on_the_page(
    sender, owner, run_jobs, client_of, monkeypatch
):
    def refuse(mails):
        raise ConnectionRefusedError

    monkeypatch.setattr(jobs, "send_mass_mail", refuse)
    actions.subscribe(sender.monitor, owner, True)
    sender.send(0, 130)
    run_jobs()
    assert (
        "e-mail could not be sent" in client_of(owner).get(sender.monitor.get_absolute_url()).text
    )
