"""The linear system behind a network: all that the estimators know of its physics."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy import sparse

from solver.arrays import Floats, Ints
from solver.dynamics.readouts import LinkEnd, Rotor, Term, circuit_terms, flow_terms, rotor_terms
from solver.equipment import PowerGrid
from solver.errors import InputError
from solver.network import Network
from solver.record import Channel, Quantity


@dataclass(frozen=True)
class InputKind:
    name: str
    unit: str = ""


@dataclass(frozen=True, eq=False)
class Readout:
    """Measurements `y = level·x + rate·x'`, one row each."""

    level: sparse.csr_array
    rate: sparse.csr_array


@dataclass(frozen=True, eq=False)
class Parts:
    """J like parts whose parameters are uncertain, such as branches or machines.

    Part j carries the flow `Σ_p sᵖ flows[p][j]·x`. An error in its parameter is a stray force
    along `places[:, j]`, in proportion to that flow.
    """

    places: sparse.csc_array  # (n, J)
    flows: tuple[sparse.csr_array, ...]  # each (J, n)


@dataclass(frozen=True, eq=False, kw_only=True)
class Equations:
    """`M x'' + D x' + K x`. M and D may be singular, and D and K unsymmetric."""

    mass: sparse.csc_array  # (n, n)
    damping: sparse.csc_array
    stiffness: sparse.csc_array

    @property
    def size(self) -> int:
        return int(self.stiffness.shape[0])

    def pencil(self, s: complex) -> sparse.csc_array:
        """`s²M + sD + K`."""
        return sparse.csc_array(s * s * self.mass + s * self.damping + self.stiffness)


@dataclass(frozen=True, eq=False, kw_only=True)
class Model(Equations):
    """`M x'' + D x' + K x = B u`, with n states and P inputs u in physical units.

    States need not be nodes: machines and long pipes add their own. A plain network has x at its
    nodes and B = I.
    """

    network: Network
    inputs: sparse.csc_array  # B, (n, P)
    input_nodes: Ints  # (P,), the node that each input is reported under
    input_kinds: tuple[InputKind, ...]  # (P,)
    ambient: Floats  # (P,), the relative size of the ambient noise at each input
    log_prior: Floats  # (P,), how plausible each input is as a source, before any data
    readouts: Mapping[Quantity, Readout]  # of what is measured at nodes, N rows each
    parts: tuple[Parts, ...] = ()
    valid_below_hz: float = np.inf  # faster motion is beyond this model
    warnings: tuple[str, ...] = ()
    rotors: tuple[Rotor, ...] = ()
    link_ends: tuple[LinkEnd, ...] = ()
    proven_nodes: tuple[int, ...] = ()  # where evidence that needs no model shows a source

    def readout(self, channels: Sequence[Channel]) -> Readout:
        """The rows that give these channels, in their order."""
        terms = [
            (row, *term) for row, channel in enumerate(channels) for term in self._terms(channel)
        ]
        rows, states, powers, values = np.array(terms, dtype=float).reshape(-1, 4).T
        level, rate = (
            sparse.csr_array(
                (values[chosen], (rows[chosen].astype(np.intp), states[chosen].astype(np.intp))),
                shape=(len(channels), self.size),
            )
            for chosen in (powers == 0, powers == 1)
        )
        return Readout(level, rate)

    def quantity_of(self, channel: Channel) -> Quantity:
        quantity = channel.quantity.resolved(self.network.state_quantity)
        if quantity not in self.quantities:
            raise InputError(
                f"This network's model has no {quantity}, which {channel.name!r} measures.",
                remedy="Leave the channel out, or correct its quantity.",
            )
        return quantity

    def input_at(self, node: str) -> int:
        """The usual way to force a node: at its machine's shaft, or else by an injection."""
        matches = np.flatnonzero(self.input_nodes == self.network.index(node))
        if not len(matches):
            raise InputError(
                f"No force can act at {node!r}, whose state is held fixed.",
                remedy="Choose another node.",
            )
        return int(matches[0])

    @cached_property
    def quantities(self) -> frozenset[Quantity]:
        """All that a sensor can measure on this model."""
        is_grid = isinstance(self.network.physics, PowerGrid)
        return frozenset(
            quantity
            for quantity in Quantity
            if quantity in self.readouts
            or (quantity.is_of_machine and self.rotors)
            or (self.link_ends if quantity is Quantity.FLOW else quantity.is_of_branch and is_grid)
        )

    def _terms(self, channel: Channel) -> list[Term]:
        quantity, network = self.quantity_of(channel), self.network
        if quantity in self.readouts:
            readout, node = self.readouts[quantity], network.index(channel.node)
            return [
                (matrix.indices[entry], power, matrix.data[entry])
                for power, matrix in enumerate((readout.level, readout.rate))
                for entry in range(*matrix.indptr[node : node + 2])
            ]
        if quantity.is_of_machine:
            return rotor_terms(self.rotors, network, channel)
        if isinstance(network.physics, PowerGrid):
            return circuit_terms(network, network.physics, channel)
        return flow_terms(self.link_ends, network, channel)
