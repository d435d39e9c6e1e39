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
    windows = sliding_window_view(increments.T, memory + 1, axis=1)
    complete = np.isfinite(windows).all(axis=2)
    windows = np.where(complete[..., None], windows, 0.0)
    past, present = windows[..., :-1], windows[..., -1]
    gram = past.mT @ past
    ridge = RIDGE * np.trace(gram, axis1=1, axis2=2) + np.finfo(float).tiny ** 0.5
    gains = past @ np.linalg.inv(gram + ridge[:, None, None] * np.eye(memory))
    coefficients = np.einsum("ctp,ct->cp", gains, present)
    leverage = np.minimum(np.einsum("ctp,ctp->ct", gains, past), 0.99)
    errors = (present - np.einsum("ctp,cp->ct", past, coefficients)) / (1 - leverage)
    return coefficients, np.where(complete, errors, np.nan).T


def prediction_errors(increments: Floats, coefficients: Floats) -> Floats:
    """(T − memory, C), for all but the first `memory` increments."""
    memory = coefficients.shape[1]
    count = len(increments) - memory
    errors = increments[memory:].copy()
    for lag in range(memory):
        errors -= coefficients[:, lag] * increments[lag : lag + count]
    return errors
