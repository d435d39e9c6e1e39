from dataclasses import replace

import numpy as np
import pytest

from solver import Channel, Record, memory
from solver.dynamics import build_model
from solver.options import ignore_progress
from solver.scenarios import Scenario
from solver.sensors import PlanRequest
from solver.sensors.signatures import signatures
from tests.solver.graphs import network_of

CHAIN = network_of([(node, node + 1) for node in range(1, 600)])


def record_of(samples):
    channels = Channel("1", "1"), Channel("2", "2")
    return Record(np.arange(samples, dtype=float), np.zeros((samples, 2)), channels)


def test_a_longer_record_needs_more():
    short, long = record_of(2**16), record_of(2**17)  # 1 MB and 2 MB
    assert memory.survey_mb(long) - memory.survey_mb(short) == memory.SURVEY_COPIES
    more = memory.analysis_mb(CHAIN, long) - memory.analysis_mb(CHAIN, short)
    assert more == memory.ANALYSIS_COPIES


def test_only_the_island_with_the_sensors_counts():
    record = record_of(100)
    split = network_of([(1, 2), *((node, node + 1) for node in range(3, 600))])
    alone = memory.analysis_mb(network_of([(1, 2)]), record)
    assert memory.analysis_mb(split, record) == alone < memory.analysis_mb(CHAIN, record)


def test_ambient_noise_counts_at_every_node():
    quiet = Scenario(sensors=("1",), duration=1000)
    noisy = replace(quiet, ambient_noise=1.0)
    one, other = (memory.simulation_mb(CHAIN, each) - memory.PROCESS_MB for each in (quiet, noisy))
    assert other / one == pytest.approx(CHAIN.size)


def test_a_plan_needs_the_signatures_of_the_sites_that_are_allowed():
    request = PlanRequest(count=3, excluded=CHAIN.nodes[20:])
    held = signatures(build_model(CHAIN), np.arange(20), ignore_progress).nbytes / 2**20
    assert memory.plan_mb(CHAIN, request) == pytest.approx(memory.PROCESS_MB + held)
