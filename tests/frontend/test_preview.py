import json

import numpy as np
import pytest
from plotly.graph_objects import Figure

from frontend.preview import channel_preview
from solver.formats.records.recording import Column, Recording

TIMES = np.arange(101) / 10


def preview_of(*channels, times=TIMES):
    columns = tuple(
        Column(name=f"C{number}", header="", file="a.csv", quantity=quantity, unit=unit)
        for number, (quantity, unit, _) in enumerate(channels)
    )
    values = np.column_stack([samples for *_, samples in channels])
    return channel_preview(Recording(times=times, values=values, columns=columns, samples=101))


def lines(preview):
    return {trace["name"]: trace["y"] for trace in preview["plots"][0]["figure"]["data"]}


def test_each_unit_has_its_plot_and_empty_columns_have_none():
    preview = preview_of(
        ("voltage", "kV", 230 + TIMES), ("head", None, TIMES), ("power", "MW", TIMES * np.nan)
    )
    json.dumps(preview, allow_nan=False)
    Figure(preview["plots"][0]["figure"])
    assert [plot["name"] for plot in preview["plots"]] == ["Voltage (kV)", "Head (unit unknown)"]
    assert lines(preview)["C0"] == pytest.approx(TIMES)


def test_angles_that_wrap_and_drift_together_show_their_difference():
    drift = 100 * TIMES
    wrapped = [
        ("angle", "deg", (angle + 180) % 360 - 180) for angle in (drift, drift + np.sin(TIMES))
    ]
    assert lines(preview_of(*wrapped))["C1"] == pytest.approx(np.sin(TIMES), abs=1e-3)


def test_missing_rows_are_a_gap_but_a_slower_channel_is_a_line():
    times = np.delete(TIMES, slice(40, 60))
    slow = np.where(np.arange(len(times)) % 2, np.nan, times)
    drawn = lines(preview_of(*[("state", None, one) for one in (times, times, slow)], times=times))
    assert [row for row, value in enumerate(drawn["C0"]) if value is None] == list(range(40, 60))
    assert drawn["C2"][:38] == pytest.approx(TIMES[:38])
