"""The one extra sensor that would best tell a source's candidates apart."""

from itertools import combinations

import numpy as np

from solver.arrays import Ints
from solver.identification.likelihood.columns import squared_lengths
from solver.identification.likelihood.hypothesis import SourceHypothesis

MOST_CANDIDATES = 12
STRONGEST_BINS = 4


def splitting_sensor(hypothesis: SourceHypothesis, slot: int, places: Ints) -> int | None:
    """Give each place the force that mimics the source at today's sensors, and compare the rest."""
    if len(places) < 2:
        return None
    problem, places = hypothesis.problem, places[:MOST_CANDIDATES]
    model, effect = problem.model, hypothesis.effects[slot]
    bins = np.argsort(-problem.energy(effect))[:STRONGEST_BINS]
    columns = problem.responses.columns[bins][:, :, places]
    forces = np.einsum("kdp,kd->kp", columns.conj(), effect[bins])
    forces /= (abs(columns) ** 2).sum(axis=1) + 1e-150
    at_nodes = model.readouts[model.network.state_quantity].level
    readings = (problem.responses.states(places, at_nodes, bins) * forces).T.copy()
    worth = np.zeros(readings.shape[2])
    for one, other in combinations(readings, 2):
        parting = np.sqrt(squared_lengths((one - other)[None])[0])
        # Parting every pair a little is worth more than parting one pair by far.
        worth += np.sqrt(parting / (parting.max() + 1e-150))
    worth[model.network.indices([channel.node for channel in problem.signals.channels])] = 0
    return int(worth.argmax()) if worth.any() else None
