import json
import re

import pytest
from playwright.sync_api import expect

from tests.browser.flows import press, sign_up, wait_for_verdict
from tests.frontend.accessibility import assert_accessible


@pytest.mark.slow
def test_an_example_is_rerun_compared_annotated_downloaded_found_and_deleted(page):
    sign_up(page)
    page.get_by_role("article").filter(has_text="Algorithm 2").get_by_role("button").click()
    expect(wait_for_verdict(page)).to_contain_text("node 2")

    press(page, "Rerun")
    page.get_by_label("Method").select_option("fit")
    press(page, "Run the analysis")
    expect(page.get_by_role("heading", level=1)).to_contain_text("(method fit)")
    wait_for_verdict(page)

    press(page, "More")
    press(page, "Edit the title and notes")
    page.get_by_label("Title").fill("Second opinion")
    page.get_by_label("Notes").fill("Asked for by the <b>night</b> shift")
    press(page, "Save")
    expect(page.get_by_text("Asked for by the <b>night</b> shift")).to_be_visible()

    press(page, "Download")
    with page.expect_download() as download:
        press(page, "Findings (JSON)")
    assert download.value.suggested_filename == "Second opinion result.json"
    assert json.loads(download.value.path().read_text())["method"] == "fit"

    press(page, "Compare")
    page.get_by_role("link", name="Algorithm 2").click()
    expect(page.get_by_role("row", name=re.compile("Method.*Model fit.*Direct"))).to_be_visible()
    expect(page.locator("network-map .scatterlayer")).to_have_count(2)

    press(page, "Cases")
    page.get_by_role("searchbox").fill("night")
    press(page, "Search")
    expect(page.locator("tbody tr")).to_have_count(1)
    assert_accessible(page)

    press(page, "Second opinion")
    press(page, "More")
    page.once("dialog", lambda question: question.accept())
    press(page, "Delete")
    expect(page.get_by_text("The case “Second opinion” was deleted.")).to_be_visible()
