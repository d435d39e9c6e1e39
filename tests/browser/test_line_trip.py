from playwright.sync_api import expect

from tests.browser.flows import press, sign_up, wait_for_verdict

# The numbers of the buses that the highlighted edge joins.
DRAWN = """plot => {
    const buses = plot.data.find(trace => trace.meta === "nodes");
    const edge = plot.data.find(trace => trace.meta === "source-edge");
    const at = (x, y) => buses.x.findIndex((one, i) => one === x && buses.y[i] === y);
    return edge.x.map((x, end) => buses.customdata[at(x, edge.y[end])] + 1);
}"""


def test_the_line_trip_example_is_named_drawn_and_found_by_its_event(page):
    sign_up(page)
    page.get_by_role("article").filter(has_text="A line trips").get_by_role("button").click()
    verdict = wait_for_verdict(page)
    expect(verdict.get_by_role("heading").first).to_contain_text("Line 26–27 tripped")
    expect(verdict).to_contain_text("MW")

    page.locator("network-map").scroll_into_view_if_needed()
    expect(page.locator("network-map .scatterlayer .trace path").first).to_be_attached()
    assert page.locator("network-map .js-plotly-plot").evaluate(DRAWN) == [26, 27]
    expect(page.locator("main")).to_contain_text("345 kV")

    press(page, "Cases")
    for event, frequency, rows in [("line trip", "", 1), ("burst", "", 0), ("", "0.5", 0)]:
        page.get_by_label("Event").select_option(event)
        page.get_by_label("Frequency in hertz").fill(frequency)
        with page.expect_navigation():
            press(page, "Search")
        expect(page.locator("tbody tr")).to_have_count(rows)
