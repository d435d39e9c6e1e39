"""The model fit, from a record to a result. `docs/method.md` explains it."""

from dataclasses import replace

import numpy as np

from solver.arrays import Floats
from solver.detection.healthy_period import HealthyPeriod, healthy_period
from solver.detection.whole_record import detect, first_alarm
from solver.dynamics import Model, build_model
from solver.dynamics.known_forcing import known_forces
from solver.dynamics.simulation import simulate
from solver.errors import InputError
from solver.identification.blocks import cut_into_blocks
from solver.identification.calibration import calibrated
from solver.identification.caveats import caveats, is_explained
from solver.identification.effects import effect_of, healthy_state
from solver.identification.gaps import usable_parts
from solver.identification.sources import describe_source, evidence_in_time
from solver.identification.tracing import Tracing, trace_sources
from solver.identification.trend import with_trends
from solver.network import Network
from solver.options import Method, Options, Progress, ignore_progress
from solver.record import Record
from solver.result import Detection, Result, States

# The detector dates the detection, unless the fit's evidence differs by this share of the record.
CLOSE_IN_TIME = 0.05
CLOSE_FIT = 0.05  # the model's relative error


def analyze_fit(
    network: Network, record: Record, options: Options, progress: Progress = ignore_progress
) -> Result:
    progress(0.0, "Building the model")
    model = build_model(network)
    driven = _driven(model, record, options.forcing)
    usable = usable_parts(replace(record, values=record.values - driven))
    clean = replace(record, values=usable.values)

    progress(0.05, "Looking for a disturbance")
    healthy = healthy_period(clean, options.healthy_until)
    # The detector and the search can each raise a false alarm, so they share the rate.
    rate = options.false_alarm_rate / 2
    watched = detect(clean, healthy.learning, rate)
    blocks = cut_into_blocks(model, clean, usable, healthy.samples)
    if not blocks:
        raise InputError(
            "Too little of the record is left after the healthy period.",
            remedy="End the healthy period earlier, or give a longer record.",
        )
    alarm = first_alarm(watched)
    if alarm is not None:
        progress(0.08, "Calibrating the model")
        model = calibrated(
            model, max(blocks, key=lambda b: b.samples.start <= alarm < b.samples.stop).window
        )
    earliest = record.times[healthy.samples - 1] if healthy.samples else -np.inf
    tracing = trace_sources(model, blocks, record.times, earliest, alarm, rate, progress)

    progress(0.9, "Working out the state of the network")
    tracing, simulated = _simulated(model, clean, tracing, healthy)
    effect, states = simulated or (np.zeros_like(driven), None)
    baseline = driven + healthy_state(tracing.first, clean, clean.values - effect, healthy.learning)
    fitted = baseline + effect if simulated or not tracing.traces else None
    detection = _dating(
        watched, tracing, effect, clean.values + driven - baseline - effect, healthy
    )
    alarm = first_alarm(detection)
    detected_at = None if alarm is None or not healthy.samples else float(record.times[alarm])
    detected = alarm is not None or bool(tracing.traces)
    return Result(
        detected=detected,
        detected_at=detected_at,
        method=Method.FIT,
        method_reason="It was asked for.",
        sources=tuple(
            describe_source(model, record, trace, tracing, fitted, healthy, detected_at)
            for trace in tracing.traces
        ),
        explained=not detected or is_explained(model, tracing),
        nodes=network.nodes,
        channels=record.channels,
        state_quantity=network.state_quantity,
        times=record.times,
        healthy_until=float(earliest) if healthy.samples else None,
        measured=record.values,
        residuals=np.where(np.isnan(record.values), np.nan, clean.values + driven - baseline),
        fitted=fitted,
        detection=replace(detection, false_alarm_rate=options.false_alarm_rate),
        states=states,
        assumptions=network.assumptions,
        warnings=(
            *network.warnings,
            *model.warnings,
            *record.warnings,
            *usable.warnings,
            *_stray_alarm(record, first_alarm(watched), alarm),
            *caveats(model, tracing, detected, fitted is not None),
        ),
    )


def _driven(model: Model, record: Record, forcing: Record | None) -> Floats:
    readout = model.readout(record.channels)
    if forcing is None:
        return np.zeros_like(record.values)
    return simulate(model, record.times, known_forces(model, forcing, record), readout)


def _simulated(
    model: Model, record: Record, tracing: Tracing, healthy: HealthyPeriod
) -> tuple[Tracing, tuple[Floats, States] | None]:
    """The sources after any correction of their trends, and their effect."""
    simulated = effect_of(model, record, tracing.waveforms) if tracing.traces else None
    if simulated is None or not tracing.first.problem.window.starts_at_rest:
        return tracing, simulated
    leftover = record.values - simulated[0]
    misfit = leftover - healthy_state(tracing.first, record, leftover, healthy.learning)
    if traces := with_trends(model, record, tracing.traces, simulated[0], misfit):
        tracing = replace(tracing, traces=traces)
        simulated = effect_of(model, record, tracing.waveforms)
    return tracing, simulated


def _dating(
    watched: Detection, tracing: Tracing, effect: Floats, misfit: Floats, healthy: HealthyPeriod
) -> Detection:
    """The detector knows no physics: it is late for a slow source, and a glitch can set it off."""
    if not tracing.traces or tracing.is_guess or not healthy.samples:
        return watched
    evidence = evidence_in_time(tracing.traces, effect, misfit)
    by_fit, by_detector = first_alarm(evidence), first_alarm(watched)
    if by_fit is None:
        return watched
    if by_detector is None:
        return evidence
    # An imperfect model smears a waveform back in time, so only a close fit may claim to be sooner.
    is_close = all(trace.location.relative_error < CLOSE_FIT for trace in tracing.traces)
    lead = (by_detector - by_fit) / len(effect)
    return evidence if lead < -CLOSE_IN_TIME or (lead > CLOSE_IN_TIME and is_close) else watched


def _stray_alarm(record: Record, watched: int | None, reported: int | None) -> list[str]:
    if watched is None or reported is None or reported <= watched:
        return []
    return [
        f"The sensors also left their usual behaviour at {record.times[watched]:g} s, "
        "which no source explains."
    ]
