import numpy as np
import pytest

from solver.scenarios import run_scenario
from tests.solver.graphs import PAPER_5, network_of
from tests.webapp.inputs import NETWORK, file
from tests.webapp.planning.conftest import SCENARIO
from webapp.files.deletion import delete_item
from webapp.networks.actions import create_network
from webapp.planning.models import ScenarioRun

SINE = {
    "node": "2",
    "role": "sources",
    "shape": "sine",
    "amplitude": 1,
    "onset": 10,
    "frequency_hz": 0.1,
}


def form_data(*forces, **changes):
    rows = {
        f"forces-{n}-{name}": value for n, row in enumerate(forces) for name, value in row.items()
    }
    return {
        "sensors": "1, 4, 5",
        "quantities": "state",
        "duration": 30,
        "sample_rate_hz": 10,
        "sensor_noise": 0,
        "ambient_noise": 0,
        "seed": 0,
        "forces-TOTAL_FORMS": len(forces),
        "forces-INITIAL_FORMS": 0,
        **rows,
        **changes,
    }


@pytest.fixture
def send(as_editor, network):
    def post(*forces, to=network, **changes):
        return as_editor.post(f"/networks/{to.pk}/scenario/", form_data(*forces, **changes))

    return post


def test_a_scenario_gives_a_record_and_a_case_with_its_truth(send, as_editor, run_jobs):
    address = send(SINE).url
    assert "Waiting for a free worker" in as_editor.get(address).text
    run_jobs()
    run = ScenarioRun.objects.get()
    expected = run_scenario(NETWORK, SCENARIO)
    assert np.array_equal(run.record.load().values, expected.record.values)
    assert np.array_equal(run.record.load_truth().values, expected.truth.values)
    assert as_editor.get(address).url == run.case.get_absolute_url()
    assert run.case.summary["sources"][0]["node"] == "2"


def test_a_record_alone_can_be_downloaded_and_deleted(send, as_editor, run_jobs):
    address = send(record_only="", sensor_noise=0.1).url
    run_jobs()
    run = ScenarioRun.objects.get()
    assert (run.case, run.record.truth) == (None, None)
    assert "Vary the scenario" in as_editor.get(address, follow=True).text
    assert as_editor.get(f"/records/{run.record_id}/record.csv").getvalue().startswith(b"time")
    assert "Simulated on" in as_editor.get(run.record.get_absolute_url()).text
    delete_item(run.record)
    assert not ScenarioRun.objects.exists()


def test_rows_and_files_become_forces_and_removed_rows_do_not(send):
    removed = SINE | {"node": "nowhere", "DELETE": "on"}
    known = SINE | {"node": "1", "role": "known", "shape": "step"}
    send(removed, known, sources_file=file("burst.csv", "time,3\n0,0\n10,0\n20,1\n30,0\n"))
    scenario = ScenarioRun.objects.get().load_scenario()
    assert [(force.node, force.values) for force in scenario.sources] == [("3", (0, 0, 1, 0))]
    assert [(force.node, force.frequency_hz) for force in scenario.known] == [("1", None)]


def test_varying_a_scenario_starts_from_it_and_keeps_its_waveforms(send, as_editor):
    send(SINE, seed=7, sources_file=file("burst.csv", "time,3\n0,0\n10,0\n20,1\n30,0\n"))
    address = f"/scenarios/{ScenarioRun.objects.get().pk}/again/"
    form = as_editor.get(address).context["form"]
    assert (form["seed"].value(), [row["node"].value() for row in form.rows]) == (7, ["2"])
    as_editor.post(address, form_data(keep="on"))
    assert [
        force.node for force in ScenarioRun.objects.latest("created_at").load_scenario().sources
    ] == ["3"]


@pytest.mark.parametrize(
    ("force", "changes", "message"),
    [
        (SINE | {"node": "9"}, {}, "has no node"),
        (SINE | {"shape": "pulse"}, {}, "A pulse needs this."),
        (SINE | {"frequency_hz": 6}, {}, "too fast"),
        (SINE | {"onset": 40}, {}, "The record ends at 30 s"),
        (SINE, {"sensors": ""}, "Name at least one node."),
        (SINE, {"duration": 1e9}, "samples"),
        (SINE, {"forces-TOTAL_FORMS": 10**6}, "at most 50"),
    ],
)
def test_a_bad_scenario_is_explained_and_not_saved(send, force, changes, message):
    assert message in send(force, **changes).text
    assert not ScenarioRun.objects.exists()


def test_a_bad_waveform_is_refused_at_its_field_with_its_line(send):
    backwards = file("burst.csv", "time,3\n0,0\n1,0\n2,0\n3,1\n2.5,0\n5,0\n")
    errors = send(known_file=backwards).context["form"].errors
    assert errors["known_file"][0].startswith("burst.csv, line 6")


def test_a_force_on_another_island_is_refused(send, workspace, owner):
    pieces = create_network(workspace, owner, "Pieces", network_of([*PAPER_5, (8, 9)]))
    assert "No path joins the sine force" in send(SINE | {"node": "8"}, to=pieces).text
