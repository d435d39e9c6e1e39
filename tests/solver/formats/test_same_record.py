"""However a record is saved, it reads as the clean file does and gives the same source."""

import numpy as np
import pytest

import solver
from solver.formats import read_record
from solver.formats.tables import body
from tests.solver.formats import savings
from tests.solver.formats.savings import FAITHFUL, IMPERFECT, NETWORK


@pytest.fixture
def read(write):
    def read(saved):
        files = saved if isinstance(saved, dict) else {"record.csv": saved}
        return read_record([write(name, content) for name, content in files.items()], NETWORK)

    return read


@pytest.mark.parametrize("bulk_bytes", [body.BULK_BYTES, 0], ids=["by row", "in bulk"])
@pytest.mark.parametrize("way", FAITHFUL)
def test_the_numbers_are_those_of_the_clean_file(read, way, bulk_bytes, monkeypatch):
    monkeypatch.setattr(body, "BULK_BYTES", bulk_bytes)
    record = read(FAITHFUL[way])
    assert record.sensors == savings.SENSORS
    np.testing.assert_allclose(record.times, savings.TIMES, atol=1e-3)
    turns = np.round((record.values[0] - savings.VALUES[0]) / (2 * np.pi))
    np.testing.assert_allclose(record.values - 2 * np.pi * turns, savings.VALUES, atol=6e-5)


@pytest.mark.parametrize("way", IMPERFECT)
def test_what_is_left_of_an_imperfect_record_is_right_and_the_loss_is_told(read, way):
    record = read(IMPERFECT[way])
    present = ~np.isnan(record.values)
    assert present.mean() > 0.9
    assert abs(record.values - savings.sample(record.times))[present].max() < 8e-3
    assert record.warnings


@pytest.mark.parametrize(
    "way", ["clean", *IMPERFECT, *(pytest.param(way, marks=pytest.mark.slow) for way in FAITHFUL)]
)
def test_the_source_is_that_of_the_clean_file(read, way):
    record = read((FAITHFUL | IMPERFECT).get(way, savings.text()))
    result = solver.analyze(NETWORK, record, solver.Options(healthy_until=7.0))
    assert [source.node for source in result.sources] == [savings.SOURCE]
