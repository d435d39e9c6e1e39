"""100 PMUs of 10 phasors at 30 frames/s, through `swingtrace bridge` into a site, all on loopback.

    python -m benchmarks.bridge [--minutes 6] [--pmus 100] [--ahead 15]

The PMUs send as fast as the site keeps up. It exits 1 if that is under three times real time,
a sample is lost, an alarm is raised, or memory grows. Memory is read 50 times a second, since its
peaks, when the detector learns, are brief.
"""

import argparse
import json
import subprocess
import sys
import tempfile
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import closing, suppress
from functools import partial

import numpy as np
import psutil
from scipy.signal import lfilter

from solver.synchrophasors.configuration import Configuration, Format, Phasor, Station
from solver.synchrophasors.data import Layout, Measurements
from solver.synchrophasors.device import Device
from solver.synchrophasors.frames import Frame
from tests.api_client import ApiClient
from tests.stack import SWINGTRACE, Stack, wait_for

RATE_HZ, PHASORS, START = 30, 10, 1_750_000_000
STAGES = 4
LEAST_SPEED = 3
LOOK_EVERY = 0.02  # s
MOST_GROWTH = 1.1  # of the peak memory, from the second stage, when the detector's is full


def concentrator(pmus: int) -> Configuration:
    lines = (Phasor(f"I to far{line}", is_current=True) for line in range(1, PHASORS))
    phasors, layout = (Phasor("V1"), *lines), Format.FLOAT_PHASORS | Format.FLOAT_FREQUENCY
    return Configuration(
        tuple(Station(f"S{at}", at, layout, phasors) for at in range(pmus)), RATE_HZ
    )


def healthy(pmus: int, seconds: int) -> Iterator[Measurements]:
    """A second at a time: three modes at 5% damping, a drifting frequency, and sensor noise."""
    random, count = np.random.default_rng(0), pmus * PHASORS
    poles = np.exp(2 * np.pi * np.array([0.3, 0.7, 1.2]) * (1j - 0.05) / RATE_HZ)
    forces = random.normal(size=(len(poles), (seconds + 60) * RATE_HZ))
    modes = np.transpose(
        [lfilter([1], [1, -p], f).real for p, f in zip(poles, forces, strict=True)]
    )
    shapes = 3e-5 * random.normal(size=(len(poles), count, 2)) @ [1, 1j]
    rest = np.tile([2e5] + [500] * (PHASORS - 1), pmus) * np.exp(1j * random.normal(size=count))
    for second in range(seconds):
        times = second + np.arange(RATE_HZ) / RATE_HZ
        motion = modes[(60 + second) * RATE_HZ :][:RATE_HZ] @ shapes
        noise = 1e-4 * random.normal(size=(RATE_HZ, count, 2)) @ [1, 1j]
        phasors = rest * (1 + motion + noise) * np.exp(2j * np.pi * 0.02 * times)[:, None]
        hertz = 60.02 + 1e-3 * random.normal(size=(RATE_HZ, pmus))
        yield Measurements(START + times, abs(phasors), np.angle(phasors), hertz)


class Meter:
    """The processor time of the bridge and of all the site's processes, and their peak memory."""

    def __init__(self, site: Stack, bridge: psutil.Process) -> None:
        self.site, self.bridge = psutil.Process(site.process.pid), bridge
        self.web = site.child("gunicorn").children()
        self.rows: list[list[float]] = []
        self._since, self._peaks = self._clocks(), np.zeros(2)
        threading.Thread(target=self._keep_looking, daemon=True).start()
        print("Minute  × real time  × by processor time  Bridge (MB)  Web server (MB)")

    def _keep_looking(self) -> None:
        with suppress(psutil.NoSuchProcess):
            while True:
                web = max(one.memory_info().rss for one in self.web)
                sizes = np.array([self.bridge.memory_info().rss, web]) / 2**20
                np.maximum(self._peaks, sizes, out=self._peaks)
                time.sleep(LOOK_EVERY)

    def end_stage(self, seconds: float) -> None:
        now = self._clocks()
        self.rows.append([*(seconds / (now - self._since)), *self._peaks])
        self._since, self._peaks = now, np.zeros(2)
        minute = len(self.rows) * seconds / 60
        print(
            "{:6.1f} {:12.1f} {:20.1f} {:12.0f} {:16.0f}".format(minute, *self.rows[-1]), flush=True
        )

    def _clocks(self) -> np.ndarray:
        spent = 0.0
        for process in (self.bridge, *self.site.children(recursive=True)):
            with suppress(psutil.NoSuchProcess):
                spent += sum(process.cpu_times()[:4])
        return np.array([time.perf_counter(), spent])


def paced(
    configuration: Configuration, seconds: int, ahead: int, keep_up: Callable[[int], object]
) -> Iterator[Frame]:
    layout = Layout(configuration)
    for second, measured in enumerate(healthy(len(configuration.stations), seconds)):
        if second % ahead == 0:
            keep_up(second - ahead)
        yield from layout.write(measured, 1)


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--minutes", type=int, default=6)
    parser.add_argument("--pmus", type=int, default=100)
    parser.add_argument("--ahead", type=int, default=15, help="seconds sent before each wait")
    args = parser.parse_args()
    configuration, seconds = concentrator(args.pmus), 60 * args.minutes
    with (
        tempfile.TemporaryDirectory() as folder,
        Stack(folder) as site,
        closing(Device(configuration)) as device,
    ):
        api = ApiClient.sign_up(site.url)
        workspace = api.post("workspaces/", name="Benchmark")["id"]
        monitor = api.post("monitors/", workspace=workspace, sample_rate_hz=RATE_HZ)
        command = [*SWINGTRACE, "bridge", str(device.address), "--json"]
        command += ["--to", monitor["samples_url"], "--token", monitor["token"]]
        progress = threading.Condition()
        stored = [0.0]

        def keep_up(second: int) -> None:
            with progress:
                progress.wait_for(lambda: stored[0] >= second)

        def has_stored(second: float) -> bool:
            reception = api.get(f"monitors/{monitor['id']}/")["reception"]
            with progress:
                stored[0] = reception["samples"] / RATE_HZ if reception else 0
                progress.notify()
            return stored[0] >= second

        frames = paced(configuration, seconds, args.ahead, keep_up)
        threading.Thread(target=device.play, args=(frames, np.inf), daemon=True).start()
        with psutil.Popen(command, stdout=subprocess.PIPE) as bridge:
            try:
                meter = Meter(site, bridge)
                for end in np.linspace(0, seconds, STAGES + 1)[1:]:
                    wait_for(partial(has_stored, end), "the samples", seconds=600, pause=1)
                    meter.end_stage(seconds / STAGES)
            finally:
                bridge.terminate()
            summary = json.loads(bridge.communicate()[0])

    rows, lost = np.array(meter.rows), seconds * RATE_HZ - summary["accepted"]
    speed, by_processor = 1 / np.mean(1 / rows[:, :2], axis=0)
    growth = rows[2:, 2:].max(axis=0) / rows[1, 2:]
    print(
        f"Speed: {speed:.1f} × real time, {by_processor:.1f} × by processor time. Lost: {lost}. "
        f"Alarms: {len(summary['alarms'])}. Memory, later over second stage: {growth.round(2)}."
    )
    return int(
        speed < LEAST_SPEED or lost > 0 or bool(summary["alarms"]) or max(growth) > MOST_GROWTH
    )


if __name__ == "__main__":
    sys.exit(main())
