import pytest

from solver.formats import Corrections, NetworkOptions, read_network, read_record
from tests.solver.graphs import PAPER_5, network_of


@pytest.fixture
def write(tmp_path):
    def write(name, content):
        path = tmp_path / name
        path.write_bytes(content if isinstance(content, bytes) else content.encode())
        return path

    return write


@pytest.fixture
def network_in(write):
    """Read a network from text; `nodes`, `coordinates` and `dynamics` are texts too."""

    def read(content, name="network.csv", **options):
        for option in options.keys() & {"nodes", "coordinates", "dynamics"}:
            options[option] = write(f"{option}.txt", options[option])
        return read_network(write(name, content), NetworkOptions(**options))

    return read


@pytest.fixture
def record_in(write):
    def read(content, network=None, name="record.csv", **corrections):
        network = network or network_of(PAPER_5)
        return read_record(write(name, content), network, Corrections(**corrections))

    return read
