"""The least memory that a job takes, from the sizes of its inputs, in MB of a whole process.

These are lower bounds, so a job that is refused on them would not have fitted. Each coefficient
counts only arrays that the job must hold at once, or lies well below what was measured.
"""

import numpy as np

from solver.dynamics import build_model
from solver.islands import islands, part_with
from solver.network import Network
from solver.paper.conditions import MAX_NODES
from solver.record import Record
from solver.scenarios import Scenario
from solver.scenarios.channels import recorded_channels
from solver.sensors import PlanRequest
from solver.sensors.plan_budget import MAX_COLUMNS
from solver.sensors.signatures import BANDS, LINES

PROCESS_MB = 60  # Python, NumPy and SciPy
# How many arrays as large as the record are held at once.
ANALYSIS_COPIES, SURVEY_COPIES, SIMULATION_COPIES = 10, 2, 2
PAPER_COPIES = 3  # where the paper's algorithms may run in place of the fit
AMBIENT_COPIES = 2  # of the random forces
# The fit holds each node's effect on each sensor at several frequencies, and thins many sensors.
BYTES_PER_NODE_AND_SENSOR, MOST_SENSORS = 128, 60

_FLOAT = 8  # bytes, as is a complex number in single precision


def analysis_mb(network: Network, record: Record) -> float:
    part = part_with(network, record.sensors)
    # A plain network's nodes with no inertia or damping may all be condensed out.
    nodes = part.size if part.physics else np.count_nonzero(part.inertia + part.damping)
    responses = BYTES_PER_NODE_AND_SENSOR * int(nodes) * min(len(record.sensors), MOST_SENSORS)
    is_for_paper = network.physics is None and part.size <= MAX_NODES
    copies = PAPER_COPIES if is_for_paper else ANALYSIS_COPIES
    # The two may peak at different times, but the record itself stays.
    return _mb(max(copies * record.values.nbytes, responses + record.values.nbytes))


def survey_mb(record: Record) -> float:
    """Of `find_oscillations`."""
    return _mb(SURVEY_COPIES * record.values.nbytes)


def simulation_mb(network: Network, scenario: Scenario) -> float:
    model = build_model(network)
    series = SIMULATION_COPIES * len(recorded_channels(model, scenario))
    if scenario.ambient_noise:
        noisy_nodes = len(np.unique(model.input_nodes[model.ambient > 0]))
        series = max(series, AMBIENT_COPIES * noisy_nodes)
    return _mb(_FLOAT * series * len(scenario.times))


def plan_mb(network: Network, request: PlanRequest) -> float:
    """A plan for a budget holds the response of each site that it tries to every source."""
    if request.count is None:
        return PROCESS_MB
    part = part_with(network, request.installed or islands(network)[0])
    sources = len(np.unique(build_model(part).input_nodes))
    allowed = len(set(part.nodes) - set(request.excluded))
    with_lines = part.size + 2 * len(part.edges)  # fewer sites are tried if each has many channels
    sites = min(allowed, max(MAX_COLUMNS // with_lines, 2 * request.count))
    return _mb(_FLOAT * BANDS * LINES * sites * sources)


def _mb(size: float) -> float:
    return PROCESS_MB + size / 2**20
