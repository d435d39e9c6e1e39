import io
import json
from dataclasses import dataclass, fields, is_dataclass, make_dataclass
from datetime import UTC, datetime
from pathlib import Path

import numpy as np
import pytest
from scipy import sparse

from solver import InputError, Method, Network, Quantity, Record, Result
from solver.formats import Recording, read_recording
from solver.storage import FORMAT_VERSION, load, save
from tests.solver.formats import samples, savings

# Written by the first release. Never write them again: users hold files like these.
VERSION_1 = Path(__file__).parent / "version_1"


@dataclass(frozen=True)
class Box:
    content: object
    method: Method = Method.AUTO


def saved(value):
    file = io.BytesIO()
    save(value, file)
    return io.BytesIO(file.getvalue())


def assert_same(one, other):
    assert type(one) is type(other)
    if is_dataclass(one):
        for field in fields(one):
            assert_same(getattr(one, field.name), getattr(other, field.name))
    elif sparse.issparse(one):
        np.testing.assert_equal(one.toarray(), other.toarray())
    else:
        np.testing.assert_equal(one, other)


@pytest.mark.parametrize(
    "content",
    [
        None,
        float("nan"),
        1 - 2j,
        "array",
        ("array", ["a", (1, 2.5)], ()),
        {Method.FIT: {"é": (1.0, float("inf"))}},
        datetime(2024, 1, 2, 3, 4, 5, 6, tzinfo=UTC),
        np.array([[1j, np.nan]]),
        sparse.csc_array([[0, 1.5], [2, 0], [0, 0]]),
    ],
)
def test_any_value_comes_back_as_it_was(content):
    assert_same(load(Box, saved(Box(content, Method.FIT))), Box(content, Method.FIT))


def test_networks_and_records_come_back_as_they_were(network_in, record_in, write):
    for value in (
        network_in(samples.raw(), "n.raw", dynamics=samples.DYR),
        network_in(samples.INP_SI, "n.inp"),
        record_in(savings.FAITHFUL["ISO with a zone"]),
        read_recording(write("r.csv", "time,1\n01/02/2024 10:00,1\n01/02/2024 10:01,2\n")),
    ):
        assert_same(load(type(value), saved(value)), value)


def test_a_field_added_later_takes_its_default():
    earlier = make_dataclass("Box", ["content"], frozen=True)
    assert load(Box, saved(earlier(7))) == Box(7, Method.AUTO)


def test_a_newer_format_is_refused():
    file = io.BytesIO()
    manifest = json.dumps({"version": FORMAT_VERSION + 1, "content": None}).encode()
    np.savez(file, manifest=np.frombuffer(manifest, dtype=np.uint8))
    with pytest.raises(InputError, match="Upgrade Swingtrace"):
        load(Box, file)


def test_other_and_damaged_files_are_refused():
    with pytest.raises(InputError, match="holds a Box, not a Network"):
        load(Network, saved(Box(1)))
    for content in (b"", saved(Box(1)).getvalue()[:-30], saved(Box(np.array([None]))).getvalue()):
        with pytest.raises(InputError, match="damaged"):
            load(Box, io.BytesIO(content))


def opened(cls, name):
    with (VERSION_1 / f"{name}.npz").open("rb") as file:
        return load(cls, file)


def test_files_of_version_1_still_open():
    grid = opened(Network, "grid").physics
    assert grid.machines[1].models == {"GENCLS": (3, 4)}
    assert grid.admittance[2, 3] == pytest.approx(20j)
    assert opened(Network, "water").physics.lengths == pytest.approx([304.8] * 3)
    assert opened(Recording, "recording").questions[0].option == "day_first"
    record = opened(Record, "record")
    assert record.channels[0].quantity is Quantity.HEAD
    assert (record.values.tolist(), record.started_at) == ([[1], [2]], datetime(2024, 2, 1, 10))
    result = opened(Result, "result")
    assert (result.method, result.sources[0].candidates[0].node) == (Method.FIT, "2")
    assert result.summary()["sources"][0]["alternatives"] == ["3"]
