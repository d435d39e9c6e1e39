"""Steps that many browser tests take."""

import secrets

from playwright.sync_api import expect

from tests.webapp.inputs import EDGES, NODES, record_text

expect.set_options(timeout=60_000)


def sign_up(page, url="/account/signup/"):
    email = f"{secrets.token_hex(4)}@example.com"
    if url:
        page.goto(url)
    page.get_by_label("Email").fill(email)
    page.get_by_label("Password").fill("correct horse battery")
    press(page, "Sign up")
    expect(page.get_by_role("heading", name="Cases", exact=True)).to_be_visible()
    return email


def press(page, name):
    """Click the button, link or menu with this name."""
    controls = page.locator("button, a, summary").filter(visible=True)
    controls.filter(has=page.get_by_text(name, exact=True)).or_(
        controls.and_(page.get_by_text(name, exact=True))
    ).first.click()


def drop(page, label, name, text):
    file = {"name": name, "mimeType": "text/csv", "buffer": text.encode()}
    page.get_by_label(label).wait_for()
    page.wait_for_load_state()  # of the page's script
    page.get_by_label(label).set_input_files(file)


def preview_files(page, header="time,1,4,5"):
    press(page, "New case")
    drop(page, "Network files", "paper-edges.csv", EDGES)
    drop(page, "Network files", "paper-nodes.csv", NODES)
    drop(page, "Measurement files", "event.csv", record_text(header))
    expect(page.locator("channel-preview .scatterlayer path").first).to_be_attached()


def wait_for_verdict(page):
    verdict = page.locator(".verdict").first
    expect(verdict).to_be_visible()
    return verdict
