from dataclasses import replace
from math import tau

import numpy as np
import pytest
from hypothesis import given, settings

from solver import InputError, Quantity
from solver.equipment import PowerGrid
from solver.formats import ChannelCorrection, Corrections
from solver.monitoring.chunks import Chunk, read_chunk
from solver.monitoring.clock import Clock
from solver.monitoring.intake import Conflict, Intake
from solver.monitoring.samples import Samples
from solver.monitoring.wiring import wire
from tests.solver.graphs import PAPER_5, network_of
from tests.solver.monitoring.signals import cuts, restored

GRAPH = network_of(PAPER_5)


def grid():
    """Only what a monitor reads of one."""
    physics = PowerGrid.__new__(PowerGrid)
    vars(physics).update(frequency_hz=60.0, voltages=1.02 * np.exp(0.2j * np.arange(5)))
    return replace(GRAPH, physics=physics)


class Receiver:
    def __init__(self, network=GRAPH, sensors=("1", "4"), corrections=()):
        self.setting = network, sensors, Corrections(channels=corrections)
        self.intake, self.parts = None, []

    def send(self, chunk, away=0.0):
        chunk = read_chunk(chunk.encode()) if isinstance(chunk, str) else chunk
        intake = self.intake or Intake.start(Clock(chunk.times[0], 10), wire(chunk, *self.setting))
        intake, fresh = intake.take(chunk, lambda first, end: self.held, away)
        self.intake = restored(intake)
        self.parts.append(fresh)
        return fresh.slots.tolist()

    @property
    def held(self):
        return Samples.joined(self.parts) if self.parts else None


@pytest.fixture
def receiver():
    receiver = Receiver()
    receiver.send("time,1,4\n5.0,1,2\n5.1,3,4\n5.4,5,6\n")
    return receiver


@settings(max_examples=15, deadline=None, derandomize=True)
@given(cuts(200))
def test_wrapped_angles_come_out_whole_however_they_are_cut(places):
    angles = np.outer(np.arange(200), [0.4, -0.7])
    angles[50:53, 0] = angles[120:122] = np.nan
    degrees = np.degrees((angles + tau / 2) % tau - tau / 2)
    times = np.arange(200) / 10 + np.random.default_rng(0).uniform(-0.01, 0.01, 200)
    receiver, names = Receiver(), ("1 angle [deg]", "4 angle [deg]")
    for rows in np.split(np.arange(200), places):
        receiver.send(Chunk(names, times[rows], degrees[rows]))
    np.testing.assert_allclose(receiver.held.values, angles, atol=1e-12)
    assert receiver.intake.gaps == ((120, 122),)
    assert receiver.send(Chunk(names, times, degrees)) == []


def test_only_the_new_rows_of_an_overlap_count(receiver):
    assert receiver.send("time,4,1\n5.1,4,3\n5.4,6,5\n5.5,8,7\n") == [5]
    assert receiver.held.values[-1].tolist() == [7, 8]
    assert (receiver.intake.gaps, receiver.intake.missing) == (((2, 4),), 2)


@pytest.mark.parametrize(
    ("rows", "error", "message"),
    [
        ("5.2,0,0\n", Conflict, "'1' at 5.2 s comes too late.* Go on from 5.5 s"),
        ("4.9,0,0\n", Conflict, "too late"),
        ("5.4,5,6.1\n5.5,0,0\n", Conflict, "'4' at 5.4 s differs"),
        ("9000,0,0\n", Conflict, "leaps by 8,994 s"),
        ("5.5,0,0\n900,0,0\n", Conflict, "leaps by 894 s, to 900 s"),
        ("5.5,0,0\n9000,0,0\n", InputError, "spans 89,946 samples"),
        ("5.6,0,0\n5.5,0,0\n", InputError, "5.5 s is not after"),
        ("5.55,0,0\n", InputError, "falls between two samples"),
        ("5.5,0,0\n5.52,0,0\n", InputError, "has 50 samples a second, and the monitor 10"),
        ("".join(f"{t},0,0\n" for t in range(6, 12)), InputError, "has 1 samples a second"),
    ],
)
def test_a_chunk_that_does_not_fit_is_told_why(receiver, rows, error, message):
    with pytest.raises(error, match=message) as caught:
        receiver.send("time,1,4\n" + rows)
    assert caught.type is error


def test_time_may_leap_as_far_as_the_sender_was_away(receiver):
    chunk = "time,1,4\n5.5,0,0\n900,0,0\n"
    assert receiver.send(chunk, away=890) == [5, 8950]
    assert receiver.send(chunk) == []


def test_a_column_that_is_left_out_is_silent_and_a_new_one_is_refused(receiver):
    receiver.send("time,4\n8,1\n")
    assert receiver.intake.silent_channels(2) == [0]
    with pytest.raises(InputError, match="began without '5'"):
        receiver.send("time,1,4,5\n8.1,0,0,0\n")


def test_the_first_chunk_names_every_sensor():
    with pytest.raises(InputError, match=r"no column for the sensor at 4.*'north'"):
        Receiver().send("time,1,north\n0,0,0\n")


def test_the_sensor_sets_corrections_apply_and_other_columns_are_ignored():
    receiver = Receiver(corrections=(ChannelCorrection("north", "4", "head", "cm"),))
    receiver.send("time,1,north,2,1 power [MW]\n0,1,250,7,7\n")
    assert receiver.held.values.tolist() == [[1, 2.5]]
    assert receiver.intake.wiring.ignored == ("2", "1 power [MW]")


def test_an_angle_needs_its_unit():
    with pytest.raises(InputError, match="unit of '1 angle' is in doubt"):
        Receiver().send("time,1 angle,4 angle\n0,1,2\n")


def test_a_grids_volts_and_frequencies_become_the_solvers():
    receiver = Receiver(grid())
    receiver.send("time,1 voltage [kV],4 frequency [Hz]\n0,0,60.01\n0.1,200,59.98\n")
    receiver.send("time,1 voltage [kV],4 frequency [Hz]\n0.2,202,60\n")
    expected = [[np.nan, 0.01], [1.02, -0.02], [1.02 * 1.01, 0]]
    np.testing.assert_allclose(receiver.held.values, expected, atol=1e-12)


def test_bare_degrees_are_told_by_the_operating_point_even_for_a_silent_sensor():
    receiver = Receiver(grid(), ("1", "3", "4", "5"))
    nodes = GRAPH.indices(["1", "3", "4", "5"])
    degrees = np.degrees(0.2 * np.array([nodes, nodes]))
    degrees[0, 1] = np.nan
    receiver.send(Chunk(("1", "3", "4", "5"), np.array([0, 0.1]), degrees))
    np.testing.assert_allclose(receiver.held.values[1], 0.2 * nodes)


def test_dated_samples_make_a_record_from_zero_without_its_silent_channels():
    receiver = Receiver()
    receiver.send("time,1,4\n2025-03-01T12:00:00Z,1,\n2025-03-01T12:00:00.2Z,2,\n")
    record = receiver.intake.record(receiver.held)
    assert record.started_at.isoformat() == "2025-03-01T12:00:00+00:00"
    assert (record.times.tolist(), record.sensors) == ([0, 0.1, 0.2], ("1",))
    assert record.channels[0].quantity is Quantity.STATE


def test_50_hz_is_nominal_on_a_grid_assumed_to_run_at_60_as_it_is_in_a_file():
    receiver = Receiver(grid(), ("4",))
    receiver.send("time,4 frequency [Hz]\n0,50.01\n")
    assert receiver.held.values[0] == pytest.approx([0.01])
