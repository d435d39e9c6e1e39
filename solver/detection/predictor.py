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


def memory_for(learning_samples: int) -> int:
    return max(1, min(LONGEST_MEMORY, learning_samples // SAMPLES_PER_COEFFICIENT))


def fit_predictor(increments: Floats, memory: int) -> tuple[Floats, Floats]:
    """Coefficients (C, memory), and the errors (T − memory, C) that new data would see.

    The errors are leave-one-out, and NaN where a missing sample is involved.
    """
    # One channel's lags fit in the cache, which makes this faster than all channels at once.
    fits = [_fit_channel(np.ascontiguousarray(channel), memory) for channel in increments.T]
    coefficients, errors = zip(*fits, strict=True)
    return np.array(coefficients), np.column_stack(errors)


def _fit_channel(increments: Floats, memory: int) -> tuple[Floats, Floats]:
    complete = np.convolve(~np.isfinite(increments), np.ones(memory + 1), "valid") == 0
    windows = sliding_window_view(increments, memory + 1)[complete]
    past, present = windows[:, :-1], windows[:, -1]
    gram = past.T @ past
    ridge = RIDGE * np.trace(gram) + np.finfo(float).tiny ** 0.5
    gains = past @ np.linalg.inv(gram + ridge * np.eye(memory))
    coefficients = present @ gains
    leverage = np.minimum(np.einsum("tp,tp->t", gains, past), 0.99)
    errors = np.full(len(complete), np.nan)
    errors[complete] = (present - past @ coefficients) / (1 - leverage)
    return coefficients, errors


def prediction_errors(increments: Floats, coefficients: Floats) -> Floats:
    """(T − memory, C), for all but the first `memory` increments."""
    memory = coefficients.shape[1]
    count = len(increments) - memory
    errors = increments[memory:].copy()
    for lag in range(memory):
        errors -= coefficients[:, lag] * increments[lag : lag + count]
    return errors
