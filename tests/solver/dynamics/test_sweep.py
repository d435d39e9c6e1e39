"""The factorisation at many s, against dense solves."""

from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import sparse

from solver import Channel, Quantity
from solver.dynamics import build_model
from solver.dynamics.condensation import condensed
from solver.dynamics.elimination import plan_elimination
from solver.dynamics.response import response, responses
from solver.dynamics.routes import Router
from solver.dynamics.sweep import Pencils, sweep
from solver.examples.networks import town_mains
from solver.parallel import own_threads
from tests.solver.equipment import ring_grid
from tests.solver.graphs import network_of


def tree_with_chords(size, seed, **physics):
    random = np.random.default_rng(seed)
    pairs = {(int(random.integers(node)), node) for node in range(1, size)}
    pairs |= {tuple(sorted(random.choice(size, 2, replace=False))) for _ in range(size // 4)}
    return network_of(sorted(pairs), **physics)


def mostly_static(seed, is_symmetric=True, size=260):
    """One node in four has inertia and damping."""
    model, random = build_model(tree_with_chords(size, seed)), np.random.default_rng(seed)
    moving, stiffness = (
        sparse.diags_array(1.0 * (random.random(size) < 0.25)),
        model.stiffness.copy(),
    )
    stiffness.data *= 1 if is_symmetric else random.uniform(0.8, 1.2, stiffness.nnz)
    mass, damping = (sparse.csc_array(moving @ one) for one in (model.mass, model.damping))
    return replace(model, mass=mass, damping=damping, stiffness=stiffness)


MODELS = [build_model(network) for network in (tree_with_chords(90, 0), ring_grid(), town_mains())]
MODELS += [mostly_static(seed, is_symmetric) for seed, is_symmetric in enumerate((True, False))]
ROUTERS = [Router(one, plan_elimination(one.equations)) for one in map(condensed, MODELS)]


@settings(max_examples=50)
@given(st.integers(0, 4), st.integers(1, 5), st.booleans(), st.integers(0, 999))
def test_the_wanted_states_are_those_of_a_dense_solve(which, width, transposed, seed):
    model, router, random = MODELS[which], ROUTERS[which], np.random.default_rng(seed)
    s = random.uniform(0, 1, 3) + 1j * random.uniform(0.1, 20, 3)
    at, wanted = (random.choice(model.size, count, replace=False) for count in (4, 6))
    forces = random.standard_normal((4, 3, 2 * width)).view(complex)
    found = Pencils(router, s, np.arange(3)).solve(at, forces, wanted, transposed).at(wanted)

    assert router.plan.rounds
    for k, one in enumerate(s):
        pencil = model.pencil(one).toarray()
        expected = np.linalg.inv(pencil.T if transposed else pencil)[:, at] @ forces[:, k]
        np.testing.assert_allclose(found[:, k], expected[wanted], atol=1e-8 * abs(expected).max())


@pytest.mark.parametrize("which", [3, 4])
@pytest.mark.parametrize("count", [0, 5, 260])
def test_the_covariance_is_the_sum_over_the_rows(which, count):
    model, random, s = MODELS[which], np.random.default_rng(count), np.array([0.1 + 2j])
    rows = sparse.diags_array(random.random(260), format="csr")[:count]
    at, forces = np.arange(0, 260, 50), random.standard_normal((6, 1, 8)).view(complex)
    solution = Pencils(ROUTERS[which], s, np.arange(1)).solve(at, forces)
    answers = rows @ np.linalg.inv(model.pencil(s[0]).toarray())[:, at] @ forces[:, 0]

    assert len(solution.values) < 130  # so that all 260 rows are worth merging
    np.testing.assert_allclose(solution.covariance(rows)[0], answers.T @ answers.conj(), 1e-8)


@pytest.mark.parametrize("detuning", [0, 1e-14, 1e-11])
def test_a_pivot_that_vanishes_does_not_spoil_the_answer(detuning):
    # Undamped, a leaf whose neighbour is held still rings at 1 rad/s.
    pairs = [(node, (node + 1) % 150) for node in range(150)]
    pairs += [(node, node + 150) for node in range(150)]
    model, s = build_model(network_of(pairs, damping=0)), np.array([0.3j, 1j + detuning])
    push = sparse.csc_array(np.eye(300)[:, [160]])
    batches = sweep(model, s, lambda pencils: pencils.under(push).at(np.arange(300)))
    expected = np.linalg.solve(model.pencil(s[1]).toarray(), push.toarray())
    np.testing.assert_allclose(np.hstack(batches)[:, 1], expected, atol=1e-9)


def test_batches_in_threads_keep_each_frequency_with_its_own_mix():
    model, random = build_model(tree_with_chords(400, 1)), np.random.default_rng(0)
    readout = model.readout([Channel("a", "2"), Channel("b", "300"), Channel("c", "77")])
    s, mixes = 0.1 + 1j * np.arange(7), random.standard_normal((7, 2, 6)).view(complex)
    with own_threads():
        found = responses(model, readout, s, model.inputs, mixes)
    expected = mixes @ np.array([response(model, readout, one) for one in s])
    np.testing.assert_allclose(found, expected, atol=1e-10)


def test_a_rate_is_read_at_its_own_frequency():
    model, s = MODELS[1], np.array([0.2 + 3j, 7j])
    readout = model.readout([Channel("a", "2"), Channel("f", "9", Quantity.FREQUENCY)])
    expected = [response(model, readout, one) for one in s]
    np.testing.assert_allclose(responses(model, readout, s, model.inputs), expected, atol=1e-12)
