"""Synchronous machines, linearised, per unit on their own base. Parameters are in DYR order."""

from cmath import exp, phase
from collections.abc import Callable, Sequence
from dataclasses import dataclass

from solver.dynamics.grid.equations import ZERO, Equations, Signal
from solver.dynamics.grid.saturation import saturation


@dataclass(frozen=True)
class Terminal:
    """A machine's operating point, and the changes that drive its windings."""

    voltage: complex
    power: complex
    impedance: complex  # the RAW file's source impedance
    load_angle: Signal  # of the rotor ahead of the bus
    magnitude: Signal
    field: Signal

    @property
    def current(self) -> complex:
        return (self.power / self.voltage).conjugate()


@dataclass(frozen=True)
class Generator:
    inertia_constant: float  # H, s
    damping: float  # D
    has_windings: bool  # whether the field and the dampers are modelled
    field_voltage: float
    torque: Signal
    active_power: Signal
    reactive_power: Signal


class _Stator:
    """The stator in the rotor's frame: a flux behind an impedance. Phasors are d + jq."""

    def __init__(self, terminal: Terminal, impedance: complex, q_axis: complex) -> None:
        to_rotor = 1j * exp(-1j * phase(q_axis))
        self.v, self.i = terminal.voltage * to_rotor, terminal.current * to_rotor
        self.emf = self.v + impedance * self.i
        self._impedance = impedance
        stretch = 1 / abs(self.v) * terminal.magnitude
        self._vd = self.v.real * stretch + self.v.imag * terminal.load_angle
        self._vq = self.v.imag * stretch - self.v.real * terminal.load_angle

    def currents(self, emf_d: Signal, emf_q: Signal) -> tuple[Signal, Signal]:
        y, drop_d, drop_q = 1 / self._impedance, emf_d - self._vd, emf_q - self._vq
        return y.real * drop_d - y.imag * drop_q, y.imag * drop_d + y.real * drop_q

    def powers(self, emf_d: Signal, emf_q: Signal) -> tuple[Signal, Signal, Signal]:
        """The changes of the torque and of the active and reactive power."""
        (i_d, i_q), v, i, e = self.currents(emf_d, emf_q), self.v, self.i, self.emf
        return (
            i.real * emf_d + i.imag * emf_q + e.real * i_d + e.imag * i_q,
            i.real * self._vd + i.imag * self._vq + v.real * i_d + v.imag * i_q,
            i.real * self._vq - i.imag * self._vd + v.imag * i_d - v.real * i_q,
        )


def classical(equations: Equations, terminal: Terminal, data: Sequence[float]) -> Generator:
    """GENCLS: a constant voltage behind the source impedance."""
    h, d = data[:2]
    emf = terminal.voltage + terminal.impedance * terminal.current
    stator = _Stator(terminal, terminal.impedance, emf)
    return Generator(h, d, False, abs(emf), *stator.powers(ZERO, ZERO))


def round_rotor(equations: Equations, terminal: Terminal, data: Sequence[float]) -> Generator:
    """GENROU: two windings on each axis, with saturation."""
    td1, td2, tq1, tq2, h, d, xd, xq, xd1, xq1, x2, xl, s10, s12 = data[:14]
    impedance = complex(terminal.impedance.real, x2)
    emf = terminal.voltage + impedance * terminal.current
    excess, slope = saturation(abs(emf), 1.0, s10, 1.2, s12)
    level, q_share = excess / abs(emf), (xq - xl) / (xd - xl)
    q_axis = emf + 1j * (xq - x2) / (1 + level * q_share) * terminal.current
    stator = _Stator(terminal, impedance, q_axis)

    eq1, damper_d, ed1, damper_q = (equations.state() for _ in range(4))
    d1, q1 = (x2 - xl) / (xd1 - xl), (x2 - xl) / (xq1 - xl)
    d2, q2 = (1 - d1) / (xd1 - xl), (1 - q1) / (xq1 - xl)
    emf_d, emf_q = q1 * ed1 + (1 - q1) * damper_q, d1 * eq1 + (1 - d1) * damper_d
    i_d, i_q = stator.currents(emf_d, emf_q)
    e = stator.emf
    level_change = (slope - level) / abs(e) ** 2 * (e.real * emf_d + e.imag * emf_q)

    reaction_d = (xd - xd1) * (d1 * i_d + d2 * (eq1 - damper_d))
    reaction_q = (xq - xq1) * (q2 * (ed1 - damper_q) - q1 * i_q)
    saturation_d = level * emf_q + e.imag * level_change
    saturation_q = q_share * (level * emf_d + e.real * level_change)
    equations.add(eq1, eq1.times([1, td1]) + reaction_d + saturation_d - terminal.field)
    equations.add(ed1, ed1.times([1, tq1]) + reaction_q + saturation_q)
    equations.add(damper_d, damper_d.times([1, td2]) - eq1 + (xd1 - xl) * i_d)
    equations.add(damper_q, damper_q.times([1, tq2]) - ed1 - (xq1 - xl) * i_q)
    field_voltage = (1 + level) * e.imag + (xd - x2) * stator.i.real
    return Generator(h, d, True, field_voltage, *stator.powers(emf_d, emf_q))


def salient_pole(equations: Equations, terminal: Terminal, data: Sequence[float]) -> Generator:
    """GENSAL: a round rotor whose q axis has no transient winding."""
    td1, td2, tq2, h, d, xd, xq, xd1, x2, xl, s10, s12 = data[:12]
    return round_rotor(
        equations, terminal, (td1, td2, 0.0, tq2, h, d, xd, xq, xd1, xq, x2, xl, s10, s12)
    )


GENERATORS: dict[str, Callable[[Equations, Terminal, Sequence[float]], Generator]] = {
    "GENROU": round_rotor,
    "GENROE": round_rotor,
    "GENTPJ1": round_rotor,
    "GENSAL": salient_pole,
    "GENSAE": salient_pole,
    "GENCLS": classical,
}
