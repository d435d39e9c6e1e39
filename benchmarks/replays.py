"""A scored suite's records, each replayed into a monitor on a site that this starts on loopback.

python -m benchmarks.replays SUITE_FOLDER [--only TEXT]
"""

import argparse
import json
import subprocess
import tempfile
from pathlib import Path
from statistics import median
from typing import Any

from solver.formats import NetworkOptions, read_network, read_record
from tests.api_client import ApiClient
from tests.stack import SWINGTRACE, Stack, wait_for


def new_monitor(api: ApiClient, folder: Path, arguments: list[str]) -> dict[str, Any]:
    """For a case's command line: the network, the record, then options and their values."""
    network_file, record_file, *rest = arguments
    options = dict(zip(rest[::2], rest[1::2], strict=True))
    companions = {
        name: folder / options[f"--{name}"]
        for name in ("nodes", "dynamics")
        if f"--{name}" in options
    }
    values = {"damping": float(options["--damping"])} if "--damping" in options else {}
    network = read_network(folder / network_file, NetworkOptions(**companions, **values))
    record = read_record([folder / record_file], network)
    stored = api.upload_network([folder / network_file, *companions.values()], **values)
    sensor_set = api.post("sensor-sets/", network=stored, nodes=record.sensors)["id"]
    return api.post("monitors/", sensor_set=sensor_set, sample_rate_hz=round(1 / record.step, 3))


def replay(api: ApiClient, folder: Path, case: dict[str, Any]) -> float | None:
    """The seconds from the onset to the first alarm, if there are both."""
    monitor = new_monitor(api, folder, case["arguments"])
    target = ["--to", monitor["samples_url"], "--token", monitor["token"], "--speed", "max"]
    command = [*SWINGTRACE, "replay", folder / case["arguments"][1], *target, "--json"]
    alarms = json.loads(subprocess.run(command, capture_output=True, check=True).stdout)["alarms"]
    true = [source["node"] for source in case["sources"]]
    print(f"{case['name']:22} true {true}, {len(alarms)} alarms", end="" if alarms else "\n")
    if not alarms:
        return None
    api.post(f"monitors/{monitor['id']}/start-again/")  # gives the case all the samples at once
    opened = wait_for(lambda: api.get(f"alarms/{alarms[0]['id']}/")["case"], "a case", pause=0.5)
    found = [source["node"] for source in api.finished(opened)["result"]["sources"]]
    delay = alarms[0]["time"] - min((source["onset"] for source in case["sources"]), default=0)
    print(f", the first after {delay:.2f} s; its case names {found}", flush=True)
    return delay if true else None


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("suite", type=Path)
    parser.add_argument("--only", default="", help="the cases whose name holds this text")
    args = parser.parse_args()
    cases = json.loads((args.suite / "suite.json").read_text())
    with tempfile.TemporaryDirectory() as folder, Stack(folder) as site:
        api = ApiClient.sign_up(site.url)
        delays = [replay(api, args.suite, case) for case in cases if args.only in case["name"]]
    if known := [delay for delay in delays if delay is not None]:
        print(f"Median delay: {median(known):.2f} s. Longest: {max(known):.2f} s.")


if __name__ == "__main__":
    main()
