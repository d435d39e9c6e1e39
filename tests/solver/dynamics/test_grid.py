import numpy as np
import pytest
from scipy.optimize import fsolve

from solver import Channel, InputError, Quantity
from solver.dynamics import build_model
from solver.dynamics.grid.assembly import power_flow_jacobian
from solver.dynamics.grid.equations import Equations
from solver.dynamics.grid.exciters import EXCITERS, Regulation
from solver.dynamics.grid.governors import GOVERNORS
from solver.dynamics.grid.stabilisers import STABILISERS
from solver.dynamics.response import response
from tests.solver.equipment import GENROU, SEXS, TGOV1, grid_of, ring_grid

S = 0.3 + 4j
OMEGA = 2 * np.pi * 60


def slopes(function, point, step=1e-6):
    nudges = step * np.eye(len(point))
    return np.transpose([(function(point + d) - function(point - d)) / (2 * step) for d in nudges])


def test_the_jacobian_is_the_slope_of_the_power_flow():
    grid = ring_grid().physics

    def drawn(state):
        angles, magnitudes = np.split(state, 2)
        voltages = magnitudes * np.exp(1j * angles)
        power = voltages * (grid.admittance @ voltages).conj()
        power += grid.loads * (magnitudes / abs(grid.voltages)) ** 2
        return np.r_[power.real, power.imag]

    jacobian = power_flow_jacobian(
        grid.admittance, grid.voltages, 2 * grid.loads / abs(grid.voltages)
    )
    expected = slopes(drawn, np.r_[np.angle(grid.voltages), abs(grid.voltages)])
    np.testing.assert_allclose(jacobian.toarray(), expected, atol=1e-6)


def test_a_detailed_machine_matches_its_nonlinear_equations():
    """A machine against an infinite bus, written out in full and linearised numerically."""
    terminal, far, line = 1.02 * np.exp(0.25j), 1.0, 0.2 * (0.05 + 1j)
    models = {0: {"GENROU": GENROU, "SEXS": SEXS, "TGOV1": TGOV1}, 1: {"GENCLS": (0.0, 0.0)}}
    network = grid_of([(1, 2)], [0.2], [terminal, far], models)
    td1, td2, tq1, tq2, h, _, xd, xq, xd1, xq1, x2, xl, s10, s12 = GENROU
    current = (terminal - far) / line / 2  # on the machine's base
    infinite, outside = far - 0.25j * current, 2 * line + 0.25j
    knee = fsolve(lambda a: (1.2 - a) ** 2 / 1.2 * s10 - s12 * (1 - a) ** 2, 0.8)[0]

    def motion(x):
        delta, speed, eq1, kd, ed1, kq, lead, field, valve, turbine, reference, order = x
        d1, q1 = (x2 - xl) / (xd1 - xl), (x2 - xl) / (xq1 - xl)
        emf = complex(q1 * ed1 + (1 - q1) * kq, d1 * eq1 + (1 - d1) * kd)
        to_rotor = 1j * np.exp(-1j * delta)
        i = (emf - infinite * to_rotor) / (1j * x2 + outside)
        voltage = (emf - 1j * x2 * i) / to_rotor
        se = s10 * ((abs(emf) - knee) / (1 - knee)) ** 2 / abs(emf)
        reaction_d = (xd - xd1) * (d1 * i.real + (1 - d1) / (xd1 - xl) * (eq1 - kd))
        reaction_q = (xq - xq1) * ((1 - q1) / (xq1 - xl) * (ed1 - kq) - q1 * i.imag)
        error = reference - abs(voltage)
        shaft = turbine + (valve - turbine) * TGOV1[4] / TGOV1[5] - TGOV1[6] * speed
        return np.array(
            [
                OMEGA * speed,
                (shaft - (emf * i.conjugate()).real) / (2 * h),
                (field - eq1 - reaction_d - se * emf.imag) / td1,
                (eq1 - kd - (xd1 - xl) * i.real) / td2,
                -(ed1 + reaction_q + se * emf.real * (xq - xl) / (xd - xl)) / tq1,
                (ed1 - kq + (xq1 - xl) * i.imag) / tq2,
                (error - lead) / SEXS[1],
                (SEXS[2] * (lead + SEXS[0] * (error - lead)) - field) / SEXS[3],
                (order - speed / TGOV1[0] - valve) / TGOV1[1],
                (valve - turbine) / TGOV1[5],
                np.angle(voltage) - np.angle(terminal),
                abs(voltage) - abs(terminal),
            ]
        )

    rest = fsolve(motion, [1, 0, 1, 1, 0.4, 0.4, 0.05, 2, 0.6, 0.6, 1.07, 0.6], xtol=1e-12)
    full = slopes(motion, rest)
    expected = full[10:, :10] @ np.linalg.solve(S * np.eye(10) - full[:10, :10], full[:10, 10])

    model = build_model(network)
    channels = [Channel("a", "1", Quantity.ANGLE), Channel("v", "1", Quantity.VOLTAGE)]
    excitation = [kind.name for kind in model.input_kinds].index("excitation")
    found = response(model, model.readout(channels), S)[:, excitation]
    np.testing.assert_allclose(found, expected, rtol=1e-5)


