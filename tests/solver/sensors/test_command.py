import json

import pytest

from solver.cli import main
from tests.solver.graphs import PAPER_6


@pytest.fixture
def sensors(tmp_path, capsys):
    def run(action, *options, pairs=PAPER_6):
        path = tmp_path / "edges.csv"
        path.write_text("from,to\n" + "".join(f"{start},{end}\n" for start, end in pairs))
        return main(["sensors", action, str(path), *options]), *capsys.readouterr()

    return run


def test_check_prints_the_documented_json(sensors):
    status, out, _ = sensors("check", "--at", "1,2, 3 4,4", "--json")
    expected = {
        "sensors": ["1", "2", "3", "4"],
        "strategic": False,
        "absorbent": True,
        "dominantly_absorbent": False,
        "indistinguishable": [["3", "5", "6"]],
    }
    assert status == 0
    assert expected.items() <= json.loads(out).items()


def test_check_explains_itself(sensors):
    _, out, _ = sensors("check", "--at", "1,2,3,4")
    assert "Strategic: no. No sensor sees a mode at ω² = 3" in out
    assert "Absorbent: yes, with a margin of 0.5." in out
    assert "- 3, 5 and 6" in out


def test_names_may_hold_spaces(sensors):
    pairs = [("North 1", "Mid"), ("Mid", "South 2")]
    _, out, _ = sensors("check", "--at", "North 1,South 2", "--json", pairs=pairs)
    assert json.loads(out)["sensors"] == ["North 1", "South 2"]
    assert "no node 'North 3'" in sensors("check", "--at", "North 3", pairs=pairs)[2]


def test_plan_for_a_goal_around_installed_and_excluded_nodes(sensors):
    options = "--goal", "absorbent", "--installed", "1", "--exclude", "3,6", "--json"
    plan = json.loads(sensors("plan", *options)[1])
    assert (plan["sensors"], plan["added"]) == (["1", "5"], ["5"])
    assert plan["absorbent"] is plan["minimum"] is True


def test_plan_for_a_budget_prints_its_curve(sensors):
    status, out, _ = sensors("plan", "--count", "3")
    assert status == 0
    assert "Sensors  Planned  At random" in out


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (("check", "--at", "1,9"), "no node '9'"),
        (("check", "--at", ","), "no sensors"),
        (("plan", "--count", "0"), "A budget of 0"),
        (("plan", "--goal", "absorbent", "--time-limit", "0"), "time limit"),
        (("plan", "--goal", "strategic", "--exclude", "5,6"), "nodes 5 and 6"),
    ],
)
def test_bad_requests_exit_with_2(sensors, arguments, message):
    status, out, error = sensors(*arguments, "--json")
    assert (status, out) == (2, "")
    assert message in error
