"""The connected parts of a network. A disturbance cannot cross from one to another."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np
from scipy import sparse
from scipy.sparse.csgraph import connected_components, depth_first_order

from solver.arrays import Flags, Ints
from solver.equipment import Circuits, PowerGrid, WaterSystem
from solver.errors import InputError
from solver.network import Network
from solver.wording import counted, listing


def islands(network: Network) -> tuple[tuple[str, ...], ...]:
    """The nodes of each connected part, largest first. An isolated node is an island of one."""
    parts: dict[int, list[str]] = {}
    for node, label in zip(network.nodes, island_labels(network.size, network.edges), strict=True):
        parts.setdefault(label, []).append(node)
    return tuple(sorted(map(tuple, parts.values()), key=len, reverse=True))


def island_labels(size: int, edges: Ints) -> Ints:
    links = sparse.coo_array((np.ones(len(edges)), tuple(edges.T)), shape=(size, size))
    return connected_components(links, directed=False)[1]


def bridges(size: int, edges: Ints) -> Flags:
    """(E,): whether the edge is the only path between its ends (Tarjan, 1974)."""
    # One more node, joined to each island, makes the search a single tree.
    roots = np.unique(island_labels(size, edges), return_index=True)[1]
    starts, ends = np.vstack([edges, np.column_stack([np.full_like(roots, size), roots])]).T
    links = sparse.coo_array((np.ones(len(starts)), (starts, ends)), shape=(size + 1,) * 2)
    order, parents = depth_first_order(links, size, directed=False)
    ranks = np.argsort(order)
    upper, lower = np.sort(ranks[edges], axis=1).T
    is_of_tree = parents[order[lower]] == order[upper]
    is_of_tree &= np.bincount(lower[is_of_tree], minlength=size + 1)[lower] == 1  # not parallel
    # By rank: the earliest node that the subtree reaches by any other edge.
    reached = np.arange(size + 1)
    np.minimum.at(reached, lower[~is_of_tree], upper[~is_of_tree])
    for rank, parent in zip(range(size, 0, -1), ranks[parents[order[:0:-1]]].tolist(), strict=True):
        reached[parent] = min(reached[parent], reached[rank])
    return is_of_tree & (reached[lower] == lower)


def part_with(network: Network, sensors: Sequence[str]) -> Network:
    """The island that holds the sensors, with a warning about the nodes left out."""
    if not sensors:
        raise InputError("There are no sensors.", remedy="Name at least one node.")
    labels = island_labels(network.size, network.edges)
    homes = labels[network.indices(list(sensors))]
    if (homes != homes[0]).any():
        stranger = sensors[int(np.argmax(homes != homes[0]))]
        raise InputError(
            f"The network is disconnected: no path joins the sensors at {sensors[0]!r} and "
            f"{stranger!r}, which lie in different islands.",
            remedy="Add the missing edges, or use the sensors of one island at a time.",
        )
    kept = labels == homes[0]
    if kept.all():
        return network
    if kept.sum() == 1:
        raise InputError(
            f"The network is disconnected: no edge reaches the sensor at {sensors[0]!r}.",
            remedy="Add the missing edges, or use other sensors.",
        )
    warning = (
        f"Left out {counted(int((~kept).sum()), 'node')} that no path joins to the sensors: "
        f"{listing(_select(network.nodes, ~kept))}."
    )
    return replace(_restrict(network, kept), warnings=(*network.warnings, warning))


def _restrict(network: Network, kept: Flags) -> Network:
    edges, kept_edges = _renumber(network.edges, kept)
    physics = network.physics
    if isinstance(physics, PowerGrid):
        physics = _restrict_grid(physics, kept)
    elif isinstance(physics, WaterSystem):
        physics = _restrict_water(physics, kept)
    return replace(
        network,
        nodes=_select(network.nodes, kept),
        edges=edges,
        weights=network.weights[kept_edges],
        inertia=network.inertia[kept],
        damping=network.damping[kept],
        grounding=network.grounding[kept],
        labels=network.labels and _select(network.labels, kept),
        coordinates=None if network.coordinates is None else network.coordinates[kept],
        physics=physics,
        base_kv=None if network.base_kv is None else network.base_kv[kept],
        areas=network.areas and _select(network.areas, kept),
        owners=network.owners and _select(network.owners, kept),
    )


def _restrict_grid(grid: PowerGrid, kept: Flags) -> PowerGrid:
    positions = np.cumsum(kept) - 1
    return replace(
        grid,
        voltages=grid.voltages[kept],
        admittance=grid.admittance[kept][:, kept],
        loads=grid.loads[kept],
        load_slopes=None if grid.load_slopes is None else grid.load_slopes[kept],
        machines=tuple(
            replace(machine, bus=int(positions[machine.bus]))
            for machine in grid.machines
            if kept[machine.bus]
        ),
        circuits=_restrict_circuits(grid.circuits, kept),
        open_circuits=_restrict_circuits(grid.open_circuits, kept),
    )


def _restrict_circuits(circuits: Circuits | None, kept: Flags) -> Circuits | None:
    if circuits is None:
        return None
    ends, inside = _renumber(circuits.ends, kept)
    thirds = circuits.third_ends[inside]
    thirds = np.where((thirds < 0) | ~kept[thirds], -1, np.cumsum(kept)[thirds] - 1)
    return replace(circuits.select(inside), ends=ends, third_ends=thirds)


def _restrict_water(water: WaterSystem, kept: Flags) -> WaterSystem:
    pipes, kept_pipes = _renumber(water.pipes, kept)
    fittings, kept_fittings = _renumber(water.fittings, kept)
    return replace(
        water,
        pipes=pipes,
        lengths=water.lengths[kept_pipes],
        diameters=water.diameters[kept_pipes],
        fittings=fittings,
        resistances=water.resistances[kept_fittings],
        fixed_head=water.fixed_head[kept],
        pipe_friction=None if water.pipe_friction is None else water.pipe_friction[kept_pipes],
        demand_slopes=None if water.demand_slopes is None else water.demand_slopes[kept],
        pipe_ids=water.pipe_ids and _select(water.pipe_ids, kept_pipes),
        fitting_ids=water.fitting_ids and _select(water.fitting_ids, kept_fittings),
        pipe_flows=None if water.pipe_flows is None else water.pipe_flows[kept_pipes],
        fitting_flows=None if water.fitting_flows is None else water.fitting_flows[kept_fittings],
        pressures=None if water.pressures is None else water.pressures[kept],
    )


def _renumber(pairs: Ints, kept: Flags) -> tuple[Ints, Flags]:
    inside = kept[pairs[:, 0]] & kept[pairs[:, 1]]
    return (np.cumsum(kept) - 1)[pairs[inside]], inside


def _select(names: tuple[str, ...], kept: Flags) -> tuple[str, ...]:
    return tuple(names[position] for position in np.flatnonzero(kept))
