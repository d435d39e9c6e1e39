from playwright.sync_api import expect

from tests.browser.flows import press, preview_files, sign_up, wait_for_verdict
from tests.frontend.accessibility import assert_accessible


def test_a_replay_turns_into_an_alarm_and_a_case(page):
    sign_up(page)
    preview_files(page)
    press(page, "Run the analysis")
    wait_for_verdict(page)
    press(page, "Records")
    page.locator("tbody a").click()
    press(page, "Replay")
    press(page, "5 times as fast")

    # Nothing is pressed from here on: the page follows by itself.
    expect(page.locator("[data-status]")).to_be_visible()
    expect(page.get_by_role("rowheader", name="10.1 s")).to_have_count(1)
    for name in ("signals", "statistic", "forces"):
        expect(page.locator(f"[data-figure={name}] .scatterlayer path").first).to_be_attached()
    expect(page.locator("[data-status]")).to_have_text("Replay ended")
    case = page.locator("[data-label=Case]").get_by_role("link", name="node 2")
    expect(case).to_be_visible()
    assert_accessible(page)

    case.click()
    expect(wait_for_verdict(page).get_by_role("heading").first).to_contain_text("node 2")
