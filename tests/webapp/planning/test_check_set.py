from datetime import timedelta

import pytest

from tests.solver.graphs import network_of
from tests.webapp.inputs import MARKUP
from webapp.networks.actions import create_network
from webapp.planning import actions
from webapp.planning.jobs import remove_old_checks
from webapp.planning.models import CHECK_LIFE, Check


@pytest.fixture
def findings(as_editor, network):
    def ask(sensors, of=network):
        return as_editor.post(f"/networks/{of.pk}/check/findings/", {"sensors": sensors}).json()

    return ask


def test_findings_say_why_a_set_fails_and_colour_its_groups(findings):
    answer = findings("1")
    assert "No sensor is on or next to nodes 2 and 3." in answer["html"]
    assert answer["map"]["marked"]["groups"] == 1
    assert not Check.objects.exists()


def test_an_unknown_name_is_explained_and_an_empty_set_is_no_error(findings):
    assert "The network has no node &#x27;9&#x27;" in findings("1, 9")["html"]
    assert "Choose some nodes" in findings(" ")["html"]


def test_names_stay_text(findings, workspace, owner):
    marked_up = create_network(workspace, owner, "Odd", network_of([("a", "b"), ("b", MARKUP)]))
    html = findings("a", of=marked_up)["html"]
    assert "&lt;img" in html
    assert "<img" not in html


def test_on_a_large_network_the_modes_are_left_to_the_worker(
    findings, as_editor, network, large, run_jobs
):
    assert "Compute them" in findings("4")["html"]
    page = as_editor.post(f"/networks/{network.pk}/check/", {"sensors": "4"}, follow=True)
    assert "Waiting for a free worker" in page.text
    run_jobs()
    assert "No sensor sees a mode" in as_editor.get(page.request["PATH_INFO"]).text


def test_on_a_huge_network_a_request_checks_nothing(findings, monkeypatch):
    monkeypatch.setattr(actions, "SPARSE_AT_ONCE", 4)
    assert "Check in the background" in findings("4")["html"]


def test_a_saved_set_can_be_checked_again(as_editor, network):
    as_editor.post(f"/networks/{network.pk}/check/save/", {"sensors": "5 1\n4", "name": "Ours"})
    saved = network.sensor_sets.get()
    assert (saved.name, saved.nodes) == ("Ours", ["5", "1", "4"])
    assert (
        "5, 1, 4</textarea>" in as_editor.get(f"/networks/{network.pk}/check/?set={saved.pk}").text
    )


@pytest.mark.parametrize("sensors", ["", ",", "9"])
def test_a_bad_set_is_not_saved(as_editor, network, sensors):
    page = as_editor.post(f"/networks/{network.pk}/check/save/", {"sensors": sensors})
    assert list(page.context["form"].errors) == ["sensors"]
    assert not network.sensor_sets.exists()


def test_old_checks_are_removed(check):
    remove_old_checks()
    assert Check.objects.update(created_at=check.created_at - CHECK_LIFE - timedelta(minutes=1))
    remove_old_checks()
    assert not Check.objects.exists()
