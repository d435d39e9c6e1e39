"""Where to draw each node: on its coordinates, or where the graph's distances put it.

The free layout minimises sparse stress (Ortmann, Klimenta and Brandes, 2016) from a pivot MDS
start (Brandes and Pich, 2006). Points are complex numbers throughout.
"""

import numpy as np
from scipy import sparse
from scipy.sparse.csgraph import connected_components, dijkstra
from scipy.sparse.linalg import spsolve

from solver.arrays import Complexes, Flags, Floats, Ints
from solver.network import Network

PIVOT_TERMS = 160_000  # node-to-pivot distances kept: all pairs up to 400 nodes
FEWEST_PIVOTS = 50
SWEEPS = 60
HUB_DEGREE = 30  # past it, the pairs of a node's neighbours are too many to keep apart
ISLAND_GAP = 2.0


def layout(network: Network) -> Floats:
    """(N, 2) positions, the same on every call. Coordinates that the network has are kept."""
    given = network.coordinates
    known = _usable(given, network.size)
    if given is not None and known.all():
        return np.array(given, dtype=float)
    links = _links(network)
    points = _free_layout(links)
    if given is not None and known.any():
        points = _pinned(points, links, known, given[known] @ np.array([1, 1j]))
    return np.column_stack([points.real, points.imag])


def _usable(coordinates: Floats | None, size: int) -> Flags:
    """Which nodes have coordinates. A file that puts all on one spot has given none."""
    if coordinates is None:
        return np.zeros(size, dtype=bool)
    known = np.isfinite(coordinates[:, 0] + coordinates[:, 1])
    return known & (len(np.unique(coordinates[known], axis=0)) > 1)


def _links(network: Network) -> sparse.csr_array:
    """The adjacency without weights, which say nothing about distance."""
    start, end = network.edges.T
    one_way = sparse.coo_array((np.ones(len(start)), (start, end)), shape=(network.size,) * 2)
    return sparse.csr_array(one_way + one_way.T)


def _free_layout(links: sparse.csr_array) -> Complexes:
    """Each island on its own, in rows, the largest first."""
    _, island_of = connected_components(links, directed=False)
    islands = np.split(np.argsort(island_of, kind="stable"), np.cumsum(np.bincount(island_of))[:-1])
    points = np.zeros(len(island_of), dtype=complex)
    row_width, left, top, bottom = ISLAND_GAP * np.sqrt(len(points)), 0.0, 0.0, 0.0
    for members in sorted(islands, key=len, reverse=True):
        shape = _island_layout(links, members)
        width, height = float(np.ptp(shape.real)), float(np.ptp(shape.imag))
        row_width = max(row_width, width)
        if left + width > row_width:
            left, top = 0.0, bottom - ISLAND_GAP
        points[members] = shape + complex(left - shape.real.min(), top - shape.imag.max())
        left, bottom = left + width + ISLAND_GAP, min(bottom, top - height)
    return points


def _island_layout(links: sparse.csr_array, members: Ints) -> Complexes:
    if len(members) <= 2:
        return np.arange(len(members), dtype=complex)
    lengths = _edge_lengths(links[members][:, members])
    pivots, distances = _pivot_distances(lengths)
    points = _relax(_pivot_mds(pivots, distances), _near_pairs(lengths), pivots, distances)
    points -= points.mean()
    return points * np.exp(-0.5j * np.angle((points**2).sum()))  # the long way across


def _edge_lengths(links: sparse.csr_array) -> sparse.csr_array:
    """Edges between busy nodes are longer, which leaves room for their neighbours."""
    degrees = links.sum(axis=1)
    start, end = links.nonzero()
    lengths = np.sqrt((degrees[start] + degrees[end]) / 3)
    return sparse.csr_array((lengths, (start, end)), shape=links.shape)


