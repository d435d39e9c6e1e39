"""The bridge, between a device on loopback and a stand-in for a monitor."""

import json
import socket
import subprocess
from collections import deque
from contextlib import closing
from dataclasses import replace

import numpy as np
import pytest

from solver import InputError
from solver.monitoring.backlog import Backlog
from solver.monitoring.bridge import Bridge
from solver.monitoring.chunks import Chunk
from solver.monitoring.client import Refusal
from solver.monitoring.column_names import Place, read_column
from solver.monitoring.phasor_map import Columns
from solver.synchrophasors.configuration import Configuration, Phasor, Station
from solver.synchrophasors.conversation import ANSWER_WITHIN, Conversation
from solver.synchrophasors.data import CONFIGURATION_CHANGE, Layout
from solver.synchrophasors.frames import Command, Framer, Kind
from solver.synchrophasors.link import Address, Link
from solver.synchrophasors.receiver import Receiver
from tests.solver.cli.running import Shell
from tests.solver.synchrophasors.streams import (
    FLOATS,
    START,
    concentrator,
    configuration_frames,
    corrupted,
    measurements,
    serving,
)
from tests.stack import SWINGTRACE

CONFIGURATION = concentrator()
LINE = "1,I to 9 ckt 2,"


def frames(first, end, configuration=CONFIGURATION, status=0):
    return Layout(configuration).write(measurements(configuration, end - first, first), 1, status)


class Monitor:
    def __init__(self, last_slot, *refusals):
        self.chunks, self.warnings = [], []
        self.last_slot, self.refusals = last_slot, list(refusals)

    def send(self, chunk, digits):
        if self.refusals:
            raise Refusal(self.refusals.pop(), "No.")
        self.chunks.append(chunk)
        if self.slots[-1] >= self.last_slot:
            self.receiver.stopping.set()
        return {"next_time": chunk.times[-1] + 1 / 30}

    @property
    def slots(self):
        return [round(30 * (time - START)) for chunk in self.chunks for time in chunk.times]

    def column(self, name):
        return np.concatenate([chunk.values[:, chunk.names.index(name)] for chunk in self.chunks])

    def fed_by(self, device, stated=None):
        self.receiver = Receiver(device.address, 1, self.warnings.append, patience=10)
        Bridge(self.receiver, self, Backlog(2**20), stated, id, self.warnings.append, 0.02).run()
        return self


@pytest.mark.parametrize("protocol", ["tcp", "udp"])
def test_every_sound_frame_arrives_once_and_in_order(protocol):
    sent = frames(0, 40)
    script = [*sent[:5], sent[6], sent[5], sent[6], corrupted(sent[7]), *sent[8:]]
    with serving(CONFIGURATION, lambda device: script, protocol) as device:
        monitor = Monitor(39).fed_by(device)
    assert monitor.slots == [*range(7), *range(8, 40)]
    truth = np.delete(measurements(CONFIGURATION, 40).magnitudes[:, 7], 7)
    np.testing.assert_allclose(monitor.column("Line 4 to 9 ckt 2 current [A]"), truth, rtol=1e-6)
    assert monitor.receiver.damaged == 1


def test_only_what_the_map_names_is_sent_and_a_slip_in_it_is_told():
    stated = {("2", "V1"): Place("North"), ("2", "V9"): Place("South")}
    with serving(CONFIGURATION, lambda device: frames(0, 3)) as device:
        monitor = Monitor(2).fed_by(device, stated)
    assert {read_column(name)[0] for name in monitor.chunks[0].names} == {Place("North")}
    assert "'V9' of '2'" in monitor.warnings[0]


def test_it_reconnects():
    def script(device):
        yield from frames(0, 10)
        device.hang_up()
        yield from frames(15, 20)

    with serving(CONFIGURATION, script) as device:
        monitor = Monitor(19).fed_by(device)
    assert monitor.slots == [*range(10), *range(15, 20)]
    assert "it closed the connection. Trying again." in monitor.warnings[0]


def test_an_outage_does_not_make_it_ask_for_another_configuration_frame():
    def script(device):
        yield from frames(0, 10)
        device.hang_up()
        device._attend(None)  # it takes the next call, and hangs up before it answers
        device.hang_up()
        yield from frames(15, 20)

    with serving(CONFIGURATION, script) as device:
        monitor = Monitor(19).fed_by(device)
    assert monitor.receiver.connections == 3
    assert not [warning for warning in monitor.warnings if "has changed" in warning]


def test_it_follows_a_new_scale_a_new_pmu_and_a_higher_rate():
    first, *others = CONFIGURATION.stations
    rescaled = replace(first, phasors=tuple(replace(p, scale=2 * p.scale) for p in first.phasors))
    same_size = replace(CONFIGURATION, stations=(rescaled, *others))
    larger = Configuration((*same_size.stations, replace(first, name="5")), data_rate=60)

    def script(device):
        yield from frames(0, 5)
        yield from frames(5, 10, status=CONFIGURATION_CHANGE)
        device.configuration = same_size
        yield from frames(10, 15, same_size)
        device.configuration = larger
        yield from frames(30, 60, larger)

    with serving(CONFIGURATION, script, frames_per_second=50) as device:
        monitor = Monitor(29).fed_by(device)
    assert monitor.slots == list(range(30))
    np.testing.assert_allclose(monitor.column("Bus 1 voltage [V]"), 3e5, rtol=0.11)
    assert len({chunk.names for chunk in monitor.chunks}) == 1
    assert any("new 'Bus 5 voltage [V]'" in warning for warning in monitor.warnings)


