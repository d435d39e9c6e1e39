"""Amplitude by frequency and time."""

import numpy as np

from frontend.figures.series import Figure, Trace, rounded
from frontend.figures.text import amount, label, number, unit_name
from solver import Survey
from solver.briefing.units import swing_unit

DECADES = 3  # of amplitude, below the strongest oscillation
COLOURS = [
    [0, "var(--surface)"],
    [0.5, "var(--scale-low)"],
    [0.8, "var(--scale-middle)"],
    [1, "var(--scale-high)"],
]


def spectrogram_figure(survey: Survey) -> Figure:
    picture, unit = survey.spectrogram, swing_unit(survey)
    amplitudes = picture.amplitudes / unit.scale
    # Slow drift can be larger than any oscillation, and must not set the scale.
    swing = max((one.swing for one in survey.oscillations), default=0) / 2 / unit.scale
    top = np.log10(swing or amplitudes.max() or 1)
    levels = np.log10(np.maximum(amplitudes, 10 ** (top - DECADES))).round(1)
    ticks = np.arange(np.ceil(top - DECADES), top).tolist()
    heatmap = {
        "type": "heatmap",
        "x": rounded(picture.times),
        "y": [float(f"{frequency:.4g}") for frequency in picture.frequencies],
        "z": levels.tolist(),
        "zmin": float(top - DECADES),
        "zmax": float(top),
        "colorscale": COLOURS,
        "colorbar": {
            "title": {"text": label(unit_name(unit.name))},
            "tickvals": ticks,
            "ticktext": [number(10**tick) for tick in ticks],
            "thickness": 10,
            "outlinewidth": 0,
        },
        "hovertemplate": "%{y:.3g} Hz at %{x:.1f} s<extra></extra>",
    }
    layout = {
        "xaxis": {"title": {"text": "Time (s)"}, "showgrid": False, "zeroline": False},
        "yaxis": {
            "title": {"text": "Frequency (Hz)"},
            "type": "log",
            "dtick": "D2",
            "showgrid": False,
        },
        "annotations": [_pointer(one.frequency_hz) for one in survey.oscillations],
    }
    return {"data": [heatmap], "layout": layout}


def _pointer(frequency: float) -> Trace:
    place = {"xref": "paper", "x": 0, "xanchor": "left", "y": float(np.log10(frequency))}
    look = {"showarrow": False, "font": {"color": "var(--text)"}, "bgcolor": "var(--surface)"}
    return place | look | {"text": f"{amount(frequency, 'Hz')} ▸", "opacity": 0.85}
