import errno

import pytest
from django.core.files.storage import FileSystemStorage

from tests.webapp.inputs import EDGES, both_files, file, record_text
from webapp.cases.models import Case
from webapp.files.models import StoredFile
from webapp.measurements.models import StoredRecord
from webapp.networks.models import SensorSet, StoredNetwork
from webapp.uploads.models import Upload

TYPED = {"title": "Typed before", "notes": "So was this", "alpha": "0.5"}


def backwards():
    lines = record_text().splitlines()
    lines[40], lines[80] = lines[80], lines[40]
    return "\n".join(lines)


def assert_nothing_saved():
    assert not any(
        model.objects.exists() for model in (StoredNetwork, SensorSet, StoredRecord, Case)
    )


@pytest.mark.parametrize(
    ("field", "text", "said"),
    [
        ("network_files", "from,to,weight\n1,4,1\n4,5,heavy\n", ["bad.csv, line 3", "heavy"]),
        ("network_files", "from,to\n1,4\n2,5\n", ["disconnected"]),
        ("network_files", "", ["empty"]),
        ("record_files", record_text("time,1,4,9"), ["bad.csv, line 1", "'9'"]),
        ("record_files", backwards(), ["bad.csv, line 42", "backwards"]),
        ("forcing_file", "time,7\n0,1\n1,1\n2,1\n", ["bad.csv", "'7'"]),
    ],
    ids=["weight", "disconnected", "empty", "unknown node", "backwards", "forcing"],
)
def test_a_bad_file_is_shown_at_its_field_and_what_was_typed_stays(new_case, field, text, said):
    new_case.check(**both_files() | {field: file("bad.csv", text)} | TYPED).save()
    assert all(part in new_case.errors[field] for part in said), new_case.errors
    assert new_case.values.items() >= TYPED.items()
    assert_nothing_saved()


def test_a_healthy_period_outside_the_record(new_case):
    new_case.check(**both_files()).save(healthy_until="45")
    assert "from 0 s to 30 s" in new_case.errors["healthy_until"]
    assert_nothing_saved()


def test_a_mended_file_takes_the_refused_ones_place(new_case):
    new_case.check(**both_files() | {"record_files": file("bad.csv", backwards())})
    new_case.check(record_files=file("mended.csv", record_text()))
    assert not new_case.errors and "bad.csv" not in new_case.staged
    assert not StoredFile.objects.filter(name="bad.csv").exists()


def test_a_second_network_is_refused_until_one_is_removed(new_case):
    new_case.check(**both_files()).check(network_files=file("other.csv", EDGES))
    assert "paper-edges.csv and other.csv" in new_case.errors["network_files"]
    assert not new_case.check(remove=new_case.staged["other.csv"].pk).errors


def test_missing_files_are_asked_for(new_case):
    assert "network_files" in new_case.check().errors and not Upload.objects.exists()
    assert "no measurements" in new_case.check(edges=EDGES).errors["record_files"]


def test_a_file_over_the_limit_is_not_even_stored(new_case, settings, files_on_disk):
    settings.FILE_LIMITS = {"file_mb": 0.001}
    assert "over the limit" in new_case.check(**both_files()).errors["record_files"]
    assert not files_on_disk()


def test_a_full_queue_keeps_the_form_and_no_file(new_case, settings, files_on_disk):
    settings.JOBS_PER_USER = 0
    assert "which is the limit" in new_case.check(**both_files(), **TYPED).text
    assert new_case.values.items() >= TYPED.items()
    assert not files_on_disk() and not Upload.objects.exists()


@pytest.fixture
def fill_disk(monkeypatch):
    """Call it to have the disk fill up part way through the second file from then on."""
    write, written = FileSystemStorage._save, []

    def failing(storage, name, content):
        written.append(write(storage, name, content))
        if len(written) > 1:
            raise OSError(errno.ENOSPC, "No space left on device")
        return written[-1]

    return lambda: monkeypatch.setattr(FileSystemStorage, "_save", failing)


def test_a_disk_that_fills_during_the_upload(new_case, fill_disk, files_on_disk):
    fill_disk()
    assert "disk is full" in new_case.check(**both_files()).text
    assert not files_on_disk() and not StoredFile.objects.exists() and not Upload.objects.exists()


def test_a_disk_that_fills_in_the_worker(new_case, fill_disk, files_on_disk):
    new_case.check(**both_files())
    uploaded = files_on_disk()
    fill_disk()
    assert "disk is full" in new_case.save().text
    assert files_on_disk() == uploaded and len(new_case.staged) == 3
    assert_nothing_saved()
