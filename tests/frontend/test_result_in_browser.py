"""The result view as a reader uses it, under the site's content security policy."""

import re
import subprocess
import sys
from dataclasses import replace

import numpy as np
import pytest
from playwright.sync_api import expect

from frontend.report import render_report
from solver import Quantity, Record, find_oscillations
from solver.record import FileUnit
from tests.frontend.accessibility import assert_accessible
from tests.frontend.factory import fault_and_trip, lattice, made_up_result, with_source


def visit(page, url):
    page.goto(url)
    page.wait_for_selector("[data-plot=spectrum] .js-line")
    return page


def legend(page, plot):
    return page.locator(f"[data-plot={plot}] + .plot-legend")


def expect_compared(page, *nodes):
    rated = "".join(rf"If at {node}: [\d.,]+% off" for node in nodes)
    expect(legend(page, "why")).to_have_text(re.compile(f"^Measured{rated}$"))


def drag_across(page, plot, start, stop):
    area = page.locator(f"[data-plot={plot}] .nsewdrag").first
    area.scroll_into_view_if_needed()
    box = area.bounding_box()
    page.mouse.move(box["x"] + start * box["width"], box["y"] + box["height"] / 2)
    page.mouse.down()
    page.mouse.move(box["x"] + stop * box["width"], box["y"] + box["height"] / 2, steps=3)
    page.mouse.up()


def wait_for_plots(page, selector, condition):
    plots = f"[...document.querySelectorAll('{selector}')]"
    page.wait_for_function(f"() => {plots}.every(({{data, layout}}) => {condition})")


def test_choosing_a_candidate_a_sensor_and_a_time(site, open_page, network):
    page = visit(open_page(), site.add_result(made_up_result(network, sensors=12), network))
    reconstruction, fit = legend(page, "source-0"), legend(page, "fit")
    expect(reconstruction).not_to_contain_text("If at")
    expect_compared(page, "3", "4")

    page.get_by_role("radio", name="5").check()
    expect(reconstruction).to_contain_text("If at 5")
    expect_compared(page, "3", "5")
    fit.get_by_text("If at 5").click()
    wait_for_plots(
        page, "[data-plot=fit]", "data.filter(one => one.visible === false).length === 2"
    )

    page.get_by_label("Sensor").select_option(label="3 angle")
    expect(page.locator("[data-channel-name]").first).to_have_text("3 angle")
    expect(legend(page, "residuals-angle").get_by_text("3 angle", exact=True)).to_be_visible()

    page.get_by_label("Time shown on the map").fill("60")
    expect(page.locator(".player span")).to_have_text("30.25 s")
    expect(page.locator(".map-scale")).to_contain_text("rad")
    page.get_by_role("button", name="Play").click()
    expect(page.locator(".player span")).not_to_have_text("30.25 s")

    page.get_by_label("Find a node").fill("4")
    page.keyboard.press("Enter")
    expect(page.get_by_role("radio", name="4")).to_be_checked()
    expect(page.get_by_role("button", name="Play")).to_be_visible()
    expect(page.locator(".map-scale")).to_contain_text("Evidence")
    with page.expect_download() as picture:
        page.get_by_role("button", name="Save as a picture").first.click()
    assert picture.value.path().read_bytes().startswith(b"\x89PNG")
    assert_accessible(page)


def test_zooming_one_plot_zooms_both_cases_and_fetches_the_detail(site, open_page, network):
    result = made_up_result(network, samples=6001)
    page = visit(open_page(), site.add_result(result, network, copies=2))
    against_time = ".result-plots [data-plot]:not([data-plot=spectrum])"

    drag_across(page, "source-0", 0.5, 0.6)
    wait_for_plots(page, against_time, "Math.abs(layout.xaxis.range[0] - 30) < 1")
    wait_for_plots(page, "[data-plot=fit]", "Math.abs(data[0].dx - 0.01) < 1e-9")

    page.get_by_role("button", name="Whole record").last.click()
    wait_for_plots(page, against_time, "String(layout.xaxis.range) === '0,60'")
    wait_for_plots(page, "[data-plot=fit]", "data[0].x0 === 0")


@pytest.mark.slow
def test_a_large_map_is_thinned_until_it_is_zoomed(site, open_page):
    network = lattice(70, 60)
    page = visit(open_page(), site.add_result(made_up_result(network), network))
    canvas = page.locator(".map-canvas")
    expect(canvas.get_by_text("73", exact=True)).to_be_visible()  # it opens on the source
    page.get_by_role("button", name="Show the whole network").click()
    expect(canvas.get_by_text("73", exact=True)).to_have_count(0)
    assert canvas.locator(".js-line").count() == 1
    assert 300 < canvas.locator(".point").count() < 800
    page.get_by_role("button", name="Zoom to source").click()
    expect(canvas.get_by_text("73", exact=True)).to_be_visible()


