"""The detection statistic against its threshold."""

import numpy as np

from frontend.figures.series import PALETTE, Figure, decimate, line, moment, time_figure
from frontend.figures.text import label
from solver.arrays import Floats
from solver.result import Detection

LOG_AXIS_PAST = 20  # times the threshold, which a linear axis would then hide
LOG_AXIS_FLOOR = 1e-3  # of the threshold


def detection_figure(times: Floats, detection: Detection, detected_at: float | None) -> Figure:
    statistic, threshold = detection.statistic, detection.threshold
    logarithmic = threshold > 0 and bool((statistic > LOG_AXIS_PAST * threshold).any())
    trace = line(times, statistic, name=detection.name, color=PALETTE[0])
    if logarithmic:
        trace["y"] = _significant(statistic, LOG_AXIS_FLOOR * threshold)
    limit = np.full(2, threshold)
    traces = [trace, line(times, limit, name="Threshold", color="var(--source)", dash="dash")]
    title = f"Statistic ({label(detection.unit) or 'no unit'})"
    figure = time_figure(traces, title, moment(detected_at, "Alarm", times))
    figure["layout"]["yaxis"] |= {"type": "log" if logarithmic else "linear", "nticks": 6}
    return figure


def _significant(statistic: Floats, floor: float) -> list[float | None]:
    """On a logarithmic axis small values need as many digits as large ones."""
    kept = decimate(np.maximum(statistic, floor))
    return [float(f"{value:.4g}") if np.isfinite(value) else None for value in kept]
