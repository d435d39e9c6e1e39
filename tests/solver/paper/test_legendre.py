from dataclasses import replace

import numpy as np
import pytest
from numpy.polynomial.legendre import legvander

from solver.paper import analyze_legendre
from solver.paper.equations import Equations
from solver.paper.expansion import expand
from solver.paper.one_ten_one import forces_from
from solver.scenarios import Force
from tests.solver.graphs import PAPER_5, network_of
from tests.solver.paper.experiments import ABSORBENT, FIVE, HEALTHY_10, experiment, waveform_error

UNTIL_15 = replace(HEALTHY_10, legendre_until=15)


@pytest.mark.parametrize("options", [HEALTHY_10, UNTIL_15, replace(UNTIL_15, legendre_degree=20)])
def test_vertex_5_is_found(options):
    simulation = experiment("5", ABSORBENT, duration=30)
    result = analyze_legendre(FIVE, simulation.record, options)
    [source] = result.sources
    assert (source.node, source.alternatives, result.explained) == ("5", (), True)
    assert waveform_error(source, simulation) < 0.12
    assert np.isnan(source.waveform[result.times > 15]).all()


@pytest.mark.parametrize("vertex", ["2", "3"])
def test_vertices_2_and_3_tie(vertex):
    result = analyze_legendre(FIVE, experiment(vertex, ABSORBENT, duration=30).record, UNTIL_15)
    [source] = result.sources
    assert (source.node, source.alternatives) == ("2", ("3",))
    assert source.indistinguishable == ()  # the data do tell them apart; the algorithm does not
    assert [candidate.probability for candidate in source.candidates] == [0.5, 0.5]
    assert any("ties between nodes 2 and 3" in warning for warning in result.warnings)
    np.testing.assert_allclose(*result.states.values.T[1:3], atol=1e-12)


def test_two_sources_at_once():
    path = network_of([(n, n + 1) for n in range(1, 7)])
    sources = tuple(Force(node, "ramp", onset=10) for node in "27")
    simulation = experiment("2", ("1", "4", "6"), path, duration=30, sources=sources)
    result = analyze_legendre(path, simulation.record, HEALTHY_10)
    named = {one for source in result.sources for one in (source.node, *source.alternatives)}
    assert len(result.sources) == 2
    assert {"2", "7"} <= named


def test_an_answer_that_does_not_fit_the_sensors_says_so():
    record = experiment("5", ABSORBENT, sources=[Force("5", onset=10, frequency_hz=0.3)]).record
    result = analyze_legendre(FIVE, record, replace(HEALTHY_10, legendre_until=60))
    assert not result.explained
    assert "unexplained" in result.warnings[-1]


def test_the_expansion_minimises_the_papers_objective():
    coupling = np.array([[0.0, 0, 1], [1, 2, 1]])
    times, data = np.linspace(0, 3, 31), np.random.default_rng(0).normal(size=(31, 2))
    polynomials = legvander(times / 1.5 - 1, 4)
    fine = legvander((np.arange(10_000) + 0.5) / 10_000 / 1.5 - 1, 4)
    matrix = np.kron(coupling, polynomials[11:])
    normal = matrix.T @ matrix + 0.5 * np.kron(np.eye(3), fine.T @ fine / 10_000)
    coefficients = np.linalg.solve(normal, matrix.T @ data[11:].T.ravel()).reshape(3, 5)
    found = expand(coupling, data, times, healthy_end=10, degree=4, alpha=0.5)
    np.testing.assert_allclose(found, polynomials @ coefficients.T, atol=1e-5)


@pytest.mark.parametrize("eta", [0.0, 1e-12, 0.1, 2.0])
def test_the_one_ten_one_scheme_recovers_a_force_from_true_states(eta):
    network = network_of(PAPER_5, damping=eta, inertia=np.arange(1.0, 6))
    pulse = Force("2", "pulse", duration=16)
    simulation = experiment("2", network.nodes, network, duration=8.1, sources=[pulse])
    forces = forces_from(Equations.of(network, np.array([0, 3]), 0.1), simulation.record.values)
    np.testing.assert_allclose(forces, simulation.truth.values[1:-1] * [1, 0, 0], atol=1e-3)