def test_a_classical_machine_swings_at_its_textbook_frequency():
    models = {0: {"GENCLS": (4.0, 0.0)}, 1: {"GENCLS": (0.0, 0.0)}}
    model = build_model(grid_of([(1, 2)], [0.2], [1, 1], models))
    readout = model.readout([Channel("1", "1")])
    frequencies = np.linspace(3, 12, 361)
    sizes = [abs(response(model, readout, 1j * w)[0, model.input_at("1")]) for w in frequencies]
    reactance = 0.2 + 2 * 0.25 / 2
    assert frequencies[np.argmax(sizes)] == pytest.approx(np.sqrt(OMEGA / 16 / reactance), rel=0.01)


def gain_of(build):
    """A block diagram's output at S, for a unit input."""
    equations = Equations(0)
    signal = equations.state()
    equations.add(signal, signal - equations.input())
    output = build(equations, signal)
    pencil, readout = (
        sum(S**power * matrix.toarray() for power, matrix in enumerate(equations.matrices(rows)))
        for rows in (equations.rows, [output])
    )
    return (readout @ np.linalg.solve(pencil, equations.input_matrix().toarray())).item()


def lag(time):
    return 1 / (1 + S * time)


def lead(time):
    return 1 + S * time


HYDRO_PI = lead(5) / (0.4 * 5 * S) * lag(0.05)


@pytest.mark.parametrize(
    ("name", "data", "expected"),
    [
        ("GAST", (0.05, 0.4, 0.1, 3, 1, 2, 1, 0, 0.2), -20 * lag(0.4) * lag(0.1) - 0.2),
        (
            "IEEEG1",
            (0, 0, 20, 0.1, 0.05, 0.2, 1, -1, 1, 0, 0.3, 0.3, 0, 7, 0.7, 0, 0, 0, 0, 0, 0, 0),
            -20 * lead(0.05) * lag(0.1) * lag(0.2) * lag(0.3) * (0.3 + 0.7 * lag(7)),
        ),
        (
            "HYGOV",  # at a gate opening of 0.8, with no flow at no load
            (0.05, 0.4, 5, 0.05, 0.5, 0.2, 1, 0, 1.5, 1.0, 0, 0),
            -HYDRO_PI / (1 + 0.05 * HYDRO_PI) * lag(0.5) * lead(-1.2) * lag(0.6),
        ),
    ],
)
def test_governors_match_their_transfer_functions(name, data, expected):
    assert gain_of(lambda e, u: GOVERNORS[name](e, u, 0.8, data)) == pytest.approx(expected)


@pytest.mark.parametrize(
    ("name", "data", "forward", "feedback"),
    [
        (
            "EXST1",
            (0.02, 9, -9, 1, 10, 200, 0.01, 9, -9, 0, 0.03, 1),
            200 * lead(1) * lag(10) * lag(0.01),
            0.03 * S * lag(1),
        ),
        (
            "IEEET1",
            (0.02, 50, 0.06, 9, -9, 1, 0.5, 0.08, 1.2, 0, 0, 0, 0, 0),
            50 * lag(0.06) * lag(0.5),
            0.08 * S * lag(1.2),
        ),
    ],
)
def test_exciters_match_their_transfer_functions(name, data, forward, feedback):
    def closed_loop(equations, magnitude):
        field = equations.state()
        loop = Regulation(0 * magnitude, magnitude, field, 2.0, 1.0)
        equations.add(field, field - EXCITERS[name](equations, loop, data))
        return field

    assert gain_of(closed_loop) == pytest.approx(-lag(0.02) * forward / (1 + forward * feedback))


def test_a_stabiliser_matches_its_transfer_function():
    data = (1, 0, 0.1, 0.01, 0, 0, 0, 0, 0.3, 0.03, 0, 0, 5, 5, 8)
    expected = 8 / (1 + 0.1 * S + 0.01 * S**2) * lead(0.3) * lag(0.03) * 5 * S * lag(5)
    assert gain_of(lambda e, u: STABILISERS["IEEEST"](e, {1: u}, data)) == pytest.approx(expected)


def test_a_short_record_is_refused_and_an_unknown_model_is_named():
    def build(models):
        return build_model(grid_of([(1, 2)], [0.2], [1, 0.98], {0: models}))

    with pytest.raises(InputError, match="GENROU record"):
        build({"GENROU": GENROU[:5]})
    assert "ESAC9X" in build({"GENROU": GENROU, "ESAC9X": (1.0,)}).warnings[0]


def test_text_where_a_controller_needs_a_number_is_refused():
    models = {"GENROU": GENROU, "TGOV1": (TGOV1[0], np.nan, *TGOV1[2:])}
    with pytest.raises(InputError, match="machine '1' at bus 1 holds text"):
        build_model(grid_of([(1, 2)], [0.2], [1, 0.98], {0: models}))
