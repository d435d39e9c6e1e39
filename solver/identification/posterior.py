"""From a scan's gains to what a user is told: the node, and the nodes that are not ruled out."""

from dataclasses import dataclass

import numpy as np

from solver.arrays import Floats, Ints
from solver.identification.adequacy import unexplained_share
from solver.identification.explanation import Explanation
from solver.identification.scan import Scan
from solver.identification.splitting import splitting_sensor
from solver.identification.whitened import unit

CREDIBILITY = 0.95
# The temperature is itself a rough estimate, from a few directions, so the sets aim higher.
CAUTION = 2.0
# Columns that agree to this in every bin belong to places that the sensors cannot tell apart.
SAME_DIRECTION = 1e-9


@dataclass(frozen=True, eq=False, kw_only=True)
class Location:
    """Nodes are positions in the network, and inputs are the model's."""

    inputs: Ints  # the best input of each leading node, likeliest first
    probabilities: Floats  # (N,)
    credible: Ints  # the fewest nodes that hold `CREDIBILITY`, likeliest first
    twins: Ints  # the other nodes that have the first one's very effect
    evidence: Floats  # (N,), from 0 to 1
    splitting_sensor: int | None
    significance: float
    energy: float  # of its effect, over the sensors' noise
    relative_error: float  # of the model, where this source acts
    unexplained: float  # the share of its window's disturbance that all sources leave over
    is_jolt: bool = False

    @property
    def input(self) -> int:
        return int(self.inputs[0])

    @property
    def node(self) -> int:
        return int(self.credible[0])

    def is_same_source_as(self, other: "Location") -> bool:
        if self.node == other.node or self.is_jolt or other.is_jolt:
            return self.node == other.node
        return self.node in other.credible or other.node in self.credible


def locate(explanation: Explanation, slot: int, scan: Scan, significance: float) -> Location:
    responses = explanation.problem.responses
    model = responses.model
    nodes = model.input_nodes[responses.inputs]
    lags = (scan.gains.max() - scan.gains) / (CAUTION * scan.temperature)
    odds = np.exp(model.log_prior[responses.inputs] - lags)
    probabilities = np.bincount(nodes, odds / odds.sum(), model.network.size).astype(float)

    # Among equals, the place that needs the least force is the one nearest to the sensors.
    columns = responses.columns[explanation.powers[:, slot] > 0]
    loudness = np.log(np.linalg.norm(columns, axis=1) + 1e-150).sum(axis=0)
    order = np.lexsort((-loudness, -odds.round(4), -probabilities[nodes].round(4), odds < 1e-4))
    order = np.r_[order[odds[order] >= 1e-4], np.argsort(lags, kind="stable")]
    places = order[np.sort(np.unique(nodes[order], return_index=True)[1])]

    cosines = abs(np.einsum("kcp,kc->kp", unit(columns), unit(columns[:, :, places[0]]).conj()))
    twins = np.setdiff1d(nodes[(1 - cosines < SAME_DIRECTION).all(axis=0)], nodes[places[0]])
    needed = np.searchsorted(np.cumsum(probabilities[nodes[places]]), CREDIBILITY) + 1
    faintest = probabilities[nodes[places[:needed]]].min()
    inside = (probabilities[nodes[places]] >= 0.999 * faintest) | np.isin(nodes[places], twins)
    evidence = np.zeros(model.network.size)
    np.maximum.at(evidence, nodes, 1 - np.log1p(lags) / (np.log1p(lags.max()) or 1.0))
    return Location(
        inputs=responses.inputs[places],
        probabilities=probabilities,
        credible=nodes[places[inside]],
        twins=twins,
        evidence=evidence,
        splitting_sensor=splitting_sensor(explanation, slot, places[inside]),
        significance=significance,
        relative_error=explanation.relative_error(slot),
        unexplained=unexplained_share(explanation),
        energy=float(explanation.energies[slot].sum()),
    )