def _pivot_distances(lengths: sparse.csr_array) -> tuple[Ints, Floats]:
    """K nodes, each the farthest from those before it, and their (N, K) distances."""
    size = lengths.shape[0]
    if size**2 <= PIVOT_TERMS:
        return np.arange(size), dijkstra(lengths)
    pivots, columns, nearest = [], [], np.full(size, np.inf)
    for _ in range(max(FEWEST_PIVOTS, PIVOT_TERMS // size)):
        pivots.append(nearest.argmax())
        columns.append(dijkstra(lengths, indices=pivots[-1]))
        nearest = np.minimum(nearest, columns[-1])
    return np.array(pivots), np.column_stack(columns)


def _pivot_mds(pivots: Ints, distances: Floats) -> Complexes:
    centred = distances**2 - (distances**2).mean(axis=0)
    centred -= centred.mean(axis=1, keepdims=True)
    strengths, axes = np.linalg.eigh(centred.T @ centred)
    points = centred @ axes[:, -2:] @ (np.array([1j, 1]) / (strengths[-2:].clip(0) + 1e-9) ** 0.25)
    points *= distances.sum() / abs(points[:, None] - points[pivots]).sum()
    # Twins start on one spot, where nothing would part them.
    return points + np.random.default_rng(0).normal(0, 0.1, (len(points), 2)) @ np.array([1, 1j])


def _near_pairs(lengths: sparse.csr_array) -> sparse.coo_array:
    """The distances between neighbours, and between the neighbours of a node."""
    links = lengths.sign()
    through = sparse.diags_array((links.sum(axis=1) <= HUB_DEGREE).astype(float))
    half_ways = lengths @ through @ links
    two_steps = (half_ways + half_ways.T).multiply((links @ through @ links).power(-1))
    two_steps = two_steps - two_steps.multiply(links + sparse.eye_array(links.shape[0]))
    pairs = sparse.coo_array(lengths + two_steps)
    pairs.eliminate_zeros()
    return pairs


def _relax(points: Complexes, near: sparse.coo_array, pivots: Ints, distances: Floats) -> Complexes:
    """Move each node to the weighted mean of the places where its distances would be right."""
    size = len(points)
    # A pivot stands in for the far part of its region, about half of it.
    stands_for = np.maximum(np.bincount(distances.argmin(axis=1), minlength=len(pivots)) / 2, 1)
    far_weights = np.minimum(stands_for / np.where(distances > 0, distances, np.inf) ** 2, 0.5)
    terms = np.arange(near.nnz)
    near_weights = sparse.csr_array((near.data**-2, (near.row, terms)), shape=(size, near.nnz))
    total = near_weights.sum(axis=1) + far_weights.sum(axis=1)
    for _ in range(SWEEPS):
        pull = near_weights @ _slack(points[near.col] - points[near.row], near.data)
        pull += np.einsum(
            "nk,nk->n", far_weights, _slack(points[pivots] - points[:, None], distances)
        )
        points = points + 0.9 * pull / total
    return points


def _slack(offsets: Complexes, wanted: Floats) -> Complexes:
    return offsets * (1 - wanted / (abs(offsets) + 1e-9))


def _pinned(
    points: Complexes, links: sparse.csr_array, known: Flags, targets: Complexes
) -> Complexes:
    """The free layout pulled onto the known places; the other nodes follow their neighbours."""
    points = _aligned(points, known, targets)
    laplacian = sparse.csr_array(sparse.diags_array(links.sum(axis=1) + 1e-9) - links)[~known]
    pull = -laplacian[:, known] @ (targets - points[known])
    points[~known] += spsolve(laplacian[:, ~known].tocsc(), pull)
    points[known] = targets
    return points


def _aligned(points: Complexes, known: Flags, targets: Complexes) -> Complexes:
    """`points` moved, scaled, turned and perhaps mirrored to lie best on the targets."""
    centred, goal = points - points[known].mean(), targets - targets.mean()
    best = max(centred, centred.conj(), key=lambda trial: abs(np.vdot(trial[known], goal)))
    scale = np.linalg.norm(goal) / max(float(np.linalg.norm(best[known])), 1e-3)
    return targets.mean() + scale * best * np.exp(1j * np.angle(np.vdot(best[known], goal)))
