"""EPANET's units, and how much head a pump or valve loses per extra flow (s/m²)."""

import math
from dataclasses import dataclass
from typing import Any

import numpy as np

from solver.arrays import Floats
from solver.equipment import GRAVITY

_FOOT, _GALLON, _DAY = 0.3048, 3.785411784e-3, 86_400
# In m³/s, by EPANET's code: CFS, GPM, MGD, IMGD, AFD, then LPS, LPM, MLD, CMH, CMD, CMS.
_US_FLOWS = (_FOOT**3, _GALLON / 60, 1e6 * _GALLON / _DAY, 4546.09 / _DAY, 43_560 * _FOOT**3 / _DAY)
_SI_FLOWS = (1e-3, 1e-3 / 60, 1e3 / _DAY, 1 / 3600, 1 / _DAY, 1.0)
_OPEN_VALVE_LOSS, _SLOW_FLOW = 0.2, 0.1  # K and m/s, for a valve that loses no head at rest
_TYPICAL_PUMP = 300.0  # s/m²: 45 m at 100 L/s, on a one-point curve
_LEAST_RESISTANCE = 1e-3


@dataclass(frozen=True)
class Scales:
    """The file's units, in metres and m³/s."""

    flow: float
    length: float
    diameter: float


def scales_of(project: Any) -> Scales:
    code = project.getflowunits()
    if code < len(_US_FLOWS):
        return Scales(_US_FLOWS[code], _FOOT, 0.0254)
    return Scales(_SI_FLOWS[code - len(_US_FLOWS)], 1.0, 1e-3)


def valve_resistance(diameter: float, flow: float, head_loss: float) -> float:
    """The loss goes with the flow squared. A regulator is too slow to follow a wave."""
    area = math.pi * diameter**2 / 4
    least = _OPEN_VALVE_LOSS * _SLOW_FLOW / (GRAVITY * area)
    return max(2 * head_loss / flow if flow else 0.0, least)


def pump_resistance(project: Any, index: int, scales: Scales, flow: float, head: float) -> float:
    """The fall of the pump's curve at its working point, or at mid-curve if it has none."""
    from epanet_plus import EpanetConstants as EN

    curve = project.getheadcurveindex(index)
    if not curve:  # constant power: head times flow is fixed
        return head / flow if flow and head else _TYPICAL_PUMP
    points = [project.getcurvevalue(curve, at + 1) for at in range(project.getcurvelen(curve))]
    flows, heads = (np.array(points) * (scales.flow, scales.length)).T
    speed = (project.getlinkvalue(index, EN.EN_SETTING) if flow else 0.0) or 1.0
    slope = speed * _curve_slope(flows, heads, flow / speed or float(np.median(flows)))
    return max(slope, _LEAST_RESISTANCE) if math.isfinite(slope) else _TYPICAL_PUMP


def _curve_slope(flows: Floats, heads: Floats, flow: float) -> float:
    """EPANET fits `h = a − b qᶜ` to one point or to three from zero flow, and joins any others."""
    if len(flows) == 1:
        return float(2 * heads[0] * flow / (3 * flows[0] ** 2))
    if len(flows) == 3 and flows[0] == 0:
        drops = heads[0] - heads[1:]
        exponent = np.log(drops[1] / drops[0]) / np.log(flows[2] / flows[1])
        return float(exponent * drops[0] * (flow / flows[1]) ** exponent / flow)
    segment = np.searchsorted(flows, flow).clip(1, len(flows) - 1) - 1
    return float(-(np.diff(heads) / np.diff(flows))[segment])
