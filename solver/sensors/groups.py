"""Sources that the sensors can never tell apart: columns of H(s) proportional at every s.

Whatever waveform acts at one of them, some waveform at another gives the very same record. Joints
are found exactly, on the graph; symmetries by comparing the columns at a few generic s.
"""

from collections.abc import Sequence

import numpy as np
from scipy import sparse
from scipy.sparse.csgraph import connected_components
from scipy.sparse.linalg import norm, splu

from solver.arrays import Complexes, Flags, Floats, Ints
from solver.dynamics.model import Model, Readout
from solver.record import Channel
from solver.sensors.joints import UNREACHED, gateways

PROBES = (0.31 * np.exp(0.83j), 2.9 * np.exp(1.19j))  # in units of a slow mode's frequency
SAME_DIRECTION = 1e-10
ABRUPT = 1e5  # how much better a group agrees within itself than with what it touches


def indistinguishable_groups(
    model: Model, channels: Sequence[Channel]
) -> tuple[tuple[str, ...], ...]:
    """The groups of two nodes or more, in the network's order.

    Where a node has several kinds of input, it can be in one group for each kind.
    """
    classes: dict[int, set[int]] = {}
    for label, node in zip(input_classes(model, channels), model.input_nodes, strict=True):
        classes.setdefault(int(label), set()).add(int(node))
    groups: list[set[int]] = []
    holding: dict[int, list[set[int]]] = {}
    for group in sorted(classes.values(), key=len, reverse=True):
        if len(group) > 1 and not any(group <= other for other in holding.get(min(group), [])):
            groups.append(group)
            for node in group:
                holding.setdefault(node, []).append(group)
    names = model.network.nodes
    return tuple(tuple(names[node] for node in group) for group in sorted(map(sorted, groups)))


def input_classes(model: Model, channels: Sequence[Channel]) -> Ints:
    """(P,): equal labels for inputs that cannot be told apart, or that no sensor sees at all."""
    readout = model.readout(channels)
    pattern = abs(model.mass) + abs(model.damping) + abs(model.stiffness)
    links = sparse.csr_array((pattern + pattern.T) != 0)
    observed = (abs(readout.level) + abs(readout.rate)).sum(axis=0) > 0

    # From here on the vertices are the states, then the inputs.
    acts_on = sparse.csr_array(model.inputs != 0)
    graph = sparse.block_array([[links, acts_on], [acts_on.T, None]], format="csr")
    gates = gateways(graph, np.append(observed, np.zeros(acts_on.shape[1], dtype=bool)))
    reached = gates != UNREACHED
    gates[~reached] = np.argmin(reached)
    directions = _directions(model, readout)[gates]
    # A response that underflowed has no direction, and is like no other.
    lost = np.isnan(directions).any(axis=1) | ~reached
    directions[lost] = 2.0 + gates[lost, None]

    clusters = _clusters(directions)
    trusted = _ends_abruptly(clusters, directions, graph)[clusters]
    leaders = np.unique(clusters, return_index=True)[1][clusters]
    vertices = np.arange(len(gates))
    pairs = np.append(vertices, vertices[trusted]), np.append(gates, leaders[trusted])
    same = sparse.coo_array((np.ones(len(pairs[0])), pairs), shape=graph.shape)
    return connected_components(same, directed=False)[1][model.size :].astype(np.intp)


def _directions(model: Model, readout: Readout) -> Floats:
    """Each vertex's column, free of scale. Two random mixes of the channels stand for them all."""
    random = np.random.default_rng(0)
    slow = _slow_frequency(model)
    coordinates = []
    for probe in PROBES:
        rows = readout.level + probe * slow * readout.rate
        mixes = random.standard_normal((rows.shape[0], 4)).view(complex)
        sizes = norm(rows, axis=1)[:, None]
        mixes /= np.where(sizes > 0, sizes, 1.0)
        states = splu(model.pencil(probe * slow)).solve(rows.T @ mixes, trans="T")
        coordinates.append(_on_the_sphere(np.vstack([states, model.inputs.T @ states])))
    return np.hstack(coordinates)


def _slow_frequency(model: Model) -> float:
    """Low enough that a wave crosses the whole network before it fades."""
    mass, damping, stiffness = (
        float(np.abs(matrix.diagonal()).sum())
        for matrix in (model.mass, model.damping, model.stiffness / model.size)
    )
    denominator = damping + np.sqrt(damping**2 + 4 * mass * stiffness)
    return float(2 * stiffness / denominator) if stiffness and denominator else 1.0


def _on_the_sphere(pairs: Complexes) -> Floats:
    """The ratio of each pair, as a point of the Riemann sphere."""
    size = np.hypot(*np.abs(pairs).T)
    usable = size > 1e-280
    first, second = (pairs / np.where(usable, size, 1.0)[:, None]).T
    cross = first * second.conj()
    points = np.column_stack([cross.real, cross.imag, np.abs(first) ** 2])
    return np.where(usable[:, None], points, np.nan)


def _clusters(points: Floats) -> Ints:
    labels = np.zeros(len(points), dtype=np.intp)
    for values in points.T:
        order = np.lexsort((values, labels))
        breaks = (np.diff(labels[order]) != 0) | (np.diff(values[order]) > SAME_DIRECTION)
        labels[order] = np.append(0, np.cumsum(breaks))
    return labels


def _ends_abruptly(clusters: Ints, points: Floats, graph: sparse.csr_array) -> Flags:
    """For each cluster, whether it is a true symmetry.

    Far from the sensors, columns also come to agree to the last digit, but they do so gradually.
    """
    centres = points[np.unique(clusters, return_index=True)[1]]
    spread = np.full(len(centres), np.finfo(float).eps)
    np.maximum.at(spread, clusters, np.abs(points - centres[clusters]).max(axis=1))
    inside, outside = graph.nonzero()
    leaving = clusters[inside] != clusters[outside]
    inside, outside = inside[leaving], outside[leaving]
    step = np.full(len(centres), np.inf)
    np.minimum.at(step, clusters[inside], np.abs(points[inside] - points[outside]).max(axis=1))
    return step > np.maximum(ABRUPT * spread, 100 * SAME_DIRECTION)
