"""A source's power in each bin, read from the energy along its column."""

import numpy as np

from solver.arrays import Complexes, Flags, Floats, Ints

# A bin is a source's if it holds this many times the noise, which chance gives once in 150 …
LONE_BIN = 5.0
# … or if its neighbourhood does on average.
NEIGHBOURHOOD_BINS = 9
CROWDED_BINS = 2.0
# Chance lifts some bin this far above the log of their number once in 3,000 records.
SURE_MARGIN = 8.0
BROAD_DEVIATIONS = 4.0


def energy_along(columns: Complexes, residual: Complexes) -> Floats:
    """Per bin, the whitened residual's energy along each column. For noise its mean is 1."""
    along = np.einsum("kc...,kc->k...", columns, residual.conj())
    return abs(along) ** 2 / ((columns.real**2 + columns.imag**2).sum(axis=1) + 1e-300)


def strengths(energy: Floats) -> Floats:
    """A source's power over the noise in each bin, and 0 where chance explains the energy."""
    kernel = np.ones(min(NEIGHBOURHOOD_BINS, len(energy)))
    capped = np.minimum(energy, 2 * LONE_BIN)
    nearby = np.convolve(capped, kernel, "same") / np.convolve(np.ones_like(energy), kernel, "same")
    found = np.maximum((energy > LONE_BIN) * (energy - 1), (nearby > CROWDED_BINS) * (nearby - 1))
    # If the faint bins together hold no more than chance, the source is its clear bins alone.
    clear = np.convolve(_is_sure(energy), np.ones(3))[1:-1] > 0
    faint = capped[~clear]
    is_broad = (faint - 1).sum() > BROAD_DEVIATIONS * np.sqrt(len(faint))
    return found if is_broad else found * clear


def force_powers(column: Complexes, strength: Floats) -> Floats:
    return strength / ((abs(column) ** 2).sum(axis=1) + 1e-150)


def with_tails(bins: Ints, powers: Floats, strength: Floats) -> Floats:
    """The powers of the sure bins, each with the tail that a sudden start gives it.

    Where the network hardly responds, a chance bin would be read as an enormous force.
    """
    sure = _is_sure(strength)
    return (powers[sure] / (1 + abs(bins[:, None] - bins[sure])) ** 2).max(axis=1)


def _is_sure(strength: Floats) -> Flags:
    return (strength > np.log(len(strength)) + SURE_MARGIN) | (strength == strength.max())
