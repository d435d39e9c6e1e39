"""`swingtrace replay`: stream a record to a monitor, as its sensors would have."""

import argparse
import math
import os
import sys
import time
from pathlib import Path
from typing import Any

from solver.cli.inputs import add_record_options, corrections_from
from solver.cli.outputs import print_json
from solver.errors import InputError
from solver.formats import read_recording
from solver.monitoring.clock import describe_time
from solver.wording import counted

TOKEN_VARIABLE = "SWINGTRACE_MONITOR_TOKEN"


def add_parser(subparsers: "argparse._SubParsersAction[argparse.ArgumentParser]") -> None:
    parser = subparsers.add_parser("replay", help="stream a record to a monitor")
    parser.add_argument("records", nargs="+", type=Path, metavar="RECORD")
    parser.add_argument("--to", required=True, metavar="URL", help="from the monitor's page")
    parser.add_argument("--token", help=f"the monitor's; default: ${TOKEN_VARIABLE}")
    parser.add_argument(
        "--speed", type=_speed, default=1.0, help="times real time, or max; default: 1"
    )
    parser.add_argument(
        "--chunk", type=_positive, default=1.0, metavar="SECONDS", help="of record; default: 1"
    )
    parser.add_argument(
        "--patience",
        type=_positive,
        default=60.0,
        metavar="SECONDS",
        help="to keep trying while the server is away; default: 60",
    )
    parser.add_argument("--json", action="store_true", help="print one JSON object at the end")
    add_record_options(parser)


def run(args: argparse.Namespace) -> int:
    from solver.monitoring.client import MonitorClient
    from solver.monitoring.playback import as_stream, cut

    token = (args.token or os.environ.get(TOKEN_VARIABLE, "")).strip()
    if not token:
        raise InputError("There is no token.", remedy=f"Give --token, or set {TOKEN_VARIABLE}.")
    client = MonitorClient(args.to, token, args.patience, lambda text: print(text, file=sys.stderr))
    corrections = corrections_from(args)
    stream = as_stream(read_recording(args.records, corrections), corrections)
    tally, started = _Tally(quiet=args.json), time.monotonic()
    for chunk in cut(stream, args.chunk):
        due = started + (chunk.times[-1] - stream.times[0]) / args.speed
        time.sleep(max(0.0, due - time.monotonic()))
        tally.note(client.send(chunk))
    tally.conclude()
    return 0


class _Tally:
    def __init__(self, quiet: bool) -> None:
        self.quiet = quiet
        self.accepted = self.duplicates = 0
        self.status: str | None = None
        self.alarms: dict[float, dict[str, Any]] = {}

    def note(self, receipt: dict[str, Any]) -> None:
        self.accepted += receipt["accepted"]
        self.duplicates += receipt["duplicates"]
        for alarm in receipt["alarms"]:
            earlier = self.alarms.get(alarm["time"], {})
            if not earlier:
                self._say(f"Alarm at {describe_time(alarm['time'])}, seen in {alarm['channel']!r}.")
            if alarm["suspects"] and alarm["suspects"] != earlier.get("suspects"):
                self._say(f"Algorithm 2 points to {', '.join(alarm['suspects'])}.")
            self.alarms[alarm["time"]] = alarm
        if receipt["status"] not in (self.status, "alarm"):
            self._say(f"The monitor is {receipt['status']}.")
        self.status = receipt["status"]

    def conclude(self) -> None:
        if self.quiet:
            counts = {"accepted": self.accepted, "duplicates": self.duplicates}
            print_json(counts | {"status": self.status, "alarms": list(self.alarms.values())})
        self._say(
            f"Sent {counted(self.accepted, 'new sample')}: {counted(len(self.alarms), 'alarm')}."
        )
        if self.duplicates:
            self._say(
                f"The monitor had {counted(self.duplicates, 'sample')} already. "
                "To watch them anew, choose “Start again” on its page."
            )

    def _say(self, text: str) -> None:
        if not self.quiet:
            print(text, flush=True)


def _positive(text: str) -> float:
    try:
        number = float(text)
    except ValueError:
        number = math.nan
    if not number > 0:
        raise argparse.ArgumentTypeError(f"{text!r} is not a number above zero")
    return number


def _speed(text: str) -> float:
    return math.inf if text == "max" else _positive(text)
