"""What plain SciPy takes to rank a network's nodes, and no more: the yardstick for large ones."""

import time

import numpy as np
from scipy.sparse.linalg import splu

from solver import Network, Record
from solver.dynamics import build_model

FREQUENCIES = 80


def baseline_seconds(network: Network, record: Record) -> float:
    """At each frequency one `splu`, one solve per sensor, and every state's score.

    A sensor counts by one channel, the node's own state, however many it has.
    """
    model = build_model(network)
    state = network.state_quantity
    record = record.where(lambda channel: model.quantity_of(channel) is state)
    sensors = model.readout(record.channels).level.toarray().T.astype(complex)
    started = time.perf_counter()
    times = record.times - record.times[0]
    decay = 3 / times[-1]
    weight = np.exp(-decay * times) * np.hanning(len(times))
    spectrum = np.fft.rfft(weight[:, None] * record.values, axis=0)
    score = np.zeros(model.size)
    for k in range(1, FREQUENCIES + 1):
        columns = splu(model.pencil(decay + 2j * np.pi * k / times[-1])).solve(sensors)
        score += abs(columns.conj() @ spectrum[k]) ** 2 / ((abs(columns) ** 2).sum(axis=1) + 1e-300)
    return time.perf_counter() - started
