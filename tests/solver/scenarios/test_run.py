from dataclasses import replace

import numpy as np
import pytest

from solver import InputError
from solver.scenarios import Force, Scenario, check_scenario, run_scenario
from tests.solver.graphs import PAPER_5, network_of

NETWORK = network_of(PAPER_5)
QUIET = Scenario(sensors=NETWORK.nodes, duration=20, sample_rate_hz=50)
SINE = Force("2", frequency_hz=0.3, onset=5)


def values_of(network=NETWORK, **changes):
    return run_scenario(network, replace(QUIET, **changes)).record.values


def test_the_record_obeys_the_equation_with_its_truth_and_forcing():
    sources = (SINE, Force("2", "ramp", onset=8), Force("3", "pulse", onset=9, duration=4))
    known = (Force("1", frequency_hz=0.1),)
    scenario = replace(QUIET, sources=sources, known=known, initial_state={"5": 1.0})
    simulation = run_scenario(NETWORK, scenario)
    x = simulation.record.values
    force = np.diff(x, 2, axis=0) * 50**2 + 0.1 * (x[2:] - x[:-2]) * 25
    force += x[1:-1] @ NETWORK.stiffness
    given = np.hstack([simulation.forcing.values, simulation.truth.values, np.zeros((1001, 2))])
    assert simulation.truth.sensors == ("2", "3")
    assert x[0] == pytest.approx([0, 0, 0, 0, 1])
    np.testing.assert_allclose(force, given[1:-1], atol=0.01)


def test_a_healthy_scenario_has_an_empty_truth():
    simulation = run_scenario(NETWORK, QUIET)
    assert simulation.truth.values.shape == (1001, 0)
    assert simulation.forcing is None
    assert not simulation.record.values.any()


def test_a_sensor_can_measure_several_quantities():
    values = values_of(sensors=["1"], quantities=["angle", "frequency"], initial_rate={"1": 2.0})
    assert values[0] == pytest.approx([0, 1 / np.pi])


def test_sensor_noise_has_its_size_and_follows_the_seed():
    noise = values_of(sensor_noise=0.1)
    assert noise.std() == pytest.approx(0.1, rel=0.05)
    assert (noise == values_of(sensor_noise=0.1)).all()
    assert (noise != values_of(sensor_noise=0.1, seed=1)).all()


@pytest.mark.parametrize("memory", [0, 0.5])
def test_ambient_noise_has_its_size_and_memory(memory):
    # Springs without inertia show the force itself.
    springs = network_of(PAPER_5, weights=1e-9, inertia=0.0, grounding=1.0)
    noise = values_of(springs, ambient_noise=0.2, ambient_memory=memory, duration=100)
    assert noise.std() == pytest.approx(0.2, rel=0.1)
    correlation = np.mean(noise[25:] * noise[:-25]) / noise.var()
    assert correlation == pytest.approx(np.exp(-1) if memory else 0, abs=0.08)


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"sensors": ["9"]}, "no node '9'"),
        ({"known": [Force("9", "step")]}, "no node '9'"),
        ({"quantities": ["voltage"]}, "no voltage"),
        ({"initial_rate": {"3": 1}}, "no inertia"),
    ],
)
def test_a_scenario_must_suit_its_network(change, message):
    network = network_of(PAPER_5, inertia=np.array([1, 1, 0, 1, 1]))
    with pytest.raises(InputError, match=message):
        check_scenario(network, replace(QUIET, **change))


@pytest.mark.parametrize("flaw", [{"weights": -1000.0}, {"damping": -0.8}])
def test_an_unstable_network_is_refused(flaw):
    with pytest.raises(InputError, match="unstable"):
        values_of(network_of(PAPER_5, **flaw), sources=[SINE])


def test_a_late_drift_is_not_instability():
    values = values_of(network_of(PAPER_5, damping=0.0), sources=[Force("2", "step", onset=15)])
    assert values[-1].mean() == pytest.approx(5**2 / 2 / 5)
