import pytest

from solver.scenarios import Force, Scenario
from solver.sensors import PlanRequest
from webapp.planning import actions

SCENARIO = Scenario(
    sensors=("1", "4", "5"),
    sources=(Force("2", onset=10, frequency_hz=0.1),),
    duration=30,
    sample_rate_hz=10,
)


@pytest.fixture
def check(network, owner):
    return actions.create_check(network, owner, ["1", "4"])


@pytest.fixture
def plan(network, owner):
    return actions.create_plan(network, owner, PlanRequest(count=3, installed=("1",)))


@pytest.fixture
def scenario_run(network, owner):
    return actions.create_scenario_run(network, owner, SCENARIO, analyse=False)


@pytest.fixture
def as_editor(client_of, editor):
    return client_of(editor)


@pytest.fixture
def large(monkeypatch):
    """Have the five vertices count as too many for a request to compute their modes."""
    monkeypatch.setattr(actions, "DENSE_AT_ONCE", 4)
