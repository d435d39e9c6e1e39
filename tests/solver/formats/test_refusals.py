"""Bad files are refused with their name, the line and the cause."""

import gzip
import io
import tracemalloc

import openpyxl
import pytest

from solver import InputError
from solver.formats import Limits, read_network, read_record, read_recording
from solver.formats.tables import body
from tests.solver.formats import samples, savings

ROWS = "time,1,4\n0,0.5,0.25\n1,0.75,0.5\n"


@pytest.mark.parametrize("bulk_bytes", [body.BULK_BYTES, 0], ids=["by row", "in bulk"])
@pytest.mark.parametrize(
    ("content", "line", "cause"),
    [
        ("", None, "empty"),
        (b"\x89PNG\r\n\x1a\n\0\0\0\rIHDR\x01\x02" * 9, None, "not a text file"),
        (b"PK\x03\x04 cut short", None, "damaged"),
        ("time,1,4\n", 1, "no rows of measurements"),
        ("time,1\n0,1\n", None, "fewer than two"),
        (ROWS + "\n2,oops,1\n3,1,1\n", 5, "'oops' in column '1' is not a number"),
        (ROWS + "2,0,5,0,25\n3,1,1\n", 4, "5 cells"),
        (ROWS.replace(",", " ") + "2 1\n3 1 1\n", 4, "2 cells"),
        (ROWS + '2,"1,1\n', 4, "quote"),
        ("time\t1\n0\t1,234\n1\t2,345\n", 2, "decimal mark or may group thousands"),
        ("time,1\n2024-02-28,1\n2024-02-30,2\n", 3, "not a date"),
        ("time,1 [MW]\n0,1\n1,2\n", 1, "power is not a state"),
    ],
)
def test_a_bad_record(record_in, monkeypatch, bulk_bytes, content, line, cause):
    monkeypatch.setattr(body, "BULK_BYTES", bulk_bytes)
    with pytest.raises(InputError, match=cause) as raised:
        record_in(content)
    assert (raised.value.file, raised.value.line) == ("record.csv", line)


def test_a_last_row_cut_short_is_left_out(record_in):
    record = record_in(ROWS + "2,0.")
    assert len(record.times) == 2
    assert "cut short" in record.warnings[0]


def test_a_short_comtrade_file_is_not_padded_with_zeros(write):
    header, data = savings.comtrade("BINARY").values()
    write("r.dat", data[:160])
    with pytest.raises(InputError, match=r"r.dat: It holds 10 samples.*states 600"):
        read_recording(write("r.cfg", header))


def test_a_missing_file_or_companion(write, tmp_path):
    with pytest.raises(InputError, match=r"nowhere.csv: The file cannot be opened"):
        read_recording(tmp_path / "nowhere.csv")
    with pytest.raises(InputError, match=r"in a \.dat file"):
        read_recording(write("r.cfg", savings.comtrade()["r.cfg"]))


@pytest.mark.parametrize(
    ("limits", "cause"),
    [
        (Limits(file_mb=0.001), "limit of 0.001 MB"),
        (Limits(values=1000), "values are over the limit of 1,000"),
        (Limits(channels=2), "channels are over the limit of 2"),
    ],
)
@pytest.mark.parametrize("way", ["tabs", "long", "xlsx", "COMTRADE", "a file per sensor"])
def test_limits_hold_for_every_kind_of_record(write, way, limits, cause):
    saved = savings.FAITHFUL[way]
    files = saved if isinstance(saved, dict) else {"r.csv": saved}
    with pytest.raises(InputError, match=cause):
        read_recording([write(*file) for file in files.items()], limits=limits)


@pytest.mark.parametrize(
    ("name", "content"),
    [("n.csv", samples.PAPER_EDGES), ("n.raw", samples.raw()), ("n.m", samples.MATPOWER),
     ("n.inp", samples.INP_SI), ("n.graphml", samples.GRAPHML)],
    ids=["edges", "raw", "matpower", "epanet", "graphml"],
)  # fmt: skip
def test_the_node_limit_holds_for_every_kind_of_network(write, name, content):
    with pytest.raises(InputError, match="nodes are over the limit of 2"):
        read_network(write(name, content), limits=Limits(nodes=2))


@pytest.mark.parametrize("pack", [gzip.compress, lambda data: savings.zipped({"r.csv": data})])
def test_an_oversized_archive_is_refused_before_it_is_unpacked(write, pack):
    path = write("big", pack(b"0" * 30 * 2**20))
    tracemalloc.start()
    with pytest.raises(InputError, match="over the limit of 20 MB"):
        read_recording(path, limits=Limits(file_mb=20))
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < 2 * 2**20


def test_a_stray_far_cell_does_not_make_a_sheet_fill_the_memory(write):
    book, packed = openpyxl.Workbook(), io.BytesIO()
    book.active["A1"], book.active["ZZ100000"] = "time", 1
    book.save(packed)
    with pytest.raises(InputError, match="70,200,000 values"):
        read_recording(write("r.xlsx", packed.getvalue()))


def test_a_huge_gap_is_refused_before_it_is_filled(write):
    path = write("r.csv", "time,1\n0,1\n0.001,2\n0.002,3\n9000000,4\n")
    with pytest.raises(InputError, match="over the limit"):
        read_record(path, savings.NETWORK)
