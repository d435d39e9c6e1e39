"""Everything that the stages found, as one result."""

from dataclasses import replace

import numpy as np

from solver.detection.whole_record import first_alarm
from solver.identification.confidence.adequacy import Adequacy
from solver.identification.preparation.observation import Observation
from solver.identification.report.dating import dating_statistic
from solver.identification.report.doubts import fatal_doubts, lesser_doubts
from solver.identification.report.sources import describe_source
from solver.identification.search.location import Search
from solver.identification.waveforms.decomposition import Decomposition
from solver.options import Method, Options
from solver.record import Record
from solver.result import Result

UNSTABLE = (
    "The linearised model is unstable, so the fitted curves and the state at unobserved nodes are "
    "left out. The location and the waveform do not depend on them."
)


def findings(
    record: Record,
    options: Options,
    observation: Observation,
    search: Search,
    adequacy: Adequacy,
    parts: Decomposition,
) -> Result:
    model, healthy = search.tapered.model, observation.healthy.samples
    network, is_guess = model.network, search.selection.is_guess
    detection = observation.detection if is_guess else dating_statistic(observation, parts)
    alarm = first_alarm(detection)
    detected_at = float(record.times[alarm]) if alarm is not None and healthy else None
    sources = tuple(
        describe_source(record, trace, parts, adequacy.unexplained, detected_at)
        for trace in parts.tracing.traces
    )
    detected = alarm is not None or bool(sources)
    fatal = fatal_doubts(search, adequacy, sources) if detected else []
    doubts = (*fatal, *lesser_doubts(search, None if fatal else adequacy, sources))
    notes = [*network.warnings, *model.warnings, *record.warnings, *observation.warnings]
    earlier = None if observation.signals.lines_only else observation.alarm  # else a switching's
    if earlier is not None and alarm is not None and earlier < alarm:
        notes.append(
            f"The sensors also left their usual behaviour at {record.times[earlier]:g} s, "
            "which no source explains."
        )
    residuals = observation.clean.values + observation.driven - parts.healthy
    return Result(
        detected=detected,
        detected_at=detected_at,
        method=Method.FIT,
        method_reason="It was asked for.",
        sources=sources,
        explained=not fatal,
        nodes=network.nodes,
        channels=record.channels,
        state_quantity=network.state_quantity,
        times=record.times,
        healthy_until=float(record.times[healthy - 1]) if healthy else None,
        measured=record.values,
        residuals=np.where(np.isnan(record.values), np.nan, residuals),
        fitted=parts.fitted,
        detection=replace(detection, false_alarm_rate=options.false_alarm_rate),
        states=parts.states,
        assumptions=network.assumptions,
        warnings=(*notes, *[UNSTABLE] * (parts.fitted is None), *doubts),
        doubts=doubts,
    )
