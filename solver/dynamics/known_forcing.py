"""The known forcing, as forces that the simulation takes."""

import numpy as np

from solver.dynamics.model import Model
from solver.dynamics.simulation import Force
from solver.errors import InputError
from solver.record import Record


def known_forces(model: Model, forcing: Record, record: Record) -> dict[int, Force]:
    """By input, over the record's times."""
    if len(gaps := np.argwhere(~np.isfinite(forcing.values))):
        sample, column = gaps[0]
        raise InputError(
            f"The known forcing has no value for {forcing.channels[column].name!r} "
            f"at {forcing.times[sample]:g} s.",
            remedy="Fill the gap: a force that is not known cannot be subtracted.",
        )
    slack = 1e-3 * record.step
    if forcing.times[0] > record.times[0] + slack or forcing.times[-1] < record.times[-1] - slack:
        raise InputError(
            f"The known forcing runs from {forcing.times[0]:g} to {forcing.times[-1]:g} s.",
            remedy=f"Give it for the whole record, {record.times[0]:g} to {record.times[-1]:g} s.",
        )
    inputs = np.array([model.input_at(channel.node) for channel in forcing.channels])
    totals = {int(one): forcing.values[:, inputs == one].sum(axis=1) for one in inputs}
    if len(forcing.times) == len(record.times) and abs(forcing.times - record.times).max() < slack:
        return dict(totals)

    from scipy.interpolate import make_interp_spline  # slow to import, and seldom needed

    degree = min(5, len(forcing.times) - 1)
    return {one: make_interp_spline(forcing.times, total, degree) for one, total in totals.items()}