def test_the_report_works_from_a_file_on_a_dark_phone(tmp_path, open_page, network):
    odd = "<i>A</i> & %{x} </script>"
    network = replace(network, nodes=("1", "2", odd, *network.nodes[3:]))
    report = tmp_path / "report.html"
    html = render_report(made_up_result(network), network, title=odd, notes="Seen at night.")
    report.write_text(html, encoding="utf-8")
    page = open_page(viewport={"width": 390, "height": 800}, color_scheme="dark")
    fetched = []
    page.on("request", lambda request: fetched.append(request.url))
    visit(page, report.as_uri())

    expect(page.get_by_role("heading", level=1)).to_have_text(odd)
    expect(legend(page, "source-0")).to_contain_text(f"At {odd}")
    expect(page.locator(".map-canvas")).to_contain_text(odd)
    page.locator("[data-plot=source-0] .nsewdrag").hover(force=True)
    expect(page.locator("[data-plot=source-0] .hoverlayer")).to_contain_text(f"At {odd}")
    page.get_by_label("Sensor").select_option(label="1 angle")
    expect(page.locator("[data-channel-name]").first).to_have_text("1 angle")
    assert page.evaluate("document.documentElement.scrollWidth") == 390
    assert page.locator(".modebar-btn[data-title*=loud]").count() == 0
    assert [url for url in fetched if not url.startswith("data:")] == [report.as_uri()]
    assert_accessible(page)


@pytest.mark.parametrize("make", ["made_up_result", "healthy_result"])
def test_the_report_needs_no_settings_and_no_plotly_objects(make):
    script = (
        "import sys; from frontend.report import render_report; from tests.frontend import factory;"
        f"network = factory.lattice(); html = render_report(factory.{make}(network), network);"
        "print('How sure' in html, 'plotly' in sys.modules)"
    )
    run = subprocess.run([sys.executable, "-c", script], env={}, capture_output=True, text=True)
    assert run.stdout == "True False\n", run.stderr


def test_a_sequence_is_told_drawn_and_copied(site, open_page, network):
    page = open_page(permissions=["clipboard-read", "clipboard-write"])
    visit(page, site.add_result(fault_and_trip(network), network))
    expect(page.locator(".timeline strong")).to_have_text(["12:00:20 UTC", "12:00:20.1 UTC"])
    expect(page.locator(".verdict .notice")).to_have_text("A second line may have opened.")
    wait_for_plots(page, ".map-canvas", "data.some(({meta}) => meta === 'source-edge')")
    page.get_by_role("button", name="Copy the summary").click()
    expect(page.get_by_role("button", name="Copied")).to_be_visible()
    copied = page.evaluate("navigator.clipboard.readText()")
    assert "- 12:00:20.1 UTC: Line trip, edge 3-4\n" in copied

    expect(page.locator("[data-plot=detection]")).to_be_hidden()
    page.get_by_text("Method, detection and").click()
    expect(legend(page, "detection")).to_contain_text("Threshold")
    assert_accessible(page)


def test_a_fit_that_was_not_kept_is_fetched_and_no_name_enters_the_ring(site, open_page, network):
    positions = network.coordinates.copy()
    positions[8] = positions[2] - [0, 0.22]  # where a name above node 9 would fall on node 3
    result = made_up_result(network)
    channels = tuple(replace(one, quantity=Quantity.STATE) for one in result.channels)
    unkept = tuple(replace(one, fitted=None) for one in result.sources[0].candidates)
    result = with_source(replace(result, channels=channels), candidates=unkept, kind="force")
    page = visit(open_page(), site.add_result(result, network, positions))

    names = page.locator(".map-canvas .textpoint")
    tops = [names.get_by_text(name, exact=True).bounding_box()["y"] for name in "39"]
    assert tops[1] - tops[0] > 50
    expect_compared(page, "3")
    expect(page.get_by_text("Choose a rival to see its marks.")).to_be_visible()
    page.get_by_role("radio", name="5").check()
    expect_compared(page, "3", "5")
    expect(legend(page, "fit")).to_contain_text("If at 5")


def test_degrees_stay_degrees_and_an_early_event_keeps_its_labels(site, open_page, network):
    degrees = FileUnit("deg", np.pi / 180, is_assumed=True)
    result = with_source(made_up_result(network, detected_at=1.0, healthy_until=None), onset=1.0)
    channels = tuple(replace(one, file_unit=degrees) for one in result.channels)
    survey = find_oscillations(Record(result.times, result.residuals, channels))
    result = replace(result, channels=channels, oscillations=survey)
    page = visit(open_page(), site.add_result(result, network))

    for plot in ("why", "fit", "residuals-angle", "spectrum"):
        expect(page.locator(f"[data-plot={plot}] .ytitle")).to_contain_text("(deg")
    expect(page.get_by_text("Unit: deg for 4 channels of angle.")).to_be_visible()
    page.get_by_label("Time shown on the map").fill("60")
    expect(page.locator(".map-scale")).to_contain_text("1.7 deg")
    page.get_by_text("Spectrogram, shapes and modes").click()
    swing = page.locator(".survey .answers strong").nth(2).inner_text().split()
    assert (float(swing[0]), swing[1]) == (pytest.approx(np.degrees(0.06), rel=0.1), "deg")
    expect(page.locator(".survey .cbtitle")).to_have_text("deg")

    for plot, text in [("source-0", "Onset"), ("residuals-angle", "Alarm")]:
        figure = page.locator(f"[data-plot={plot}]")
        frame = figure.locator(".nsewdrag").bounding_box()
        assert figure.get_by_text(text).bounding_box()["x"] > frame["x"]
    assert_accessible(page)


def test_an_unexplained_case_gives_no_time_or_size_of_its_guess(site, open_page, network):
    result = made_up_result(network, explained=False)
    page = visit(open_page(), site.add_result(result, network))
    expect(page.locator(".verdict strong").nth(2)).to_have_text("20.4 s")
    expect(page.locator(".verdict")).not_to_contain_text("MW")
    assert_accessible(page)
