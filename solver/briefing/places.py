"""Nodes, lines and pipes, called what their owner calls them."""

from dataclasses import dataclass

import numpy as np

from solver.briefing.numbers import amount
from solver.equipment import PowerGrid, WaterSystem
from solver.network import Network
from solver.result import Event, Source
from solver.wording import listing

KINDS_OF_A_PLANT = ("mechanical power", "excitation", "inverter power", "inverter reactive power")


@dataclass(frozen=True)
class Places:
    network: Network | None

    @property
    def noun(self) -> str:
        return {PowerGrid: "bus", WaterSystem: "junction"}.get(type(self._physics), "node")

    @property
    def plural(self) -> str:
        return "buses" if self.noun == "bus" else f"{self.noun}s"

    def label(self, node: str) -> str:
        """The node's second name, if it has one."""
        if self.network is None or self.network.labels is None:
            return ""
        label = self.network.labels[self.network.index(node)]
        return "" if label == node else label

    def name(self, node: str) -> str:
        return f"{self.noun} {node}" + _bracketed(self.label(node))

    def short(self, source: Source) -> str:
        """`bus 14`, `line 4–14` or `pipe P7`."""
        if source.edge is None:
            return f"{self.noun} {source.node}"
        if isinstance(self._physics, WaterSystem) and source.circuit:
            return f"pipe {source.circuit}"
        return f"{self.edge_noun(source)} {'–'.join(source.edge)}"

    def of(self, source: Source) -> str:
        """As `short`, with the names that tell someone on the phone where that is."""
        if source.edge is None:
            return self.name(source.node)
        if source.distance is not None:
            return self.short(source) + _bracketed(self.along(source))
        labels = [self.label(end) for end in source.edge]
        return self.short(source) + _bracketed(" to ".join(labels) if all(labels) else "")

    def edge_noun(self, source: Source) -> str:
        physics = self._physics
        if not (self.network and source.edge and isinstance(physics, PowerGrid)):
            return "pipe" if physics else "edge"
        if physics.circuits is None:
            return "line"
        one, other = self.network.indices(source.edge)
        parallel = physics.circuits.between(one, other, source.circuit)
        return "transformer" if physics.circuits.is_transformer[parallel].any() else "line"

    def along(self, source: Source) -> str:
        if source.distance is None:
            return ""
        return f"{amount(round(source.distance), 'm', 4)} from {self.noun} {source.node}"

    def details(self, source: Source) -> list[str]:
        """Its name, unit or circuit, voltage level, area and owner, where the files have them."""
        if source.edge is None:
            parts = [self.label(source.node), self._units(source)]
        else:
            ends = " to ".join(map(self.name, source.edge))
            is_numbered = source.circuit and not isinstance(self._physics, WaterSystem)
            parts = [ends, f"circuit {source.circuit}" if is_numbered else "", self.along(source)]
        known = self.facts(source.node)
        if (level := known.get("base_kv")) and f"{level:g} kV" not in parts[0]:
            parts.append(f"{level:g} kV")
        parts += [f"{name} {known[name]}" for name in ("area", "owner") if name in known]
        return list(filter(None, parts))

    def facts(self, node: str) -> dict[str, str | float]:
        """Those of `name`, `base_kv`, `area` and `owner` that the node has."""
        if (network := self.network) is None:
            return {}
        at = network.index(node)
        found: dict[str, str | float] = {
            "name": self.label(node),
            "base_kv": 0 if network.base_kv is None else float(np.nan_to_num(network.base_kv[at])),
            "area": network.areas[at] if network.areas else "",
            "owner": network.owners[at] if network.owners else "",
        }
        return {name: value for name, value in found.items() if value}

    @property
    def _physics(self) -> object:
        return self.network and self.network.physics

    def _units(self, source: Source) -> str:
        if source.circuit:
            return f"unit {source.circuit}"
        if not (self.network and isinstance(self._physics, PowerGrid) and is_at_a_plant(source)):
            return ""
        bus = self.network.index(source.node)
        units = [machine.name for machine in self._physics.machines if machine.bus == bus]
        if len(units) > 1:
            return f"one of units {listing(units)}"
        return f"unit {units[0]}" if units else ""


def _bracketed(text: str) -> str:
    return f" ({text})" if text else ""


def is_at_a_plant(source: Source) -> bool:
    return source.kind in KINDS_OF_A_PLANT or source.event is Event.LOSS_OF_GENERATION


def rivals(source: Source) -> tuple[str, ...]:
    """Every other node that may be the place of `source`. An edge's own ends are no rivals."""
    others = dict.fromkeys(source.indistinguishable + source.alternatives)
    return tuple(node for node in others if node not in (source.edge or ()))
