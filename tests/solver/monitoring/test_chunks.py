import contextlib
import json

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from solver import InputError
from solver.monitoring.chunks import Chunk, chunk_csv, read_chunk

NOON = 1740830400  # 2025-03-01T12:00:00Z


@pytest.mark.parametrize(
    "text",
    [
        "time,a,b\n0,1,\n0.5,2,3\n",
        '\ufeffa, Time ,"b"\r\n1,0,NaN\r\n\r\n2,.5,3e0',
        "time,a,b\n  \n0,1,\n0.5,2,3\n,,\n",
        '{"time": [0, 0.5], "a": [1, 2], "b": [null, 3]}',
        '{"Time": [0, 0.5], "a": [1, 2], "b": [null, 3]}',
        ' [{"time": 0, "a": 1}, {"b": 3, "a": "2", "time": 0.5}]',
    ],
)
def test_every_shape_gives_the_same_chunk(text):
    chunk = read_chunk(text.encode())
    assert (chunk.names, chunk.times.tolist()) == (("a", "b"), [0, 0.5])
    np.testing.assert_array_equal(chunk.values, [[1, np.nan], [2, 3]])


@pytest.mark.parametrize(
    "date", ["2025-03-01T12:00:00.25Z", "2025-03-01 12:00:00.250", "2025-03-01T13:00:00.25+01:00"]
)
def test_dates_become_unix_times(date):
    assert read_chunk(json.dumps({"time": date, "a": 1}).encode()).times.tolist() == [NOON + 0.25]


@pytest.mark.parametrize(
    ("body", "message"),
    [
        (b"", "no samples"),
        (b"time,a\n", "no samples"),
        (b"[]", "no samples"),
        (b"\xff\xfe", "UTF-8"),
        (b"0,1\n1,2\n", "headed 'time'"),
        (b"time;a\n0;1,5\n", "not separated by commas"),
        (b"time\ta\n0\t1\n", "not separated by commas"),
        (b"time,a,\n0,1,\n", "Column 3 has no name"),
        (b"time,a,a\n0,1,2\n", "Two columns"),
        (b"time,a\0\n0,1\n", "cannot head"),
        (b"time,a\n0,1\n1\n", "Line 3 has 1 values"),
        (b"time,a\n0,high\n", "Line 2 has 'high' for 'a'"),
        (b"time,a\n0,inf\n", "no measurement"),
        (b'time,a\n0,"1', "not valid CSV"),
        (b"time,a\n,1\n", "for its time"),
        (b"time,a\n1740830400000,1\n", "Write seconds"),
        (b'{"time": [0, 1], "a": [1]}', "'a' is not a list of 2"),
        (b'{"time": [0], "a": [true]}', "Row 1 has True"),
        (b'{"time": [0], "a": [1]', "not valid JSON"),
        (b"[[0, 1]]", "neither columns nor rows"),
        (b"[" * 100_000, "not valid JSON"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_a_malformed_chunk_is_told_why(body, message):
    with pytest.raises(InputError, match=message):
        read_chunk(body)


def test_what_is_written_is_read_back_exactly():
    values = np.array([[np.pi, np.nan], [1e-300, -2 / 3]])
    chunk = read_chunk(chunk_csv(Chunk(('a,"b"', "c"), NOON + np.array([0, 1 / 30]), values)))
    assert (chunk.names, chunk.times[1]) == (('a,"b"', "c"), NOON + 1 / 30)
    np.testing.assert_array_equal(chunk.values, values)


_CELLS = st.none() | st.booleans() | st.floats() | st.integers() | st.text(max_size=4)
_JSON = st.recursive(
    _CELLS, lambda inner: st.lists(inner) | st.dictionaries(st.sampled_from(["time", "a"]), inner)
)


@settings(max_examples=100, deadline=None, derandomize=True)
@given(_JSON.map(json.dumps) | st.text('01,.\n"e-a', max_size=20).map("time,a\n".__add__))
def test_anything_is_read_or_refused(text):
    with contextlib.suppress(InputError):
        chunk = read_chunk(text.encode())
        assert np.isfinite(chunk.times).all()
        assert chunk.values.shape == (len(chunk.times), len(chunk.names))


@pytest.mark.parametrize("rows", ["1,0,,,\r\n2,1,-1e-3,,.5\r\n\r\n", ",0,1,2,3\n,,,,\n4,1,,5,"])
def test_plain_numbers_are_read_as_they_are_among_spaces(rows):
    plain, spaced = (
        read_chunk(f'a,time,"b,c",d,e\n{text}'.encode()) for text in (rows, rows.replace(",", " ,"))
    )
    assert plain.names == spaced.names == ("a", "b,c", "d", "e")
    assert plain.times.tolist() == [0, 1]
    np.testing.assert_array_equal(plain.values, spaced.values)
