"""Angles drift together or are given against a reference, so their common motion says nothing."""

from collections.abc import Sequence
from typing import TypeVar

import numpy as np

from solver.arrays import Complexes, Floats
from solver.dynamics.model import Model
from solver.record import Channel, Quantity

# With fewer channels than this, the common motion is too much of the evidence to give up.
FEWEST_FLOATING_CHANNELS = 4

Readings = TypeVar("Readings", Floats, Complexes)


def floating_sets(model: Model, channels: Sequence[Channel]) -> Floats:
    """(C, sets): 1 for the channels that float together."""
    quantities = np.array([model.quantity_of(channel) for channel in channels])
    sets = [quantities == quantity for quantity in (Quantity.ANGLE, Quantity.FREQUENCY)]
    kept = [members for members in sets if members.sum() >= FEWEST_FLOATING_CHANNELS]
    return np.array(kept, dtype=float).reshape(len(kept), len(channels)).T


def without_common_motion(readings: Readings, sets: Floats) -> Readings:
    """The last axis is the channels'."""
    return readings - (readings @ sets / sets.sum(axis=0)) @ sets.T
