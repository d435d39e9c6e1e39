import csv
import io
from dataclasses import replace

import numpy as np

from solver import Channel, Quantity, Record
from solver.formats import edges_csv, nodes_csv, record_csv
from tests.solver.graphs import PAPER_5, network_of

NAMES = ("+x", "-1", "=SUM(A1)", "@cmd", 'a, "b"')
NETWORK = replace(
    network_of(PAPER_5, weights=np.arange(1, 8) / 3, inertia=2.0, grounding=0.5),
    nodes=NAMES,
    coordinates=np.arange(10.0).reshape(5, 2),
)


def test_a_network_is_read_back(network_in):
    network = network_in(edges_csv(NETWORK), nodes=nodes_csv(NETWORK))
    order = network.indices(NAMES)
    np.testing.assert_allclose(
        network.stiffness[order][:, order].toarray(), NETWORK.stiffness.toarray()
    )
    np.testing.assert_equal(network.damping[order], NETWORK.damping)
    np.testing.assert_equal(network.coordinates[order], NETWORK.coordinates)


def test_a_record_is_read_back(record_in):
    values = np.random.default_rng(0).normal(0, 0.1, (9, 5))
    values[3, 1] = np.nan
    quantities = [Quantity.STATE, Quantity.STATE, Quantity.ANGLE, Quantity.FREQUENCY, Quantity.HEAD]
    channels = tuple(Channel("any", *pair) for pair in zip(NAMES, quantities, strict=True))
    record = record_in(record_csv(Record(np.arange(9) / 30, values, channels)), NETWORK)
    assert [(one.node, one.quantity) for one in record.channels] == list(
        zip(NAMES, quantities, strict=True)
    )
    np.testing.assert_equal(record.values, values)


def test_no_name_is_a_formula_to_a_spreadsheet():
    names = [row[0] for row in csv.reader(io.StringIO(nodes_csv(NETWORK)))]
    assert names == ["node", "'+x", "-1", "'=SUM(A1)", "'@cmd", 'a, "b"']
