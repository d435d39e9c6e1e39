from playwright.sync_api import expect

from tests.browser.flows import press, sign_up
from tests.frontend.accessibility import assert_accessible


def test_an_invited_viewer_joins_and_cannot_edit(page, new_page):
    owner = sign_up(page)
    page.locator("summary", has_text="My workspace").click()
    press(page, "Members and settings")
    page.get_by_label("Role of the new member").select_option("viewer")
    press(page, "Make an invitation link")

    guest = new_page()
    guest.goto(page.locator(".copy code").inner_text())
    press(guest, "Sign up and join")
    assert_accessible(guest)
    email = sign_up(guest, url=None)
    expect(guest.get_by_role("link", name="New case")).to_have_count(0)

    guest.locator("summary", has_text="My workspace").click()
    press(guest, "New workspace")
    guest.get_by_label("Name").fill("My workspace")
    guest.get_by_label("Name").press("Enter")
    guest.locator("summary", has_text="My workspace (yours)").click()
    expect(guest.get_by_role("link", name=f"My workspace ({owner})")).to_be_visible()
    assert_accessible(guest)

    page.reload()
    expect(page.get_by_label(f"Role of {email}")).to_have_value("viewer")
    assert_accessible(page)
