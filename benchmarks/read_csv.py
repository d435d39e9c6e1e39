"""Reading a large CSV record, against `pandas.read_csv` in the same run.

    python -m benchmarks.read_csv [--megabytes 100] [--repeats 5]

Swingtrace's side is the whole of `read_record`: parsing, matching, unwrapping and the even axis.
It exits 1 if that takes over twice the time of pandas, or over 5 times the file's size in memory.
"""

import argparse
import multiprocessing
import resource
import sys
import tempfile
import time
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path

import numpy as np
import pandas as pd

from solver import Network
from solver.formats import read_network, read_record

MOST_TIME, MOST_MEMORY = 2.0, 5.0
RATE = 30
SHAPES = {
    "100 channels, seconds": (100, False),
    "100 channels, ISO dates": (100, True),
    "8 channels, seconds": (8, False),
    "8 channels, ISO dates": (8, True),
}


def write_record(path: Path, megabytes: float, channels: int, is_dated: bool) -> None:
    block = np.random.default_rng(0).normal(0, 20, (1000, channels))
    rows = [",".join(f"{value:.5f}" for value in row) for row in block]
    count = int(megabytes * 1e6 / (np.mean([len(row) for row in rows]) + (28 if is_dated else 14)))
    microseconds = np.round(np.arange(count) * 1e6 / RATE).astype("timedelta64[us]")
    if is_dated:
        times = (np.datetime64("2024-03-15T12:00:00") + microseconds).astype(str).tolist()
    else:
        times = [f"{row / RATE:.6f}" for row in range(count)]
    with path.open("w") as file:
        file.write("time," + ",".join(f"Bus {bus} angle [deg]" for bus in range(channels)) + "\n")
        file.writelines(f"{stamp},{rows[at % len(rows)]}\n" for at, stamp in enumerate(times))


def peak_bytes() -> int:
    if sys.platform != "linux":
        return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss
    # On Linux that figure starts from the parent's peak.
    return 1024 * int(Path("/proc/self/status").read_text().partition("VmHWM:")[2].split()[0])


def measure(path: Path, network: Network | None) -> tuple[float, int]:
    """The CPU seconds and the added peak memory of one read: by pandas, without a network."""
    memory, start = peak_bytes(), time.process_time()
    if network is None:
        pd.read_csv(path)
    else:
        read_record(path, network)
    return time.process_time() - start, peak_bytes() - memory


def in_new_process(path: Path, network: Network | None) -> tuple[float, int]:
    with ProcessPoolExecutor(1, mp_context=multiprocessing.get_context("spawn")) as process:
        return process.submit(measure, path, network).result()


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--megabytes", type=float, default=100)
    parser.add_argument("--repeats", type=int, default=5)
    args = parser.parse_args()
    passed = True
    print(f"{'':26}{'pandas':>8}{'Swingtrace':>12}{'time ratio':>12}{'memory / size':>15}")
    with tempfile.TemporaryDirectory() as folder:
        edges, path = Path(folder, "edges.csv"), Path(folder, "record.csv")
        edges.write_text("from,to\n" + "".join(f"{bus},{bus + 1}\n" for bus in range(100)))
        network = read_network(edges)
        for name, shape in SHAPES.items():
            write_record(path, args.megabytes, *shape)
            runs = [
                [in_new_process(path, reader) for reader in (None, network)]
                for _ in range(args.repeats)
            ]
            (theirs, _), (ours, memory) = np.min(runs, axis=0)
            memory /= path.stat().st_size
            print(f"{name:26}{theirs:7.2f}s{ours:11.2f}s{ours / theirs:12.2f}{memory:15.2f}")
            passed &= ours / theirs <= MOST_TIME and memory <= MOST_MEMORY
    return 0 if passed else 1


if __name__ == "__main__":
    sys.exit(main())
