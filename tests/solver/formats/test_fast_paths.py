"""The readers' short cuts give what their general paths give."""

import re

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from solver.formats import read_recording
from solver.formats.files import File
from solver.formats.networks.psse import records
from solver.formats.records import seconds
from solver.formats.tables import body


@pytest.mark.parametrize("delimiter", [",", "\t", "  "])
@pytest.mark.parametrize("oddity", ["", "\n", "# note\n", "end\n"])
def test_plain_numbers_are_read_as_row_by_row(tmp_path, monkeypatch, delimiter, oddity):
    values = np.c_[np.arange(40) / 10, np.random.default_rng(0).normal(size=(40, 2))]
    values[5, 1:] = np.nan, np.inf
    rows = [delimiter.join(map(repr, row)) + "\n" for row in values.tolist()]
    path = tmp_path / "record.csv"
    path.write_text("".join([delimiter.join(["time", "a", "b\n"]), *rows[:30], oddity, *rows[30:]]))
    monkeypatch.setattr(body, "_CHUNK_CELLS", 30)
    quick = read_recording(path)
    monkeypatch.setattr(body, "_read_plain_numbers", lambda *_: None)
    slow = read_recording(path)
    np.testing.assert_array_equal(quick.values, slow.values)
    np.testing.assert_array_equal(quick.values[6:], values[6:, 1:])
    assert quick.warnings == slow.warnings


_STAMPS = r"\A2024-03-15T1[23]:0[01]:[0-6][0-9][.,][0-9a]{3}[Z1]\Z"


@given(st.lists(st.from_regex(_STAMPS) | st.just("2024-03-15T12:00:07.125Z"), min_size=1))
def test_aligned_stamps_are_cut_as_one_by_one(cells):
    if (aligned := seconds._split_aligned(cells)) is not None:
        which, values, minutes = aligned
        found = [(minutes[at], [value]) for at, value in zip(which, values, strict=True)]
        assert found == [seconds._cut_one(cell) for cell in cells]


def test_stamps_of_one_form_take_the_short_cut():
    cells = ["12:00:59.9 PM", "12:01:00.1 PM", "12:01:00.3 PM"]
    which, values, minutes = seconds._split_aligned(cells)
    assert (which.tolist(), values.tolist()) == ([0, 1, 1], [59.9, 0.1, 0.3])
    assert minutes == ["12:00 PM", "12:01 PM"]


@given(
    st.from_regex(
        records._SIMPLE_LINE.pattern.replace("*+", "*").replace("++", "+"),
        fullmatch=True,
        alphabet="1a-. ',",
    )
)
def test_simple_raw_lines_are_split_as_any_other(line):
    file = File("case.raw", b"")
    quick = records.split(file, 1, line)
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(records, "_SIMPLE_LINE", re.compile("(?!)"))
        assert quick == records.split(file, 1, line) == records.split(file, 1, line, has_names=True)
