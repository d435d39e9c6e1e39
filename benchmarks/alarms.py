"""When a monitor with the default settings raises its alarms, on the records of scored suites.

    python -m benchmarks.alarms SUITE_FOLDER… [--onset CASE=SECONDS…] [--only TEXT]
    python -m benchmarks.alarms --alone RECORD

The samples take the path that `swingtrace replay` and a site give them, less HTTP and the database.
A delay includes the samples that an alarm waits to be vetted. It exits 1 if an alarm comes before
the first event, fewer than 90% of the events have one within 5 s, or the record that is watched
alone gets anything but one alarm, for an oscillation.
"""

import argparse
import json
import sys
from pathlib import Path
from statistics import median
from typing import Any, NamedTuple

from solver import Network
from solver.formats import Corrections, NetworkOptions, read_network, read_record, read_recording
from solver.monitoring.clock import Clock
from solver.monitoring.diagnosis import AFTER
from solver.monitoring.estimator import Estimator
from solver.monitoring.intake import Intake
from solver.monitoring.lookout import Lookout, usual_stretch
from solver.monitoring.playback import as_stream, cut
from solver.monitoring.signals import Signals
from solver.monitoring.wiring import wire

WEEK = 7 * 86400
SOON, LEAST_SHARE = 5.0, 0.9


class Raised(NamedTuple):
    time: float
    frequency_hz: float | None  # if it is a lasting oscillation
    cause: float  # the time of the sample that crossed the threshold, before it was vetted


def alarms(records: list[Path], network: Network | None) -> list[Raised]:
    recording = read_recording(records)
    stream, rate = as_stream(recording, Corrections()), round(recording.sample_rate_hz)
    sensors = read_record(records, network).sensors if network else ()
    wiring, clock = wire(stream, network, sensors, Corrections()), Clock(stream.times[0], rate)
    count, intake, events = len(wiring.channels), Intake.start(clock, wiring), {}
    lookout = Lookout.start(count, usual_stretch(rate, count), WEEK * rate, Estimator())
    lookout = lookout.equipped(Signals.of(wiring.channels), rate)
    for chunk in cut(stream, seconds=5):
        intake, fresh = intake.take(chunk, lambda first, end: None)
        lookout, seen = lookout.feed(fresh)
        events |= {event.slot: event for event in seen.events}
    return [
        Raised(clock.time(slot + AFTER), event.frequency_hz, clock.time(slot))
        for slot, event in events.items()
    ]


def described(raised: list[Raised]) -> str:
    each = (f"{time:.2f} s" + (f" ({hertz:.2f} Hz)" if hertz else "") for time, hertz, _ in raised)
    return ", ".join(each) or "none"


def replay(folder: Path, case: dict[str, Any], onset: float | None) -> list[Raised]:
    arguments = case["arguments"]
    count = next((at for at, one in enumerate(arguments) if one[:2] == "--"), len(arguments))
    options = dict(zip(arguments[count::2], arguments[count + 1 :: 2], strict=True))
    files = {key: folder / options[f"--{key}"] for key in ("nodes",) if f"--{key}" in options}
    network = read_network(folder / arguments[0], NetworkOptions(**files))
    raised = alarms([folder / name for name in arguments[1:count]], network)
    print(f"{case['name']:26} event at {onset or '-':>5}; alarms: {described(raised)}", flush=True)
    return raised


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("suites", nargs="*", type=Path)
    parser.add_argument("--onset", nargs="+", default=[], help="where a suite gives none")
    parser.add_argument("--only", default="", help="the cases whose name holds this text")
    parser.add_argument("--alone", type=Path, help="a record to watch with no network")
    args = parser.parse_args()
    is_amiss = False
    if args.alone:
        raised = alarms([args.alone], None)
        print(f"{args.alone.name}, no network; alarms: {described(raised)}")
        is_amiss = len(raised) != 1 or raised[0].frequency_hz is None
    stated = {name: float(time) for name, time in (text.split("=") for text in args.onset)}
    early, delays = 0, []
    for suite in args.suites:
        for case in json.loads((suite / "suite.json").read_text()):
            if args.only not in case["name"]:
                continue
            onsets = (one.get("onset") or stated[case["name"]] for one in case["sources"])
            raised = replay(suite, case, onset := min(onsets, default=None))
            early += sum(onset is None or one.cause < onset for one in raised)
            if onset is not None:
                later = (one.time - onset for one in raised if one.cause >= onset)
                delays.append(min(later, default=float("inf")))
    if not delays:
        return int(is_amiss or early > 0)
    soon = sum(delay <= SOON for delay in delays)
    print(
        f"Alarms before the first event: {early}. Within {SOON:g} s: {soon} of {len(delays)}. "
        f"Median delay: {median(delays):.2f} s."
    )
    return int(is_amiss or early > 0 or soon < LEAST_SHARE * len(delays))


if __name__ == "__main__":
    sys.exit(main())
