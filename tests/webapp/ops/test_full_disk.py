"""A real site whose disk is a real, tiny file system, mounted for its processes alone."""

import shutil
import subprocess

import pytest

from tests.api_client import EXAMPLE, ApiClient
from tests.stack import SWINGTRACE, Stack, throwaway_database

pytestmark = pytest.mark.slow

MB = 2**20


def with_small_disks(**megabytes_by_folder):
    mounts = [
        f"mount -t tmpfs -o size={size}m none {name}" for name, size in megabytes_by_folder.items()
    ]
    return [
        "unshare",
        "--map-root-user",
        "--mount",
        "sh",
        "-ec",
        "; ".join([*mounts, 'exec "$@"']),
        "sh",
    ]


def test_a_full_disk_fails_the_upload_cleanly(tmp_path):
    for folder in ("data/files", "spool"):
        (tmp_path / folder).mkdir(parents=True)
    confined = with_small_disks(**{"data/files": 4, "spool": 8})
    if not shutil.which("unshare") or subprocess.run([*confined, "true"], cwd=tmp_path).returncode:
        pytest.skip("This system lets no test mount a private file system.")

    with throwaway_database() as database:
        variables = {"DATABASE_URL": database, "TMPDIR": str(tmp_path / "spool")}
        with Stack(tmp_path, program=[*confined, *SWINGTRACE], **variables) as site:
            api = ApiClient.sign_up(site.url)
            for too_much in (6 * MB, 9 * MB):  # to keep, and even to receive
                files = {
                    "network_files": ("edges.csv", "from,to\n1,2\n"),
                    "record_files": ("record.csv", b"0" * too_much),
                }
                refusal = api.request("POST", "uploads/", files=files)
                assert refusal.status_code == 507
                assert "disk is full" in refusal.json()["detail"]
                assert api.get("uploads/")["count"] == api.get("account/")["storage_used"] == 0

            # This fits only if the failures left nothing behind.
            upload = api.upload(EXAMPLE.write(tmp_path))
            assert api.finished(upload["case"])["status"] == "done"
