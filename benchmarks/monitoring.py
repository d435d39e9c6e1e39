"""An hour of healthy data from 100 sensors, sent over HTTP to a site that this starts on loopback.

    python -m benchmarks.monitoring [--minutes 60] [--chunk 1] [--seed 0]

It exits 1 if there is more than one alarm an hour, memory grows, or the stream goes less than ten
times as fast as real time.
"""

import argparse
import sys
import tempfile
import time
from pathlib import Path

import numpy as np
import psutil

from solver.formats import NetworkOptions, read_network
from solver.monitoring.chunks import Chunk
from solver.monitoring.client import MonitorClient
from solver.monitoring.playback import cut
from solver.scenarios import Scenario, run_scenario
from tests.api_client import ApiClient
from tests.stack import Stack

SIDE = 12  # of the lattice
CHANNELS = 100
RATE_HZ = 30
STAGES = 6
LEAST_SPEED = 10
MOST_GROWTH = 1.1  # of the web server's memory, from the first stage to the last


def write_network(folder: Path, random: np.random.Generator) -> tuple[Path, Path]:
    """A lattice whose modes lie where a grid's do, from 0.1 to 1.5 Hz, and are lightly damped."""
    nodes = np.arange(SIDE**2).reshape(SIDE, SIDE)
    pairs = [*zip(nodes[:-1].flat, nodes[1:].flat, strict=True)]
    pairs += zip(nodes[:, :-1].flat, nodes[:, 1:].flat, strict=True)
    edges, table = folder / "edges.csv", folder / "nodes.csv"
    lines = (f"{start},{end},{random.uniform(5, 15)}\n" for start, end in pairs)
    edges.write_text("from,to,weight\n" + "".join(lines))
    table.write_text("node,damping\n" + "".join(f"{node},0.3\n" for node in nodes.flat))
    return edges, table


def make_monitor(
    api: ApiClient, files: tuple[Path, Path], sensors: tuple[str, ...]
) -> MonitorClient:
    sensor_set = api.post("sensor-sets/", network=api.upload_network(files), nodes=sensors)["id"]
    monitor = api.post("monitors/", sensor_set=sensor_set, sample_rate_hz=RATE_HZ)
    return MonitorClient(monitor["samples_url"], monitor["token"], patience=0, warn=print)


def simulate(
    files: tuple[Path, Path], sensors: tuple[str, ...], minutes: float, seed: int
) -> Chunk:
    scenario = Scenario(
        sensors=sensors,
        duration=60 * minutes,
        sample_rate_hz=RATE_HZ,
        sensor_noise=1e-4,
        ambient_noise=0.02,
        ambient_memory=1.0,
        seed=seed,
    )
    network = read_network(files[0], NetworkOptions(nodes=files[1]))
    record = run_scenario(network, scenario).record
    return Chunk(sensors, record.times, record.values.round(6))


def usage(server: psutil.Process) -> tuple[float, float]:
    """The largest web process's memory in MB, and the processor seconds of them all."""
    workers = server.children()
    memory = max(worker.memory_info().rss for worker in workers) / 2**20
    return memory, sum(sum(worker.cpu_times()[:2]) for worker in workers)


def stream(client: MonitorClient, chunks: list[Chunk], server: psutil.Process) -> list[list[float]]:
    """For each stage: its speed, its speed by the server's processor time, and the memory."""
    print("Minute  × real time  × by server CPU  Memory (MB)")
    rows = []
    for stage in np.array_split(np.arange(len(chunks)), STAGES):
        started, (_, spent) = time.perf_counter(), usage(server)
        seconds = sum(client.send(chunks[at])["accepted"] for at in stage) / RATE_HZ
        memory, total = usage(server)
        rows.append([seconds / (time.perf_counter() - started), seconds / (total - spent), memory])
        minute = chunks[stage[-1]].times[-1] / 60
        print("{:6.0f} {:12.1f} {:16.1f} {:12.0f}".format(minute, *rows[-1]), flush=True)
    return rows


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--minutes", type=float, default=60)
    parser.add_argument("--chunk", type=float, default=1, help="seconds of data in each request")
    parser.add_argument("--seed", type=int, default=0)
    args = parser.parse_args()

    random = np.random.default_rng(args.seed)
    sensors = tuple(map(str, random.choice(SIDE**2, CHANNELS, replace=False)))
    with tempfile.TemporaryDirectory() as folder, Stack(folder) as site:
        files, api = write_network(Path(folder), random), ApiClient.sign_up(site.url)
        chunks = list(cut(simulate(files, sensors, args.minutes, args.seed), args.chunk))
        client = make_monitor(api, files, sensors)
        speeds, _, memory = np.transpose(stream(client, chunks, site.child("gunicorn")))
        alarms = api.get("alarms/")["count"]

    speed, growth = 1 / np.mean(1 / speeds), memory[-1] / memory[0]
    print(
        f"Alarms: {alarms}. Speed: {speed:.1f} × real time. Memory, last over first: {growth:.2f}."
    )
    return int(alarms > max(1, args.minutes / 60) or speed < LEAST_SPEED or growth > MOST_GROWTH)


if __name__ == "__main__":
    sys.exit(main())
