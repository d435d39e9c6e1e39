"""What a healthy channel does next, learnt from its own past.

Each channel's increments follow an autoregression. Increments carry no offset and little slow
drift, and a model learnt from the data does not suffer from errors in the network's parameters.
"""

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from solver.arrays import Floats

LONGEST_MEMORY = 16
SAMPLES_PER_COEFFICIENT = 10
# Keeps the fit regular on noise-free data, where the lags are linearly dependent.
RIDGE = 1e-8
VALUES_IN_CACHE = 80_000


def memory_for(learning_samples: int) -> int:
    return max(1, min(LONGEST_MEMORY, learning_samples // SAMPLES_PER_COEFFICIENT))


def fit_predictor(increments: Floats, memory: int) -> tuple[Floats, Floats]:
    """Coefficients (C, memory), and the errors (T − memory, C) that new data would see.

    The errors are leave-one-out, and NaN where a missing sample is involved.
    """
    count, channels = increments.shape
    coefficients, errors = np.empty((channels, memory)), np.empty((count - memory, channels))
    width = max(1, VALUES_IN_CACHE // (count * memory))
    for first in range(0, channels, width):
        some = slice(first, first + width)
        coefficients[some], errors.T[some] = _fit(np.ascontiguousarray(increments.T[some]), memory)
    return coefficients, errors


def _fit(series: Floats, memory: int) -> tuple[Floats, Floats]:
    """Of a few channels, one in each row."""
    is_missing, count = ~np.isfinite(series), series.shape[1] - memory
    lags = sliding_window_view(np.where(is_missing, 0.0, series), count, axis=1).copy()
    is_broken = np.zeros((len(series), count), dtype=bool)
    if is_missing.any():
        is_broken |= sliding_window_view(is_missing, count, axis=1).any(axis=1)
        lags *= ~is_broken[:, None]
    past, present = lags[:, :-1], lags[:, -1]
    gram = past @ past.mT
    ridge = RIDGE * np.trace(gram, axis1=1, axis2=2) + np.finfo(float).tiny ** 0.5
    gains = np.linalg.inv(gram + ridge[:, None, None] * np.eye(memory)).mT @ past
    coefficients = (gains @ present[..., None])[..., 0]
    leverage = np.minimum(np.einsum("cpt,cpt->ct", gains, past), 0.99)
    errors = (present - (coefficients[:, None] @ past)[:, 0]) / (1 - leverage)
    return coefficients, np.where(is_broken, np.nan, errors)


def prediction_errors(increments: Floats, coefficients: Floats) -> Floats:
    """(T − memory, C), for all but the first `memory` increments."""
    memory = coefficients.shape[1]
    count = len(increments) - memory
    errors = increments[memory:].copy()
    for lag in range(memory):
        errors -= coefficients[:, lag] * increments[lag : lag + count]
    return errors
