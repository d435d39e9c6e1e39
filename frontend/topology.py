"""The network as a map, for the <network-map> element. Traces carry their role in `meta`."""

from collections.abc import Sequence
from itertools import cycle
from typing import Any

import numpy as np

from frontend.figures.series import PALETTE, Trace
from frontend.figures.text import label
from solver import Network
from solver.arrays import Floats, Ints

MapData = dict[str, Any]

EXTENT = 100_000  # positions are sent as whole numbers up to this
MOST_BOLD_MARKS = 80  # more would drown the colours beneath them
GROUP_COLOURS = PALETTE[1:]  # the first is the sensors'
RARE_LEVEL = 0.02  # of the edges
LEVEL_STROKES = ((3.2, "var(--border-strong)"), (2.0, "var(--node)"), (1.3, "var(--node)"))
MARKS = {
    "sensors": ("square-open", "var(--sensor)", 4),
    "suggested": ("diamond-open", "var(--source)", 10),
    "sources": ("circle-open", "var(--source)", 16),
    "chosen": ("circle-open", "var(--text)", 23),
}


def network_map(
    network: Network,
    positions: Floats,
    sensors: Sequence[str] = (),
    groups: Sequence[Sequence[str]] = (),
    suggested: Sequence[str] = (),
    sources: Sequence[str] = (),
) -> MapData:
    """The figure, with the names that the page searches and what its key must explain."""
    points = _projected(positions, geographic=network.coordinates is not None)
    size = float(np.clip(60 / network.size**0.4, 4, 16).round(1))
    marked = {"sensors": sensors, "suggested": suggested, "sources": sources, "chosen": ()}
    levels = _levels(network)
    traces = [
        *_edges(network, points, levels),
        _nodes(network, points, groups, size),
        *(_marks(role, network.indices(list(marked[role])), points, size) for role in MARKS),
    ]
    layout = {
        "xaxis": {"visible": False},
        "yaxis": {"visible": False, "scaleanchor": "x"},
        "margin": {"l": 0, "r": 0, "t": 0, "b": 0},
        "showlegend": False,
        "hovermode": "closest",
    }
    return {
        "figure": {"data": traces, "layout": layout},
        "names": list(network.nodes),
        "labels": list(network.labels or ()),
        "levels": [
            {"name": f"{level:g} kV", "width": width, "colour": colour}
            for level, (width, colour) in zip(levels, LEVEL_STROKES, strict=False)
        ],
        "marked": {role: len(nodes) for role, nodes in marked.items()} | {"groups": len(groups)},
    }


def _projected(positions: Floats, geographic: bool) -> Ints:
    """Whole numbers in the same proportions; degrees of longitude shrink with the latitude."""
    points = positions - positions.min(axis=0)
    longitudes, latitudes = abs(positions).T
    if geographic and longitudes.max() <= 180 and 15 < latitudes.min() <= latitudes.max() < 75:
        points = points * [np.cos(np.radians(latitudes.mean())), 1]
    return (points * EXTENT / (points.max() or 1)).round().astype(np.intp)


def edge_walks(network: Network, edges: Ints | None = None) -> list[list[int]]:
    """For each island, one walk along all of its edges, or along those given.

    Plotly makes an SVG element of every unbroken line, and thousands of them are slow.
    """
    untravelled: list[set[int]] = [set() for _ in network.nodes]
    for start, end in (network.edges if edges is None else edges).tolist():
        untravelled[start].add(end)
        untravelled[end].add(start)
    return [_walk(start, untravelled) for start in range(network.size) if untravelled[start]]


def _walk(start: int, untravelled: list[set[int]]) -> list[int]:
    walk, way_back, useful = [start], [start], 1
    while way_back:
        here = way_back[-1]
        if untravelled[here]:
            there = untravelled[here].pop()
            untravelled[there].discard(here)
            way_back.append(there)
            useful = len(walk) + 1
        else:
            way_back.pop()
        walk += way_back[-1:]
    return walk[:useful]


def _edge_levels(network: Network) -> Floats:
    """A line's kV. A transformer's ends differ, and it gets 0."""
    if network.base_kv is None:
        return np.zeros(len(network.edges))
    one, other = network.base_kv[network.edges].T
    return np.where(one == other, one, 0)


def _levels(network: Network) -> list[float]:
    """The highest of the common voltage levels, if there are several to tell apart."""
    found, counts = np.unique(_edge_levels(network), return_counts=True)
    levels = found[(found > 0) & (counts > RARE_LEVEL * len(network.edges))][::-1].tolist()
    return levels[: len(LEVEL_STROKES)] if len(levels) > 1 else []


def _edges(network: Network, points: Ints, levels: list[float]) -> list[Trace]:
    own = _edge_levels(network)
    thinning, faintest = (1, 1.1) if network.size < 1000 else (0.5, 0.8)
    plain = (1.5 if network.size < 200 and not levels else faintest, "var(--edge)")
    classes = [(~np.isin(own, levels), *plain)] + [
        (own == level, thinning * width, colour)
        for level, (width, colour) in reversed(list(zip(levels, LEVEL_STROKES, strict=False)))
    ]
    return [
        _lines(edge_walks(network, network.edges[chosen]), points, width, colour)
        for chosen, width, colour in classes
        if chosen.any() or not levels
    ]


def _lines(walks: list[list[int]], points: Ints, width: float, colour: str) -> Trace:
    x: list[int | None] = []
    y: list[int | None] = []
    for walk in walks:
        x += [*points[walk, 0].tolist(), None]
        y += [*points[walk, 1].tolist(), None]
    stroke = {"color": colour, "width": width, "simplify": False}
    return {"meta": "edges", "mode": "lines", "x": x, "y": y, "line": stroke, "hoverinfo": "skip"}


def _nodes(network: Network, points: Ints, groups: Sequence[Sequence[str]], size: float) -> Trace:
    captions = [label(node) for node in network.nodes]
    for position, name in enumerate(network.labels or ()):
        captions[position] += f"<br>{label(name)}" if name else ""
    marker: Trace = {"color": "var(--node)", "size": size, "opacity": 1, "line": {"width": 0}}
    if groups:
        marker |= {"color": ["var(--node)"] * network.size, "size": [size] * network.size}
    for number, (group, colour) in enumerate(zip(groups, cycle(GROUP_COLOURS)), start=1):
        for position in network.indices(list(group)):
            marker["color"][position], marker["size"][position] = colour, size + 2
            captions[position] += f"<br>Group {number}"
    return {
        "meta": "nodes",
        "mode": "markers",
        "x": points[:, 0].tolist(),
        "y": points[:, 1].tolist(),
        "hovertext": captions,
        "hoverinfo": "text",
        "marker": marker,
    }


def _marks(role: str, nodes: Ints, points: Ints, node_size: float) -> Trace:
    symbol, colour, margin = MARKS[role]
    stroke = {"width": 1.25 if role in ("sensors", "chosen") else 2.5}
    return {
        "meta": role,
        "mode": "markers",
        "x": points[nodes, 0].tolist(),
        "y": points[nodes, 1].tolist(),
        "customdata": nodes.tolist(),
        "opacity": 0.5 if len(nodes) > MOST_BOLD_MARKS else 1,
        "hoverinfo": "skip",
        "marker": {"symbol": symbol, "color": colour, "size": node_size + margin, "line": stroke},
    }
