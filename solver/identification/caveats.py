"""Reasons not to trust a fit, in words."""

import numpy as np

from solver.dynamics import Model
from solver.equipment import PowerGrid
from solver.identification.tracing import Tracing
from solver.wording import listing

MOST_UNEXPLAINED = 1 / 3
LIKELY_CAUSES = "Check that the network, the units and each sensor's node are right."


def is_explained(model: Model, tracing: Tracing) -> bool:
    fits = bool(tracing.traces) and tracing.unexplained <= MOST_UNEXPLAINED
    return fits and not tracing.is_guess and not _is_beyond_the_grid(model, tracing)


def caveats(model: Model, tracing: Tracing, detected: bool, simulated: bool) -> list[str]:
    said = []
    if tracing.faulty:
        names = listing([channel.name for channel in tracing.faulty])
        said.append(
            f"Left out {names}, which the other sensors contradict. Check its node and unit."
        )
    if detected and not tracing.traces:
        few = tracing.first.problem.most_sources < 1
        cause = "Locating one takes two channels or more." if few else LIKELY_CAUSES
        said.append(f"The sensors left their healthy behaviour, but no source is found. {cause}")
    elif tracing.is_guess:
        said.append(
            f"No node stands out as the source, so the one named is a guess. {LIKELY_CAUSES}"
        )
    elif tracing.unexplained > MOST_UNEXPLAINED:
        said.append(
            f"The best fit leaves {tracing.unexplained:.0%} of the disturbance unexplained. "
            f"{LIKELY_CAUSES}"
        )
    if _is_beyond_the_grid(model, tracing):
        said.append(
            "The source would exceed the whole grid's load. Are the angles in degrees, "
            "and read as radians?"
        )
    if not simulated:
        said.append(
            "The linearised model is unstable, so the fitted curves and the state at unobserved "
            "nodes are left out. The location and the waveform do not depend on them."
        )
    return said


def _is_beyond_the_grid(model: Model, tracing: Tracing) -> bool:
    grid = model.network.physics
    if not isinstance(grid, PowerGrid) or not grid.loads.any():
        return False
    return any(
        np.sqrt(np.nanmean(trace.waveforms[0] ** 2)) > abs(grid.loads).sum() * grid.base_mva
        for trace in tracing.traces
        if model.input_kinds[trace.location.input].unit == "MW"
    )
