from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import sparse
from scipy.integrate import solve_ivp

from solver import Channel, InputError, Quantity
from solver.dynamics.graph_wave import graph_wave_model
from solver.dynamics.response import response
from solver.dynamics.simulation import simulate
from tests.solver.graphs import PAPER_5, network_of

TIMES = np.linspace(0, 10, 101)


def model_of(pairs=PAPER_5, **parameters):
    return graph_wave_model(network_of(pairs, **parameters))


def everywhere(model, quantity=Quantity.STATE):
    return model.readout([Channel(node, node, quantity) for node in model.network.nodes])


@settings(max_examples=8)
@given(st.integers(0, 1000), st.sampled_from([0.0, 0.1, 8.0]))
def test_agrees_with_an_adaptive_integrator_on_an_unsymmetric_model(seed, damping):
    rng = np.random.default_rng(seed)
    model = model_of(damping=damping, weights=rng.uniform(0.5, 9, 7), inertia=rng.uniform(1, 3, 5))
    stiffness = model.stiffness.toarray() + 0.1 * rng.normal(size=(5, 5))
    model = replace(model, stiffness=sparse.csc_array(stiffness))
    start = rng.normal(size=(2, 5))

    def slope(t, state):
        force = np.eye(5)[2] * np.sin(3 * t) - stiffness @ state[:5] - model.damping @ state[5:]
        return np.append(state[5:], force / model.network.inertia)

    exact = solve_ivp(slope, (0, 10), start.ravel(), "DOP853", TIMES, rtol=1e-11, atol=1e-12).y.T
    forces = {2: lambda t: np.sin(3 * t)}
    levels = simulate(model, TIMES, forces, everywhere(model), tuple(start))
    rates = simulate(model, TIMES, forces, everywhere(model, Quantity.FREQUENCY), tuple(start))
    np.testing.assert_allclose(np.hstack([levels, 2 * np.pi * rates]), exact, atol=1e-8)


def test_a_step_at_a_sample_follows_the_closed_form():
    model = model_of([(1, 2)], damping=0.0)
    values = simulate(model, TIMES, {0: lambda t: 1.0 * (t >= 2)}, everywhere(model))
    since = np.maximum(TIMES - 2, 0)
    mean, half_gap = since**2 / 4, (1 - np.cos(np.sqrt(2) * since)) / 4
    np.testing.assert_allclose(values.T, [mean + half_gap, mean - half_gap], atol=1e-10)


def test_samples_act_as_the_smooth_force_behind_them():
    model = model_of()
    smooth = simulate(model, TIMES, {1: np.cos, 3: np.sin}, everywhere(model))
    sampled = simulate(model, TIMES, {1: np.cos(TIMES), 3: np.sin}, everywhere(model))
    np.testing.assert_allclose(sampled, smooth, atol=1e-7)


def test_coarse_sampling_loses_no_accuracy():
    model = model_of(weights=10.0)
    start = (np.arange(5.0), np.zeros(5))
    fine = simulate(model, TIMES, {}, everywhere(model), start)
    coarse = simulate(model, TIMES[::10], {}, everywhere(model), start)
    np.testing.assert_allclose(coarse, fine[::10], atol=1e-5)


@pytest.mark.parametrize("size", [6, 300])
@pytest.mark.parametrize("quantity", [Quantity.STATE, Quantity.FREQUENCY])
def test_first_order_and_algebraic_rows_stay_on_the_steady_oscillation(size, quantity):
    kinds = np.arange(size) % 3
    ring = network_of([(node, (node + 1) % size) for node in range(size)], grounding=0.2)
    model = graph_wave_model(replace(ring, inertia=1.0 * (kinds == 0), damping=0.3 * (kinds < 2)))
    steady = response(model, everywhere(model), 2j)[:, 2]
    readout = everywhere(model, quantity)
    start = (steady.real, (2j * steady).real)
    values = simulate(model, TIMES, {2: lambda t: np.cos(2 * t)}, readout, start)
    exact = (np.exp(2j * TIMES)[:, None] * response(model, readout, 2j)[:, 2]).real
    np.testing.assert_allclose(values, exact, atol=1e-6)


def test_a_node_without_inertia_starts_where_its_neighbours_put_it():
    model = model_of([(1, 2), (2, 3)], inertia=np.array([1.0, 0.0, 1.0]))
    start = (np.array([1.0, 99.0, 3.0]), np.zeros(3))
    values = simulate(model, TIMES, {1: np.full(101, 2.0)}, everywhere(model), start)
    np.testing.assert_allclose(values[0], [1, 3, 3], atol=1e-6)


def test_blocks_of_a_large_network_join_up():
    size = 10_000
    model = model_of([(node, node + 1) for node in range(size - 1)], damping=0.0)
    times = TIMES[:31]
    readout = model.readout([Channel("end", "0")])
    values = simulate(model, times, dict.fromkeys(range(size), times), readout)
    np.testing.assert_allclose(values[:, 0], times**3 / 6, atol=1e-9)


def test_equations_without_a_solution_are_refused():
    model = model_of([(1, 2)], inertia=0.0)
    with pytest.raises(InputError, match="no unique solution"):
        simulate(model, TIMES, {0: np.sin}, everywhere(model))
