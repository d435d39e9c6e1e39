"""Schemathesis, on a site of its own that holds one of everything."""

import subprocess
import sys
from pathlib import Path

import pytest

from tests.api_client import EXAMPLE, ApiClient
from tests.stack import Stack, throwaway_database

pytestmark = pytest.mark.slow

CHECKS = "not_a_server_error,status_code_conformance,response_schema_conformance"


def fill(api, folder):
    """Settings that let requests past the 404: each resource's addresses get a real id."""
    upload = api.upload(EXAMPLE.write(folder))
    case = api.finished(upload["case"])
    api.post("share-links/", case=case["id"])
    api.post("invitations/", workspace=case["workspace"])
    api.post("uploads/from-record/", record=case["record"])
    settings = []
    for resource in (
        "cases",
        "members",
        "networks",
        "records",
        "sensor-sets",
        "uploads",
        "workspaces",
    ):
        first = api.get(f"{resource}/")["results"][0]["id"]
        settings.append(
            f'[[operations]]\ninclude-path-regex = "^/api/v1/{resource}/"\n'
            f'exclude-method = "DELETE"\nparameters = {{ "path.id" = "{first}" }}\n'
        )
    return "\n".join(settings)


def test_no_request_causes_a_server_error_or_an_answer_that_the_schema_denies(tmp_path):
    roomy = {"SWINGTRACE_API_REQUESTS_PER_MINUTE": "100000", "SWINGTRACE_JOBS_PER_USER": "1000"}
    with throwaway_database() as database, Stack(tmp_path, DATABASE_URL=database, **roomy) as site:
        api = ApiClient.sign_up(site.url)
        (tmp_path / "schemathesis.toml").write_text(fill(api, tmp_path))
        command = [
            *(Path(sys.executable).with_name("schemathesis"), "run", f"{site.url}/api/schema/"),
            *(f"--header=Authorization: Bearer {api.token}", f"--checks={CHECKS}"),
            *("--seed=1", "--max-examples=20", "--phases=coverage,fuzzing"),
            "--exclude-operation-id=tokens_destroy",  # it would revoke the token in use
        ]
        done = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True, timeout=1500)
    print(done.stdout, done.stderr, site.log())
    assert done.returncode == 0