def test_a_stamp_far_ahead_costs_only_its_own_frame():
    sent = frames(0, 20)
    script = [replace(sent[0], second=START + 10**6), *sent[1:]]
    with serving(CONFIGURATION, lambda device: script) as device:
        assert Monitor(19, 409).fed_by(device).slots == list(range(1, 20))


@pytest.mark.parametrize("status", [400, 401])
def test_a_monitor_that_will_never_take_the_stream_ends_the_bridge(status):
    with serving(CONFIGURATION, lambda device: frames(0, 5)) as device, pytest.raises(Refusal):
        Monitor(4, status).fed_by(device)


def test_a_device_without_frame_3_is_asked_for_frame_2():
    kinds = deque([Kind.CONFIGURATION_3, Kind.CONFIGURATION_2])
    talk = Conversation(1, kinds, pytest.fail, Framer())

    def commands(now):
        return [int.from_bytes(frame.body) for frame in talk.commands(now)]

    assert (commands(0), commands(1)) == ([Command.SEND_CONFIGURATION_3], [])
    assert commands(ANSWER_WITHIN) == [Command.SEND_CONFIGURATION_2]
    assert talk.hear(bytes(frames(0, 1)[0])) == []
    [answer] = configuration_frames(CONFIGURATION, Kind.CONFIGURATION_2)
    assert [frame for _, frame in talk.hear(bytes(answer))] == frames(0, 1)
    assert (commands(3), commands(60)) == ([Command.START], [])


def test_udp_data_may_come_from_any_port_of_the_named_host_only():
    with socket.socket(type=socket.SOCK_DGRAM) as device:
        device.bind(("127.0.0.1", 0))
        with closing(Link(Address("udp", *device.getsockname()))) as link:
            link.send(b"hello")
            _, bridge = device.recvfrom(10)
            for host in ("127.0.0.2", "127.0.0.1"):
                with socket.socket(type=socket.SOCK_DGRAM) as other:
                    try:
                        other.bind((host, 0))
                    except OSError:
                        pytest.skip("This system has one loopback address.")
                    other.sendto(host.encode(), bridge)
            assert (link.receive(), link.receive()) == (b"", b"127.0.0.1")


def test_a_full_buffer_drops_its_oldest_rows():
    backlog = Backlog(most_bytes=30 * 16)
    for first in range(0, 100, 10):
        backlog.add(Chunk(("a",), np.arange(first, first + 10.0), np.ones((10, 1))))
    assert (backlog.dropped, backlog.take(1.0).times.tolist()) == (70, list(range(70, 100)))
    assert backlog.take(1.0) is None


def test_of_three_phase_sets_the_positive_sequence_is_sent():
    names = ("VAPM", "VBPM", "V1PM", "V2PM", "IA", "I1 NORTH", "I0")
    station = Station("BIG EDDY", 1, FLOATS, tuple(Phasor(n, n[0] == "I") for n in names))
    columns = Columns(Configuration((station,), 30), None)
    places = [Place("BIG EDDY")] * 3 + [Place("BIG EDDY", None, "I1 NORTH")] * 2
    assert [read_column(name)[0] for name in columns.names] == places
    measured = measurements(Configuration((station,), 30), 2)
    assert (columns.chunk(measured).values[:, [0, 3]] == measured.magnitudes[:, [2, 5]]).all()


@pytest.mark.parametrize("text", ["", "pmu", "tcp://pmu", "http://pmu:80", "udp://:1", "a..b:1"])
def test_an_address_needs_a_host_and_a_port(text):
    with pytest.raises(InputError, match="tcp://HOST:PORT"):
        Address.parse(text)


def test_the_list_can_be_corrected_and_read_back(tmp_path, capsys, monkeypatch):
    shell = Shell(tmp_path, capsys, monkeypatch)
    shell.write("map.csv", "\ufeffStation;Phasor;Node;Towards\n2;V1;20;\n2;I to 9 ckt 2;20.0;21\n")
    listings = []
    for options in ("", "--map map.csv --configuration 2"):
        with serving(CONFIGURATION, lambda device: frames(0, 3)) as device:
            listings.append(shell.run(f"bridge {device.address} --list {options}").out.split("\n"))
    assert listings[0][:3] == ["station,phasor,node,towards,circuit", "1,V1,1,,", LINE + "1,9,2"]
    assert listings[1][2:5] == [LINE + ",,", "2,V1,20,,", "2,I to 9 ckt 2,20,21,"]


@pytest.mark.slow
def test_replay_serves_a_record_as_pmus(tmp_path):
    rows = "".join(f"{row / 30},{row},{230 + row / 10},{row}\n" for row in range(40))
    header = "time,Bus 7 angle [deg],Bus 7 voltage [kV],Tank pressure [bar]\n"
    (tmp_path / "event.csv").write_text(header + rows)
    command = [*SWINGTRACE, "replay", tmp_path / "event.csv", "--pmu=0", "--speed=max", "--json"]
    pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE}
    with subprocess.Popen(command, text=True, **pipes) as replay:
        try:
            assert "cannot send 'Tank pressure [bar]'" in replay.stderr.readline()
            address = Address.parse(replay.stderr.readline().split()[4].rstrip(","))
            receiver, angles, volts = Receiver(address, 1, print, patience=30), [], []
            for _, measured in receiver.batches():
                angles += list(measured.angles[:, 0])
                volts += list(measured.magnitudes[:, 0])
                if len(angles) == 40:
                    receiver.stopping.set()
            assert json.loads(replay.communicate(timeout=30)[0])["frames"] == 40
        finally:
            replay.kill()
    np.testing.assert_allclose(np.degrees(angles), range(40), atol=1e-4)
    np.testing.assert_allclose(volts, 230_000 + 100 * np.arange(40))
