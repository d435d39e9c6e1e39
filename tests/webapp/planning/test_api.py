import pytest

from tests.webapp.api.conftest import Api
from tests.webapp.planning.conftest import SCENARIO
from webapp.api.models import issue_token


@pytest.fixture
def api(editor):
    return Api(headers={"Authorization": f"Bearer {issue_token(editor, 'Tests')}"})


@pytest.fixture
def finished(api, network, run_jobs):
    def make(resource, **data):
        made = api.post(f"{resource}/", {"network": network.pk, **data})
        assert (made.status_code, made.json()["status"]) == (201, "queued")
        run_jobs()
        return api.get(f"{resource}/{made.json()['id']}/").json()

    return make


def test_a_small_check_is_answered_at_once(api, network):
    check = api.post("sensor-checks/", {"network": network.pk, "nodes": ["1", "4"]}).json()
    assert check["status"] == "done"
    assert (check["result"]["absorbent"], check["result"]["dominantly_absorbent"]) == (True, False)


def test_a_large_check_is_polled(finished, large):
    assert finished("sensor-checks", nodes=["4"])["result"]["strategic"] is False


def test_a_plan_names_the_set_that_it_saved(api, finished):
    plan = finished("sensor-plans", goal="dominantly-absorbent", excluded=["2"])
    assert plan["result"]["dominantly_absorbent"] is True
    assert (
        api.get(f"sensor-sets/{plan['sensor_set']}/").json()["nodes"] == plan["result"]["sensors"]
    )


def test_a_scenario_names_its_record(api, finished):
    run = finished("scenarios", scenario=SCENARIO.to_json(), analyse=False)
    assert run["case"] is None
    assert api.get(f"records/{run['record']}/files/truth.csv").status_code == 200


def test_lists_filter_by_network(api, plan, workspace):
    assert api.get(f"sensor-plans/?network={plan.network.pk}").json()["count"] == 1
    assert api.get(f"sensor-plans/?network={workspace.pk}").json()["count"] == 0


@pytest.mark.parametrize(
    ("resource", "data", "message"),
    [
        ("sensor-checks", {"nodes": ["9"]}, "no node '9'"),
        ("sensor-plans", {}, "either a goal or a number"),
        ("sensor-plans", {"count": 0}, "A budget of 0"),
        ("sensor-plans", {"count": 2, "exclude": []}, "no such field"),
        ("scenarios", {"scenario": {"sensors": ["1"], "noise": 1}}, "no setting 'noise'"),
        ("scenarios", {"scenario": {"sensors": ["1"], "quantities": ["voltage"]}}, "no voltage"),
    ],
)
def test_bad_requests_say_why(api, network, resource, data, message):
    response = api.post(f"{resource}/", {"network": network.pk, **data})
    assert response.status_code == 400
    assert message in response.json()["detail"]
    assert api.get(f"{resource}/").json()["count"] == 0
