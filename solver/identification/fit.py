"""The model fit, from a record to a result. `docs/method.md` explains each step."""

from collections.abc import Sequence
from dataclasses import replace

from solver.dynamics import build_model
from solver.identification.confidence.adequacy import judge_inputs
from solver.identification.confidence.posterior import locate
from solver.identification.preparation.observation import observe
from solver.identification.report.findings import findings
from solver.identification.search.location import search
from solver.identification.search.places import with_whole_loads
from solver.identification.search.wave_speed import with_fitted_wave_speed
from solver.identification.waveforms.decomposition import decompose
from solver.identification.waveforms.tracing import trace_sources
from solver.network import Network
from solver.options import Options, Progress, ignore_progress
from solver.record import Record
from solver.result import Result


def analyze_fit(
    network: Network,
    record: Record,
    options: Options,
    progress: Progress = ignore_progress,
    switched_at: float | None = None,
    proven: Sequence[str] = (),
) -> Result:
    """`switched_at` is the time of the last trip or fault, which another method has located.

    The search starts with a source at each of the `proven` nodes, and keeps it.
    """
    progress(0.0, "Building the model")
    model = with_whole_loads(build_model(network))
    if proven:
        model = replace(model, proven_nodes=tuple(map(network.index, proven)))

    progress(0.05, "Looking for a disturbance")
    # The detector and the search can each raise a false alarm, so they share the rate.
    rate = options.false_alarm_rate / 2
    observation = observe(model, record, options, rate, switched_at)

    progress(0.1, "Locating the sources")
    model = with_fitted_wave_speed(model, observation.signals, observation.alarm)
    found = search(model, observation.signals, observation.alarm, rate)
    hypothesis = found.selection.hypothesis

    progress(0.5, "Weighing the alternatives")
    locations = locate(hypothesis)
    adequacy = judge_inputs(found.tapered, hypothesis.places)
    found.tapered.responses.free_memory()

    progress(0.6, "Reconstructing the waveforms")
    tracing = trace_sources(hypothesis, locations, found.signals)

    progress(0.9, "Working out the state of the network")
    parts = decompose(observation, tracing)
    return findings(record, options, observation, found, adequacy, parts)
