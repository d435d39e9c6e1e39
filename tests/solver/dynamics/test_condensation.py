"""The condensed equations, against the whole ones."""

from dataclasses import replace

import numpy as np
import pytest
from scipy import sparse
from scipy.linalg import eigvals

from solver import Channel, Quantity
from solver.dynamics.condensation import condensed
from solver.dynamics.simulation import simulate, simulate_at_strides
from solver.oscillations.model_modes import eigenpairs
from tests.solver.dynamics.test_sweep import mostly_static


@pytest.fixture(params=[True, False], ids=["symmetric", "unsymmetric"])
def model(request):
    return mostly_static(2, request.param)


def test_a_force_on_a_state_that_is_gone_is_simulated_as_before(model):
    gone = np.setdiff1d(np.arange(model.size), condensed(model).kept)
    node, times = model.network.nodes[gone[0]], np.arange(60) / 20
    channels = [Channel("x", node), Channel("f", node, Quantity.FREQUENCY), Channel("far", "200")]
    readout, forces = model.readout(channels), {gone[0]: lambda t: np.cos(3 * t), 5: times**2}
    rest = np.zeros((2, model.size))  # with an initial state, nothing is condensed
    whole = simulate(model, times, forces, readout, rest)
    every, some = simulate_at_strides(model, times, forces, [(readout, 1), (readout, 7)])

    np.testing.assert_allclose(every[1:], whole[1:], atol=1e-9)
    np.testing.assert_allclose(every[0, 0], whole[0, 0], atol=1e-9)
    np.testing.assert_allclose(some, every[::7])


def test_the_modes_are_those_of_the_whole_model(model):
    values, vectors = eigenpairs(model, 0.2)
    one, none = np.eye(model.size), np.zeros((model.size, model.size))
    expected = eigvals(
        np.block([[none, one], [-model.stiffness.toarray(), -model.damping.toarray()]]),
        np.block([[one, none], [none, model.mass.toarray()]]),
    )

    assert len(values) == 8
    for value, vector in zip(values, vectors.T, strict=True):
        assert abs(expected[np.isfinite(expected)] - value).min() < 1e-5
        assert np.linalg.norm(model.pencil(value) @ vector) < 1e-4 * np.linalg.norm(vector)


@pytest.mark.parametrize("pivot", [0, 1e-12])
def test_a_state_whose_couplings_cancel_is_no_pivot(model, pivot):
    # As at a bus between a line and its series capacitor.
    state = np.flatnonzero(condensed(model).inverse_pivots)[0]
    stiffness = model.stiffness.copy()
    stiffness[state, state] = pivot
    changed = replace(model, stiffness=stiffness)
    push = sparse.csc_array(np.eye(model.size)[:, [state]])
    equations, inputs, to_model = condensed(changed).driven_by(push)
    found = to_model @ np.linalg.solve(equations.pencil(2j).toarray(), inputs.toarray())

    expected = np.linalg.solve(changed.pencil(2j).toarray(), push.toarray())
    np.testing.assert_allclose(found, expected, atol=1e-10)
