"""The paper's five vertices with a disturbance at vertex 2, as objects and as files."""

from functools import cache

from django.core.files.uploadedfile import SimpleUploadedFile

from solver.scenarios import Force, Scenario, run_scenario
from tests.solver.graphs import PAPER_5, network_of

NETWORK = network_of(PAPER_5)
EDGES = "from,to\n" + "".join(f"{start},{end}\n" for start, end in PAPER_5)
NODES = "node,damping\n" + "".join(f"{node},0.1\n" for node in NETWORK.nodes)
MARKUP = '<img src=x onerror="alert(1)">'


@cache
def simulation():
    force = Force("2", onset=10, frequency_hz=0.05)
    scenario = Scenario(sensors=("1", "4", "5"), duration=30, sample_rate_hz=10, sources=(force,))
    return run_scenario(NETWORK, scenario)


def record_text(header="time,1,4,5"):
    record = simulation().record
    rows = zip(record.times, *record.values.T, strict=True)
    return "\n".join([header, *(",".join(f"{value:.12g}" for value in row) for row in rows)]) + "\n"


def file(name, text):
    return SimpleUploadedFile(name, text.encode())


def network_files():
    return [file("paper-edges.csv", EDGES), file("paper-nodes.csv", NODES)]


def both_files(header="time,1,4,5"):
    """The files of the "New case" form."""
    measurements = file("event.csv", record_text(header))
    return {"network_files": network_files(), "record_files": measurements}
