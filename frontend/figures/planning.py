"""How a plan's quality grows with the number of sensors."""

from collections.abc import Mapping, Sequence

from frontend.figures.series import PALETTE, Figure

WHOLE_TICKS_UP_TO = 12


def quality_figure(curve: Sequence[Mapping[str, float]]) -> Figure:
    """`curve` is that of `SensorPlan.summary()`."""
    counts = [point["count"] for point in curve]
    lines = {
        "quality": ("This plan", {"color": PALETTE[0], "width": 2.5}),
        "random_quality": ("Placed at random", {"color": "var(--muted)", "dash": "dot"}),
    }
    traces = [
        {
            "type": "scatter",
            "mode": "lines+markers",
            "name": name,
            "x": counts,
            "y": [round(point[key], 3) for point in curve],
            "line": stroke,
        }
        for key, (name, stroke) in lines.items()
    ]
    ticks = {"dtick": 1} if counts[-1] - counts[0] <= WHOLE_TICKS_UP_TO else {}
    shares = {"range": [0, 1.04], "tickformat": ".0%", "fixedrange": True}
    layout = {
        "xaxis": {"title": {"text": "Sensors"}, "fixedrange": True, **ticks},
        "yaxis": {"title": {"text": "Sources at the right node"}, **shares},
        "hovermode": "x unified",
        "showlegend": True,
    }
    return {"data": traces, "layout": layout}
