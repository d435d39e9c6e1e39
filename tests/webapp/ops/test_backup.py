import zipfile

import pytest

from tests.api_client import EXAMPLE, ApiClient
from tests.stack import Stack, throwaway_database

pytestmark = pytest.mark.slow


def new_site(folder, database):
    return Stack(folder, DATABASE_URL=database)


def test_a_backup_of_a_running_site_restores_to_the_same_site(tmp_path):
    archive = tmp_path / "backup.zip"
    with throwaway_database() as database, new_site(tmp_path / "old", database) as old:
        api = ApiClient.sign_up(old.url)
        files = EXAMPLE.write(tmp_path)
        case = api.finished(api.upload(files)["case"])
        waveform = f"cases/{case['id']}/files/disturbances.csv"
        before = api.request("GET", waveform).content
        old.manage("backup", archive)
        with pytest.raises(AssertionError, match="already has a database"):
            old.manage("restore", archive)
    assert archive.stat().st_mode & 0o077 == 0

    with throwaway_database() as database:
        new = new_site(tmp_path / "new", database)
        new.manage("restore", archive)
        with new:
            api = ApiClient(new.url, api.token)
            assert api.get(f"cases/{case['id']}/")["result"] == case["result"]
            assert api.request("GET", waveform).content == before
            originals = api.get(f"records/{case['record']}/")["originals"]
            [original] = [file for file in originals if file["name"] == files.record.name]
            assert (
                api.request("GET", f"files/{original['id']}/").content == files.record.read_bytes()
            )
            again = api.finished(api.post(f"cases/{case['id']}/rerun/")["id"])
            assert again["verdict"] == case["verdict"]
    assert (new.data / "secret-key").read_text() == (old.data / "secret-key").read_text()


def test_a_backup_of_an_older_schema_is_upgraded_as_it_is_restored(tmp_path):
    archive = tmp_path / "backup.zip"
    users = "from webapp.accounts.models import User; "
    with throwaway_database() as database:
        old = new_site(tmp_path / "old", database)
        old.manage("migrate", "accounts")  # every other app is still to come
        old.manage("shell", "-c", users + "User.objects.bulk_create([User(email='a@example.com')])")
        old.manage("backup", archive)
    with throwaway_database() as database:
        new = new_site(tmp_path / "new", database)
        new.manage("restore", archive)
        new.manage("migrate", "--check")
        assert "a@example.com" in new.manage("shell", "-c", users + "print(User.objects.get())")


def test_a_damaged_backup_is_refused_and_changes_nothing(tmp_path):
    archive = tmp_path / "backup.zip"
    with zipfile.ZipFile(archive, "w") as damaged:
        damaged.writestr("backup.json", '{"format": 1, "database": "sqlite"}')
        damaged.writestr("files/a", "whole")
        damaged.writestr("database", "right")
    archive.write_bytes(archive.read_bytes().replace(b"right", b"wrong"))
    site = new_site(tmp_path, database="")
    with pytest.raises(AssertionError, match="is damaged"):
        site.manage("restore", archive)
    assert not (site.data / "files").exists()
