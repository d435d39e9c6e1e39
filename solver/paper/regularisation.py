"""Regularised derivatives, with no parameter to tune.

A differential operator is first applied to the raw samples. Its result is then smoothed by local
polynomials in ever wider windows, and each sample keeps the widest window that still agrees with
all the narrower ones to within the noise (Goldenshluger and Nemirovski's intersection of
confidence intervals). Clean data are left as they are, and kinks stay as sharp as the noise allows.
"""

from collections import deque
from collections.abc import Callable, Iterator
from dataclasses import dataclass

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from numpy.polynomial.polynomial import polyvander

from solver.arrays import Floats

_DEGREE = 4
_TAPER = 4  # the weights vanish to this order, so that four derivatives move onto the window
_NARROWEST, _GROWTH = 3, 1.2  # half widths, in samples
# Standard deviations. Narrow windows are so noisy that keeping one by chance must be very rare.
_AGREEMENT = 6.0
# So strict a test notices a bias late, so the window kept is this many before the last that passed.
_RETREAT = 3
_EXTENSION_POINTS = 9
CLEAR = 6.0  # standard deviations: noise does not reach this anywhere in a long record


@dataclass(frozen=True, eq=False)
class Estimate:
    values: Floats  # (T, outputs)
    deviations: Floats  # the standard deviation of the noise left in them

    @property
    def clear(self) -> Floats:
        """The values that stand clear of the noise, and zero elsewhere."""
        return np.where(np.abs(self.values) > CLEAR * self.deviations, self.values, 0.0)

    def __getitem__(self, key: slice | tuple[slice, slice | int]) -> "Estimate":
        return Estimate(self.values[key], self.deviations[key])


def extended(series: Floats, reach: int) -> Floats:
    """Continue both ends as polynomials, which turns central differences into one-sided ones."""
    for _ in range(2):
        last = [
            np.diff(series[-order - 1 :], order, axis=0)[0] for order in range(_EXTENSION_POINTS)
        ]
        differences, added = np.array(last[::-1]), []
        for _ in range(reach):
            differences = np.cumsum(differences, axis=0)
            added.append(differences[-1])
        series = np.concatenate([series, added])[::-1]
    return series


def triangle_of(matrices: Floats) -> Floats:
    """R of the QR factorisation: the fewest rows that keep the norm of every product."""
    return np.asarray(np.linalg.qr(matrices, mode="r"))


def noise_taps(operator: Callable[[Floats], Floats], inputs: int, reach: int) -> Floats:
    """(outputs, rank, 2·reach + 1): filters that give each output's noise from unit white noise."""
    impulses = np.zeros((4 * reach + 1, inputs, inputs))
    impulses[2 * reach] = np.eye(inputs)
    return triangle_of(operator(impulses)[::-1].transpose(2, 1, 0))


def regularise(raw: Floats, taps: Floats, widest: int | None = None) -> Estimate:
    """Smooth an operator's result on `extended` data, whose noise is that of `taps`.

    `widest` bounds the windows' half width.
    """
    reach = taps.shape[-1] // 2
    values, deviations = raw.copy(), _raw_deviations(taps, len(raw))
    lower, upper = values - _AGREEMENT * deviations, values + _AGREEMENT * deviations
    most = (len(raw) - 1) // 2 - reach
    recent: deque[Estimate] = deque(maxlen=_RETREAT + 1)

    def keep(window: Estimate) -> None:
        better = (lower < upper) & (window.deviations < deviations)
        values[better], deviations[better] = window.values[better], window.deviations[better]

    for half in _half_widths(most if widest is None else min(widest, most)):
        recent.append(wider := _local_polynomials(raw[reach:-reach], taps, half))
        lower = np.maximum(lower, wider.values - _AGREEMENT * wider.deviations)
        upper = np.minimum(upper, wider.values + _AGREEMENT * wider.deviations)
        if not (lower < upper).any():
            break
        if len(recent) > _RETREAT:
            keep(recent[0])
    for window in recent:  # where even the widest agrees, nothing hints at a bias
        keep(window)
    return Estimate(values, deviations)


def _half_widths(widest: int) -> Iterator[int]:
    half = _NARROWEST
    while half <= widest:
        yield half
        half = max(half + 1, round(half * _GROWTH))


def _raw_deviations(taps: Floats, count: int) -> Floats:
    width = taps.shape[-1]
    reach, short = width // 2, max(width, _EXTENSION_POINTS)
    # A short record shows what the extension does to the noise at the ends.
    windows = sliding_window_view(extended(np.eye(short), reach), width, axis=0)
    ends = np.linalg.norm(np.einsum("ork,tjk->torj", taps, windows), axis=(2, 3))
    return np.vstack([ends[:reach], np.tile(ends[reach], (count - 2 * reach, 1)), ends[-reach:]])


def _local_polynomials(series: Floats, taps: Floats, half: int) -> Estimate:
    """Each sample from the window centred on it, or else from the first or last that fits."""
    width = taps.shape[-1]
    beyond = half + width // 2
    places = np.arange(-beyond, beyond + 1) / (half + 1)
    powers = polyvander(places, _DEGREE)
    inside = slice(beyond - half, beyond + half + 1)
    roots = (1 - places[inside] ** 2) ** (_TAPER / 2)
    fit = np.linalg.pinv(roots[:, None] * powers[inside]) * roots  # samples to coefficients

    size = 1 << len(series).bit_length()
    product = np.fft.rfft(series, size, axis=0) * np.fft.rfft(fit[0], size)[:, None]
    centred = np.fft.irfft(product, size, axis=0)[2 * half : len(series)]
    first = powers[:beyond] @ (fit @ series[: 2 * half + 1])
    last = powers[-beyond:] @ (fit @ series[-2 * half - 1 :])

    shifted = sliding_window_view(np.pad(fit, ((0, 0), (width - 1, width - 1))), width, axis=1)
    # Factorising first keeps the cancellation between taps, which squaring them would lose.
    reduced = triangle_of(shifted.transpose(1, 0, 2).reshape(shifted.shape[1], -1))
    filters = np.einsum(
        "jpk,ork->opjr", reduced.reshape(-1, len(fit), width), taps[..., ::-1], optimize=True
    )
    filters = filters.reshape(len(taps), len(fit), -1)
    covariances = filters @ filters.transpose(0, 2, 1)
    variances = np.einsum("tp,opq,tq->to", powers, covariances, powers, optimize=True)
    repeats = np.where(places == 0, len(centred), 1)
    return Estimate(
        np.vstack([first, centred, last]), np.sqrt(np.abs(variances)).repeat(repeats, axis=0)
    )
