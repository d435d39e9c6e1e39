from dataclasses import replace

import pytest

from solver.examples import EXAMPLES
from solver.scenarios import Force, Shape, run_scenario
from webapp.jobs.models import Job
from webapp.measurements.actions import create_record
from webapp.monitors.models import Alarm, Monitor, Stream
from webapp.monitors.replays import REPLAYS_PER_USER, start_replay
from webapp.networks.actions import create_network


@pytest.fixture
def press(client_of, editor):
    return lambda address, **form: client_of(editor).post(address, form, follow=True).text


def sent():
    return Stream.objects.get().next_slot


def test_a_replay_keeps_its_pace_and_takes_no_worker(press, record, sweep, let_pass, run_jobs):
    assert "Replay of Event" in press(f"/records/{record.pk}/replay/", speed=1)
    let_pass(seconds=2)
    sweep()
    assert 20 < sent() < 301
    assert not Job.objects.exists()

    let_pass(seconds=30)
    sweep()
    run_jobs()
    alarm = Alarm.objects.get()
    assert (sent(), Monitor.objects.get().status, alarm.is_settled) == (301, "finished", True)
    assert alarm.case.summary["sources"][0]["node"] == "2"


def test_a_replay_can_be_stopped_and_played_again(press, record, owner, sweep, let_pass):
    home = start_replay(record, owner, 20).get_absolute_url()
    assert "Replay ended" in press(f"{home}stop-replay/")
    let_pass(seconds=5)
    sweep()
    assert sent() == 0
    press(f"{home}start-again/")
    let_pass(seconds=5)
    sweep()
    assert sent() == 301


def test_a_user_runs_only_a_few_at_once(press, record, editor):
    for _ in range(REPLAYS_PER_USER):
        start_replay(record, editor, 1)
    assert "which is the limit" in press(f"/records/{record.pk}/replay/", speed=1)
    assert Monitor.objects.count() == REPLAYS_PER_USER


def test_a_known_forcing_goes_with_the_case(workspace, owner, sweep, let_pass, run_jobs):
    [example] = [one for one in EXAMPLES if one.slug == "paper-joint"]
    step = Force("4", Shape.STEP, amplitude=5, onset=25)
    scenario = replace(example.scenario, duration=40, initial_state={}, sources=(step,))
    made = run_scenario(example.network(), scenario)
    network = create_network(workspace, owner, "Joint", example.network())
    record = create_record(
        network, owner, "Two", made.record, forcing=made.forcing, healthy_until=20
    )
    start_replay(record, owner, 20)
    let_pass(seconds=5)
    sweep()
    run_jobs()
    alarm = Alarm.objects.earliest("slot")
    assert 25 <= alarm.time < 27
    assert {source["node"] for source in alarm.case.summary["sources"]} == {"4"}
