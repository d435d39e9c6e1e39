from playwright.sync_api import expect

from tests.browser.flows import press, preview_files, sign_up, wait_for_verdict
from tests.frontend.accessibility import assert_accessible

PLOTS = ["network-map", "[data-plot^=residuals]", "[data-plot=source-0]"]


def assert_shows_the_source(page):
    expect(wait_for_verdict(page).get_by_role("heading").first).to_contain_text("node 2")
    for plot in PLOTS:
        page.locator(plot).scroll_into_view_if_needed()
        expect(page.locator(f"{plot} .scatterlayer .trace path").first).to_be_attached()


def test_from_sign_up_through_an_upload_to_a_link_opened_signed_out(page, new_page):
    sign_up(page)
    assert_accessible(page)
    preview_files(page)
    press(page, "Run the analysis")
    assert_shows_the_source(page)

    press(page, "Share")
    press(page, "Make a link")
    stranger = new_page()
    stranger.goto(page.locator(".copy code").inner_text())
    assert_shows_the_source(stranger)
    expect(stranger.get_by_text("Download", exact=True)).to_have_count(0)
    expect(stranger.get_by_role("navigation")).to_have_count(0)

    press(page, "Revoke")
    expect(page.get_by_text("That link no longer works.")).to_be_visible()
    assert stranger.request.get(stranger.url).status == 404
