import pytest
from playwright.sync_api import expect

from tests.browser.flows import drop, press, preview_files, sign_up, wait_for_verdict
from tests.frontend.accessibility import assert_accessible
from tests.webapp.inputs import record_text

DEVICES = "time,1,4,east"


def drag_healthy_period(page, share):
    handle = page.get_by_role("slider", name="End of the healthy period")
    handle.hover()
    area = page.locator("channel-preview .nsewdrag").bounding_box()
    page.mouse.down()
    page.mouse.move(area["x"] + share * area["width"], area["y"] + 20)
    page.mouse.up()


def test_a_mistake_is_mended_in_place_and_not_asked_about_again(page):
    sign_up(page)
    preview_files(page, DEVICES)
    expect(page.locator(".field-errors")).to_contain_text("event.csv, line 1")
    assert_accessible(page)

    page.get_by_label("Title").fill("Typed before")
    page.get_by_label("Node of east").fill("5")
    press(page, "Update the preview")
    expect(page.get_by_text("3 of 5")).to_be_visible()
    expect(page.get_by_label("Title")).to_have_value("Typed before")

    drag_healthy_period(page, 0.3)
    assert float(page.get_by_label("Healthy until").input_value()) == pytest.approx(9, abs=0.2)
    press(page, "Run the analysis")
    expect(wait_for_verdict(page)).to_contain_text("node 2")

    press(page, "Cases")
    press(page, "New case")
    page.get_by_label("Stored network").select_option(label="paper")
    drop(page, "Measurement files", "next.csv", record_text(DEVICES))
    expect(page.get_by_label("Node of east")).to_have_value("5")
    expect(page.locator(".field-errors")).to_have_count(0)


def test_a_pasted_network_on_a_phone(new_page):
    page = new_page(viewport={"width": 390, "height": 800}, color_scheme="dark")
    sign_up(page)
    press(page, "Networks")
    press(page, "Add a network")
    press(page, "Or paste an edge list")
    page.get_by_label("Edge list").fill("a b\nb c\nc a")
    press(page, "Check the files")
    page.get_by_label("Network name").fill("Triangle")
    assert page.evaluate("document.documentElement.scrollWidth") == 390
    press(page, "Save the network")
    expect(page.get_by_role("heading", name="Triangle")).to_be_visible()
    assert_accessible(page)
