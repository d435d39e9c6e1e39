"""Excitation systems: from the voltage error to the field voltage, away from their limits."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

from solver.dynamics.grid.equations import Equations, Signal
from solver.dynamics.grid.saturation import saturation


@dataclass(frozen=True)
class Regulation:
    reference: Signal  # with the stabiliser's output
    magnitude: Signal
    field: Signal  # the exciter's own output, for its feedback
    field_voltage: float  # at the operating point
    terminal_voltage: float

    def error(self, equations: Equations, transducer: float) -> Signal:
        return self.reference - equations.lag(self.magnitude, transducer)

    def rate_feedback(self, equations: Equations, gain: float, time: float) -> Signal:
        return equations.block(self.field, [0, gain], [1, time])


def simplified(equations: Equations, loop: Regulation, data: Sequence[float]) -> Signal:
    """SEXS and SCRX."""
    ratio, tb, k, te = data[:4]
    return equations.lag(k * equations.lead_lag(loop.error(equations, 0), ratio * tb, tb), te)


def static(equations: Equations, loop: Regulation, data: Sequence[float]) -> Signal:
    """EXST1."""
    tr, _, _, tc, tb, ka, ta, _, _, _, kf, tf = data[:12]
    error = loop.error(equations, tr) - loop.rate_feedback(equations, kf, tf)
    return equations.lag(ka * equations.lead_lag(error, tc, tb), ta)


def compound_static(equations: Equations, loop: Regulation, data: Sequence[float]) -> Signal:
    """ESST3A, with its supply taken as proportional to the terminal voltage."""
    tr, _, _, km, tc, tb, ka, ta, _, _, kg, kp, _, _, _, _, _, _, tm = data[:19]
    regulator = equations.lag(ka * equations.lead_lag(loop.error(equations, tr), tc, tb), ta)
    firing = equations.lag(km * (regulator - kg * loop.field), tm)
    supply_change = loop.field_voltage / loop.terminal_voltage * loop.magnitude
    return kp * loop.terminal_voltage * firing + supply_change


def direct_current(equations: Equations, loop: Regulation, data: Sequence[float]) -> Signal:
    """IEEEX1, ESDC1A, ESDC2A and EXDC2."""
    tr, ka, ta, tb, tc, _, _, ke, te, kf, tf, _, e1, s1, e2, s2 = data[:16]
    error = loop.error(equations, tr) - loop.rate_feedback(equations, kf, tf)
    regulator = equations.lag(ka * equations.lead_lag(error, tc, tb), ta)
    _, slope = saturation(loop.field_voltage, e1, s1, e2, s2)
    return equations.block(regulator, [1], [ke + slope, te])


def ieee_type_1(equations: Equations, loop: Regulation, data: Sequence[float]) -> Signal:
    """IEEET1: the direct-current exciter without its lead-lag."""
    return direct_current(equations, loop, (*data[:3], 0.0, 0.0, *data[3:]))


EXCITERS: dict[str, Callable[[Equations, Regulation, Sequence[float]], Signal]] = {
    "SEXS": simplified,
    "SCRX": simplified,
    "EXST1": static,
    "ESST3A": compound_static,
    "IEEEX1": direct_current,
    "ESDC1A": direct_current,
    "ESDC2A": direct_current,
    "EXDC2": direct_current,
    "IEEET1": ieee_type_1,
}
