import numpy as np
from hypothesis import given
from hypothesis import strategies as st

from solver import Channel, Quantity
from solver.dynamics import build_model
from solver.dynamics.response import response
from tests.solver.equipment import ring_grid

MODEL = build_model(ring_grid())
READOUT = MODEL.readout([Channel("a", "2"), Channel("f", "9", Quantity.FREQUENCY)])


@given(st.floats(0, 2), st.floats(0.01, 40))
def test_the_reordered_sparse_solve_matches_a_dense_one(decay, frequency):
    s = complex(decay, frequency)
    states = np.linalg.solve(MODEL.pencil(s).toarray(), MODEL.inputs.toarray())
    expected = (READOUT.level + s * READOUT.rate) @ states
    found = response(MODEL, READOUT, s)
    np.testing.assert_allclose(found, expected, atol=1e-8 * abs(expected).max())
