"""The API's descriptions are true: the manual's example, the schema and its page."""

import os
import re
import shutil
import subprocess
from pathlib import Path

import pytest
from django.core.management import call_command

from tests.api_client import ApiClient
from tests.webapp.inputs import EDGES, NODES, record_text

MANUAL = Path(__file__).parents[3] / "docs/api.md"


@pytest.mark.skipif(
    not (shutil.which("curl") and shutil.which("jq")) and os.environ.get("CI") != "true",
    reason="The example needs curl and jq.",
)
def test_the_curl_example_runs(live_stack, tmp_path):
    [script] = re.findall(r"```bash\n(.*?)```", MANUAL.read_text(), re.DOTALL)
    for name, text in {"edges": EDGES, "nodes": NODES, "record": record_text()}.items():
        (tmp_path / f"{name}.csv").write_text(text)
    variables = {"SITE": live_stack.url, "TOKEN": ApiClient.sign_up(live_stack.url).token}
    done = subprocess.run(
        ["bash", "-e", "-o", "pipefail", "-c", script],
        env=os.environ | variables,
        cwd=tmp_path,
        capture_output=True,
        text=True,
        timeout=300,
    )
    assert done.returncode == 0, done.stdout + done.stderr
    assert '"status": "done"' in done.stdout
    assert '"source": "2"' in done.stdout
    assert "Morning event" in (tmp_path / "report.html").read_text()


def test_the_schema_is_valid_and_guesses_nothing(tmp_path):
    call_command("spectacular", "--validate", "--fail-on-warn", file=tmp_path / "schema.yml")
    assert "/api/v1/cases/{id}/rerun/" in (tmp_path / "schema.yml").read_text()


def test_the_reference_page_works_offline_under_the_security_policy(live_stack, page):
    page.goto("/api/docs/")
    page.get_by_role("button", name="Authorize").click()
    form = page.locator("form", has_text="From the")
    form.locator("#auth-bearer-value").fill(ApiClient.sign_up(live_stack.url).token)
    form.get_by_role("button", name="Apply credentials").click()
    page.get_by_role("button", name="Close").last.click()
    page.get_by_text("/api/v1/account/").click()
    page.get_by_role("button", name="Try it out").click()
    page.get_by_role("button", name="Execute").click()
    page.locator(".live-responses-table").get_by_text("storage_limit").wait_for()

    page.emulate_media(color_scheme="dark")
    page.locator("html.dark-mode").wait_for()
