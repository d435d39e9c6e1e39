"""A water utility's own export, from the wrong slots to a point on a map."""

import json
from datetime import datetime, timedelta
from importlib.resources import files

import numpy as np
import pytest
from playwright.sync_api import expect

from solver.examples import EXAMPLES
from solver.scenarios import run_scenario
from tests.browser.flows import drop, press, sign_up, wait_for_verdict
from tests.frontend.accessibility import assert_accessible

MAINS = (files("solver.examples") / "town.inp").read_text()
START = datetime.fromisoformat("2025-03-01T14:00:00+01:00")
METRES_PER_PSI = 0.70307
ELEVATIONS = {"J1": 12, "J3": 17, "J7": 9, "J9": 16}


def logger_export():
    """The burst example, as dated pressures."""
    example = next(one for one in EXAMPLES if one.slug == "burst")
    record = run_scenario(example.network(), example.scenario).record
    pressures = (record.values - [ELEVATIONS[node] for node in record.sensors]) / METRES_PER_PSI
    rows = [["time", *(f"{node} pressure [psi]" for node in record.sensors)]]
    for time, values in zip(record.times, pressures, strict=True):
        date = (START + timedelta(seconds=time)).isoformat(timespec="milliseconds")
        rows.append([date, *(f"{value:.4f}" for value in values)])
    return "".join(",".join(row) + "\n" for row in rows), pressures


@pytest.mark.slow
def test_a_burst_is_told_by_the_clock_and_in_psi_and_exported_as_a_point(page):
    export, pressures = logger_export()
    sign_up(page)
    press(page, "New case")
    drop(page, "Network files", "loggers.csv", export)
    texts = {"town.inp": MAINS, "truth.csv": "time,J4\n0,0\n40,15\n"}
    page.get_by_label("Measurement files").set_input_files(
        [
            {"name": name, "mimeType": "text/plain", "buffer": text.encode()}
            for name, text in texts.items()
        ]
    )
    expect(page.get_by_text("town.inp was moved to the network.")).to_be_visible()
    expect(page.get_by_text("truth.csv: left out")).to_be_visible()
    assert_accessible(page)
    page.get_by_label("Healthy until").fill("8")
    press(page, "Run the analysis")

    verdict = wait_for_verdict(page)
    for told in ("on pipe P7", "UTC on 1 Mar 2025", "still leaking"):
        expect(verdict).to_contain_text(told)
    expect(page.get_by_text("Recorded from 13:00:00")).to_be_visible()
    expect(page.get_by_role("radio", name="Pipe P7")).to_be_checked()
    expect(page.locator("[data-plot=why] .ytitle")).to_have_text("Arrival (s)")
    fit = page.locator("[data-plot=fit]")
    expect(fit.locator(".ytitle")).to_have_text("Pressure (psi)")
    assert np.isclose(fit.evaluate("plot => plot.data[0].y[0]"), pressures[0], atol=1e-3).any()
    assert_accessible(page)

    press(page, "Download")
    with page.expect_download() as download:
        press(page, "Sources (GeoJSON)")
    (feature,) = json.loads(download.value.path().read_text())["features"]
    assert (feature["geometry"]["type"], feature["properties"]["circuit"]) == ("Point", "P7")
    began = datetime.fromisoformat(feature["properties"]["started_at"])
    assert (began - START).total_seconds() == pytest.approx(10, abs=0.3)

    press(page, "Cases")
    press(page, "New case")
    drop(page, "Network files", "town.inp", MAINS)
    press(page, "Check the files")
    expect(page.get_by_text("These are the files of your network “town”")).to_be_visible()
