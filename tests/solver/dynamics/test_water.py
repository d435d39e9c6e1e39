import numpy as np
import pytest

from solver import Channel, InputError
from solver.dynamics import build_model
from solver.dynamics.response import response
from tests.solver.equipment import water_of


@pytest.mark.parametrize("hertz", [0.01, 0.05, 0.15])
def test_a_main_has_the_impedance_of_a_transmission_line(hertz):
    model = build_model(water_of([(1, 2), (2, 3), (3, 4)], [300, 300, 400]))
    s, area = 2j * np.pi * hertz, np.pi * 0.3**2 / 4
    propagation = np.sqrt(s * (s + 0.1)) / 1000
    impedance = (s + 0.1) / (9.80665 * area * propagation) * np.tanh(propagation * 1000)
    head = response(model, model.readout([Channel("end", "4")]), s)[0, model.input_at("4")]
    assert head == pytest.approx(-impedance * 1e-3, rel=2e-3)


def test_a_reservoir_cannot_burst():
    with pytest.raises(InputError, match="held fixed"):
        build_model(water_of([(1, 2)], [300])).input_at("1")
