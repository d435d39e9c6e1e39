"""An example is a scenario that can be written out as the files that a user would bring."""

from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path

from solver.formats import edges_csv, nodes_csv, record_csv
from solver.network import Network
from solver.options import Method
from solver.scenarios import Scenario, run_scenario


@dataclass(frozen=True, kw_only=True)
class ExampleFiles:
    """Ordinary CSV files, and the options to analyse them with."""

    edges: Path
    nodes: Path  # inertia, damping and a layout
    record: Path
    forcing: Path | None
    truth: Path  # `time`, then the disturbance at each source's node
    healthy_until: float
    method: Method


@dataclass(frozen=True, kw_only=True)
class Example:
    slug: str
    title: str
    description: str
    network_name: str  # shared by the examples on one network
    network: Callable[[], Network]
    scenario: Scenario
    healthy_until: float
    method: Method = Method.AUTO

    def write(self, folder: Path) -> ExampleFiles:
        def saved(part: str, text: str) -> Path:
            path = folder / f"{self.slug}-{part}.csv"
            path.write_text(text, encoding="utf-8", newline="")
            return path

        network = self.network()
        simulation = run_scenario(network, self.scenario)
        known = simulation.forcing
        folder.mkdir(parents=True, exist_ok=True)
        return ExampleFiles(
            edges=saved("edges", edges_csv(network)),
            nodes=saved("nodes", nodes_csv(network)),
            record=saved("record", record_csv(simulation.record)),
            forcing=saved("forcing", record_csv(known)) if known else None,
            truth=saved("truth", record_csv(simulation.truth)),
            healthy_until=self.healthy_until,
            method=self.method,
        )
