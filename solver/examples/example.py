"""An example is a scenario that can be written out as the files that a user would bring."""

from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path
from shutil import copy
from zipfile import ZipFile

from solver.formats import edges_csv, nodes_csv, record_csv
from solver.network import Network
from solver.options import Method
from solver.scenarios import Scenario, run_scenario


@dataclass(frozen=True, kw_only=True)
class ExampleFiles:
    """Ordinary files, and the options to analyse them with."""

    edges: Path  # the whole network: an edge table, an INP file, or a ZIP of `case` and `dynamics`
    nodes: Path  # a layout, and on a plain network inertia and damping
    case: Path | None = None  # a grid's RAW file
    dynamics: Path | None = None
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
    network_files: tuple[str, ...] = ()  # beside this module; else the network goes out as tables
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
        own = [Path(copy(Path(__file__).with_name(name), folder)) for name in self.network_files]
        case, dynamics = own if len(own) > 1 else (None, None)
        return ExampleFiles(
            edges=_as_one(own) if own else saved("edges", edges_csv(network)),
            nodes=saved("nodes", _layout_csv(network) if own else nodes_csv(network)),
            case=case,
            dynamics=dynamics,
            record=saved("record", record_csv(simulation.record)),
            forcing=saved("forcing", record_csv(known)) if known else None,
            truth=saved("truth", record_csv(simulation.truth)),
            healthy_until=self.healthy_until,
            method=self.method,
        )


def _as_one(paths: list[Path]) -> Path:
    if len(paths) == 1:
        return paths[0]
    with ZipFile(packed := paths[0].with_suffix(".zip"), "w") as archive:
        for path in paths:
            archive.write(path, path.name)
    return packed


def _layout_csv(network: Network) -> str:
    places = [] if network.coordinates is None else network.coordinates.tolist()
    rows = (f"{node},{x:g},{y:g}\n" for node, (x, y) in zip(network.nodes, places, strict=False))
    return "node,x,y\n" + "".join(rows)
