import pytest
from playwright.sync_api import expect

from tests.browser.flows import press, sign_up, wait_for_verdict
from tests.frontend.accessibility import assert_accessible
from tests.solver.graphs import PAPER_6

CENTRE_OF_NODE = """(plot, name) => {
    const trace = plot.data.findIndex(({ meta }) => meta === "nodes");
    const node = plot.data[trace].hovertext.findIndex((text) => text.split("<br>")[0] === name);
    const drawn = plot.querySelectorAll(".scatterlayer .trace")[trace];
    const box = drawn.querySelectorAll(".point")[node].getBoundingClientRect();
    return [box.x + box.width / 2, box.y + box.height / 2];
}"""


def paste_network(page):
    press(page, "Networks")
    press(page, "Add a network")
    press(page, "Or paste an edge list")
    page.get_by_label("Edge list").fill("\n".join(f"{start} {end}" for start, end in PAPER_6))
    press(page, "Check the files")
    press(page, "Save the network")


def click_node(page, name):
    """With the mouse, as a user would."""
    page.locator("network-map .textpoint").get_by_text(name, exact=True).wait_for()
    x, y = page.locator("network-map .map-canvas").evaluate(CENTRE_OF_NODE, name)
    page.mouse.move(x, y)
    expect(page.locator("network-map .hovertext")).to_contain_text(name)
    page.mouse.click(x, y)


@pytest.mark.slow
def test_from_a_pasted_edge_list_through_a_plan_and_a_scenario_to_a_case(page):
    sign_up(page)
    paste_network(page)

    press(page, "Check sensors")
    page.get_by_label("Sensors", exact=True).fill("1 2 3")
    page.get_by_role("button", name="Show where").first.click()
    expect(page.locator(".map-scale")).to_contain_text("2 nodes")
    click_node(page, "4")
    expect(page.get_by_label("Sensors", exact=True)).to_have_value("1, 2, 3, 4")
    expect(page.get_by_role("heading", name="With 4 sensors")).to_be_visible()
    expect(page.get_by_text("Node 3 is a joint")).to_be_visible()
    expect(page.locator("[data-key=groups]")).to_be_visible()
    assert_accessible(page)

    press(page, "Plan a set")
    page.get_by_label("Number of sensors").fill("3")
    page.get_by_label("Nodes that cannot take a sensor").fill("4")
    press(page, "Plan")
    expect(page.locator("plot-figure .scatterlayer .trace")).to_have_count(2)
    expect(page.locator(".property .badge").filter(visible=True)).to_have_count(0)
    assert_accessible(page)
    press(page, "The paper’s conditions")
    expect(page.locator(".property .badge").filter(visible=True)).to_have_count(3)

    press(page, "Try a scenario")
    click_node(page, "4")
    expect(page.get_by_label("Node", exact=True)).to_have_value("4")
    press(page, "Add a force")
    page.get_by_role("button", name="Remove").last.click()
    assert_accessible(page)
    press(page, "Simulate and analyse")

    expect(wait_for_verdict(page).get_by_role("heading").first).to_contain_text("node 4")
    waveform = page.locator("[data-plot=source-0]")
    waveform.scroll_into_view_if_needed()
    expect(waveform.locator("..").get_by_role("button", name="Truth, at 4")).to_be_visible()
