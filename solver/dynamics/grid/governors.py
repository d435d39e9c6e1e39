"""Turbines and governors: from the speed to the mechanical power, away from their limits."""

from collections.abc import Callable, Sequence

from solver.dynamics.grid.equations import ZERO, Equations, Signal


def steam(equations: Equations, speed: Signal, power: float, data: Sequence[float]) -> Signal:
    """TGOV1."""
    droop, t1, _, _, t2, t3, dt = data[:7]
    return equations.lead_lag(equations.lag(-1 / droop * speed, t1), t2, t3) - dt * speed


def gas(equations: Equations, speed: Signal, power: float, data: Sequence[float]) -> Signal:
    """GAST."""
    droop, t1, t2, _, _, _, _, _, dt = data[:9]
    return equations.lag(equations.lag(-1 / droop * speed, t1), t2) - dt * speed


def staged_steam(
    equations: Equations, speed: Signal, power: float, data: Sequence[float]
) -> Signal:
    """IEEEG1, with every stage on this machine's shaft."""
    _, _, gain, t1, t2, t3, _, _, _, _, *stages = data[:22]
    flow = equations.lag(equations.lead_lag(-gain * speed, t2, t1), t3)
    total = ZERO
    for time, high, low in zip(stages[0::3], stages[1::3], stages[2::3], strict=True):
        flow = equations.lag(flow, time)
        total += (high + low) * flow
    return total


def hydro(equations: Equations, speed: Signal, power: float, data: Sequence[float]) -> Signal:
    """HYGOV."""
    droop, transient_droop, tr, tf, tg, _, _, _, tw, at, dt, no_load = data[:12]
    integral = transient_droop * tr
    demand = equations.block(-speed, [1, tr], [droop, integral + droop * tr, integral * tf])
    opening = power / at + no_load
    gate = equations.lag(demand, tg)
    water = equations.lead_lag(gate, -(opening - no_load) * tw, opening * tw / 2)
    return at * water - dt * opening * speed


GOVERNORS: dict[str, Callable[[Equations, Signal, float, Sequence[float]], Signal]] = {
    "TGOV1": steam,
    "GAST": gas,
    "IEEEG1": staged_steam,
    "HYGOV": hydro,
}
