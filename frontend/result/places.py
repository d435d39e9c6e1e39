"""Nodes, called what their owner calls them."""

from dataclasses import dataclass

from solver import Network, Source
from solver.equipment import PowerGrid


@dataclass(frozen=True)
class Places:
    network: Network | None

    @property
    def noun(self) -> str:
        return "bus" if self.network and isinstance(self.network.physics, PowerGrid) else "node"

    @property
    def plural(self) -> str:
        return "buses" if self.noun == "bus" else "nodes"

    def label(self, node: str) -> str:
        """The node's second name, if it has one."""
        if self.network is None or self.network.labels is None:
            return ""
        label = self.network.labels[self.network.index(node)]
        return "" if label == node else label

    def name(self, node: str) -> str:
        label = self.label(node)
        return f"{self.noun} {node}" + (f" ({label})" if label else "")


def rivals(source: Source) -> tuple[str, ...]:
    """Every other node that may be the place of `source`."""
    return tuple(dict.fromkeys(source.indistinguishable + source.alternatives))
