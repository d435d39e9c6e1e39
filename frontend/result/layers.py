"""What colours the map of a result: each source's evidence, and the disturbance over time."""

from base64 import b64encode
from math import ceil
from typing import Any

import numpy as np

from frontend.figures.text import amount, unit_name
from solver import Network, Result, Source
from solver.briefing.units import common_unit
from solver.result import States

MOST_FRAMES = 600
MOST_STATE_BYTES = 750_000
DRIFT_DOMINATES = 3  # past this, all nodes would have much the same colour


def evidence_layer(source: Source, result: Result, network: Network) -> list[int]:
    """From 0 at the median node to 100 at the best, since most nodes explain a swing in part.

    A method that gives no evidence marks the nodes that it names.
    """
    evidence = np.zeros(network.size)
    if source.evidence is None:
        evidence[network.indices([source.node, *source.alternatives])] = 1
    else:
        known = np.nan_to_num(source.evidence)
        lead = (known - np.median(known)).clip(0)
        evidence[network.indices(result.nodes)] = (lead / (lead.max() or 1)) ** 2
    return (100 * evidence).round().astype(int).tolist()


def states_layer(states: States, result: Result, network: Network) -> dict[str, Any]:
    """Frames of one signed byte a node, in base64, with 127 for the largest effect."""
    room = max(2, min(MOST_FRAMES, MOST_STATE_BYTES // network.size))
    kept = slice(None, None, ceil(len(states.times) / room))
    values = np.nan_to_num(states.values[kept], posinf=0, neginf=0)
    relative = values - np.median(values, axis=1, keepdims=True)
    drifts = abs(values).max() > DRIFT_DOMINATES * abs(relative).max() > 0
    values = relative if drifts else values
    peak = float(abs(values).max())
    alike = [
        channel
        for channel in result.channels
        if channel.quantity.resolved(result.state_quantity).unit == states.unit
    ]
    unit = common_unit(alike, states.unit)
    frames = np.zeros((len(values), network.size), dtype=np.int8)
    frames[:, network.indices(result.nodes)] = (127 * (values / (peak or 1))).round()
    return {
        "times": states.times[kept].round(3).tolist(),
        "frames": b64encode(frames.tobytes()).decode(),
        "name": "Effect less the common drift" if drifts else "Effect",
        "peak": amount(peak / unit.scale, unit_name(unit.name), 2),
    }
