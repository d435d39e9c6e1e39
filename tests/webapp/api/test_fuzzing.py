"""Schemathesis, on a site of its own that holds one of everything."""

import json
import subprocess
import sys
from pathlib import Path

import pytest
import requests

from tests.api_client import EXAMPLE, ApiClient
from tests.stack import Stack, throwaway_database

pytestmark = pytest.mark.slow

CHECKS = "not_a_server_error,status_code_conformance,response_schema_conformance"


def fill(api, folder):
    case = api.finished(api.upload(EXAMPLE.write(folder))["case"])
    api.post("share-links/", case=case["id"])
    api.post("invitations/", workspace=case["workspace"])
    api.post("uploads/from-record/", record=case["record"])
    return {name: case[name] for name in ("workspace", "network", "record")} | {"case": case["id"]}


def schema_with_real_ids(api, ids):
    """With random ids, nearly every request would stop at the 404."""
    schema = requests.get(f"{api.url}/api/schema/").json()
    for name, component in schema["components"]["schemas"].items():
        for field, rules in component.get("properties", {}).items():
            if name.endswith("Request") and field in ids:
                rules["enum"] = [ids[field]]
    for path, operations in schema["paths"].items():
        resource, has_id, _ = path.removeprefix("/api/v1/").partition("{id}")
        listed = has_id and "get" in schema["paths"].get(f"/api/v1/{resource}", {})
        known = [item["id"] for item in api.get(resource)["results"]] if listed else []
        for method, operation in operations.items():
            for parameter in operation.get("parameters", []):
                if known and parameter["name"] == "id" and method != "delete":
                    parameter["schema"]["enum"] = known
    return schema


def test_no_request_causes_a_server_error_or_an_answer_that_the_schema_denies(tmp_path):
    roomy = {"SWINGTRACE_API_REQUESTS_PER_MINUTE": "100000", "SWINGTRACE_JOBS_PER_USER": "1000"}
    with throwaway_database() as database, Stack(tmp_path, DATABASE_URL=database, **roomy) as site:
        api = ApiClient.sign_up(site.url)
        ids = fill(api, tmp_path)
        for phase in ("coverage", "fuzzing"):  # the second also reaches what the first made
            (tmp_path / "schema.json").write_text(json.dumps(schema_with_real_ids(api, ids)))
            command = [
                *(Path(sys.executable).with_name("schemathesis"), "run", "schema.json"),
                *(f"--url={site.url}", f"--header=Authorization: Bearer {api.token}"),
                *(f"--checks={CHECKS}", f"--phases={phase}", "--seed=1", "--max-examples=20"),
                "--exclude-operation-id=tokens_destroy",  # it could revoke the token in use
            ]
            done = subprocess.run(command, cwd=tmp_path, timeout=1500)
            assert done.returncode == 0, site.log()
    assert "Traceback" not in site.log(), site.log()  # nor did a job that it queued hit a bug
