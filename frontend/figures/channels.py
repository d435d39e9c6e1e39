"""Many channels of one quantity in one plot: a few as lines, and the range of the rest."""

from collections.abc import Sequence

import numpy as np

from frontend.figures.series import PALETTE, Trace, band, line
from solver.arrays import Floats

MOST_LINES = 6


def channel_traces(
    times: Floats, values: Floats, names: Sequence[str], drawn: Sequence[int]
) -> list[Trace]:
    """Lines for the columns in `drawn`, in front of a band that holds all the others."""
    lines = [
        line(times, values[:, column], name=names[column], color=color, width=1.25)
        for column, color in zip(drawn, PALETTE, strict=False)
    ]
    rest = np.delete(values, list(drawn), axis=1)
    if not rest.size:
        return lines
    lower, upper = np.fmin.reduce(rest, axis=1), np.fmax.reduce(rest, axis=1)
    name = f"Range of {rest.shape[1]} more"
    return [band(times, lower, upper, name=name, color="var(--edge)"), *lines]


def strongest(values: Floats) -> list[int]:
    """The columns by their energy, the largest first."""
    return np.argsort(-np.nansum(values**2, axis=0), kind="stable").tolist()


def worth_a_line(ranked: list[int]) -> list[int]:
    """A band around a single channel would have no width, so that one gets a line too."""
    return ranked if len(ranked) <= MOST_LINES + 1 else ranked[:MOST_LINES]
