"""`swingtrace replay`, against a stand-in for a monitor on a loopback port."""

import json
import threading
from http.server import BaseHTTPRequestHandler, HTTPServer

import numpy as np
import pytest

from solver.monitoring.chunks import read_chunk
from tests.solver.cli.running import Shell

RECORD = "time,1,north\n" + "".join(f"{row / 10},{row},{-row}\n" for row in range(25))
ALARM = {"time": 1.2, "channel": "1", "suspects": ["2"]}


class StandIn(BaseHTTPRequestHandler):
    def do_POST(self):
        chunk = read_chunk(self.rfile.read(int(self.headers["Content-Length"])))
        self.server.requests.append((self.path, self.headers["Authorization"], chunk))
        alarms = [ALARM] * bool(chunk.times[-1] > ALARM["time"])
        status = "alarm" if alarms else "learning"
        receipt = {
            "accepted": len(chunk.times),
            "duplicates": 0,
            "status": status,
            "alarms": alarms,
        }
        code, answer = self.server.answers.pop(0) if self.server.answers else (200, receipt)
        self.send_response(code)
        self.send_header("Location", "/elsewhere/")
        self.end_headers()
        self.wfile.write(json.dumps(answer).encode())

    def log_message(self, *arguments):
        pass


@pytest.fixture
def server():
    with HTTPServer(("127.0.0.1", 0), StandIn) as server:
        server.requests, server.answers = [], []
        threading.Thread(target=server.serve_forever, args=[0.01], daemon=True).start()
        yield server
        server.shutdown()


@pytest.fixture
def pauses(monkeypatch):
    """Time passes only while the command sleeps."""
    pauses = []
    clock = type("Clock", (), {"sleep": pauses.append, "monotonic": lambda: sum(pauses)})
    for module in ("solver.cli.replay", "solver.monitoring.client"):
        monkeypatch.setattr(f"{module}.time", clock)
    return pauses


@pytest.fixture
def replay(server, pauses, tmp_path, capsys, monkeypatch):
    shell = Shell(tmp_path, capsys, monkeypatch)
    monkeypatch.setenv("SWINGTRACE_MONITOR_TOKEN", "swm_secret")

    def run(*options, record=RECORD):
        shell.write("event.csv", record)
        address = f"http://127.0.0.1:{server.server_port}/samples/"
        return shell.run(f"replay event.csv --to {address}", *options)

    return run


def test_it_sends_every_row_once_at_its_time_and_tells_of_the_alarm(replay, server, pauses):
    run = replay("--speed", "2")
    assert {request[:2] for request in server.requests} == {("/samples/", "Bearer swm_secret")}
    sent = np.vstack([chunk.values for *_, chunk in server.requests])
    np.testing.assert_array_equal(sent, np.outer(range(25), [1, -1]))
    assert np.cumsum(pauses) == pytest.approx([0.45, 0.95, 1.2])
    assert run.out.splitlines() == [
        "The monitor is learning.",
        "Alarm at 1.2 s, seen in '1'.",
        "Algorithm 2 points to 2.",
        "Sent 25 new samples: 1 alarm.",
    ]


def test_json_at_full_speed(replay, pauses):
    summary = replay("--speed", "max", "--json").json
    assert summary == {"accepted": 25, "duplicates": 0, "status": "alarm", "alarms": [ALARM]}
    assert sum(pauses) == 0


def test_corrections_and_dates_travel_with_the_samples(replay, server):
    record = "time,a,b\n" + "".join(f"2025-03-01T12:00:0{row}Z,{row},{row}\n" for row in range(3))
    replay("--channel", "a=4,angle,deg", "--ignore", "b", "--chunk", "5", record=record)
    [(_, _, chunk)] = server.requests
    assert (chunk.names, chunk.times[1]) == (("4 angle [deg]",), 1740830401)


def test_a_chunk_without_a_receipt_is_sent_again(replay, server):
    server.answers = [(502, "Bad gateway"), (429, {"detail": "Busy."})]
    assert replay().status == 0
    assert [chunk.times[0] for *_, chunk in server.requests] == [0, 0, 0, 1, 2]


def test_its_patience_ends(replay, server):
    server.answers = [(503, {})] * 20
    run = replay("--patience", "3")
    assert (run.status, "cannot be reached" in run.err) == (2, True)


@pytest.mark.parametrize(
    ("answer", "message"),
    [((409, {"detail": "Too late."}), "Too late."), ((307, {}), "is no monitor")],
)
def test_a_refusal_ends_it_and_a_redirect_is_not_followed(replay, server, answer, message):
    server.answers = [answer]
    run = replay()
    assert (run.status, message in run.err, len(server.requests)) == (2, True, 1)


@pytest.mark.parametrize("address", ["samples", "file:///samples", "http://", "http://[::1"])
def test_an_address_must_be_one(replay, server, address):
    run = replay("--to", address)
    assert (run.status, "is not an http(s) address" in run.err, server.requests) == (2, True, [])
