"""A traced source in the user's terms."""

from collections.abc import Sequence

import numpy as np

from solver.arrays import Floats
from solver.detection.healthy_period import HealthyPeriod
from solver.dynamics import Model
from solver.identification.character import CLEAR_DEVIATIONS, rise, sustained_frequency
from solver.identification.tracing import Trace, Tracing
from solver.record import Record
from solver.result import Candidate, Detection, Source

BAND_DEVIATIONS = 1.96
# The likelihood ratio by which a source counts as seen: far beyond what fitting noise can give.
SEEN = 50.0
# A waveform that is under way within this share of the record was there before it.
FROM_THE_START = 0.15


def describe_source(
    model: Model,
    record: Record,
    trace: Trace,
    tracing: Tracing,
    fitted: Floats | None,
    healthy: HealthyPeriod,
    detected_at: float | None,
) -> Source:
    location, waveform, names = trace.location, trace.waveforms[0], model.network.nodes
    leaves, clear = rise(waveform, trace.deviation) or (0, 0)
    # The model errs along the source's own column about as much as it does across it.
    typical = np.sqrt(np.nanmean(waveform[leaves:] ** 2)) * (waveform != 0)
    deviation = np.hypot(trace.deviation, location.relative_error * np.hypot(waveform, typical))
    onset = None
    if clear and (healthy.samples or leaves > FROM_THE_START * len(waveform)):
        onset = float(record.times[(rise(waveform, deviation) or (leaves,))[0]])
        if detected_at is not None and len(tracing.traces) == 1:
            onset = min(onset, detected_at)
    kind = model.input_kinds[location.input]
    splitting = location.splitting_sensor
    return Source(
        node=names[location.node],
        alternatives=tuple(names[node] for node in location.credible[1:]),
        onset=onset,
        frequency_hz=sustained_frequency(waveform[leaves:], record.step),
        waveform=waveform,
        band=BAND_DEVIATIONS * deviation,
        unit=kind.unit,
        kind=kind.name,
        amplitude=float(np.nanmax(abs(waveform))),
        probability=float(min(location.probabilities[[location.node, *location.twins]].sum(), 1)),
        indistinguishable=tuple(names[node] for node in location.twins),
        splitting_sensor=None if splitting is None else names[splitting],
        candidates=_candidates(model, record, trace, tracing, fitted),
        evidence=location.evidence,
    )


def _candidates(
    model: Model, record: Record, trace: Trace, tracing: Tracing, fitted: Floats | None
) -> tuple[Candidate, ...]:
    window = tracing.first.problem.window
    start = int(np.searchsorted(record.times, window.times[0]))
    columns = [record.channels.index(channel) for channel in window.channels]
    candidates = []
    for rank, waveform in enumerate(trace.waveforms):
        own_fit = None
        if fitted is not None and trace.changes:
            own_fit = fitted.copy()
            own_fit[start : start + len(window.times), columns] += trace.changes[rank]
        node = model.input_nodes[trace.location.inputs[rank]]
        candidates.append(
            Candidate(
                node=model.network.nodes[node],
                probability=float(trace.location.probabilities[node]),
                waveform=waveform,
                unexplained=float(np.mean(trace.unexplained, axis=0)[rank]),
                fitted=own_fit,
            )
        )
    return tuple(candidates)


def evidence_in_time(traces: Sequence[Trace], effect: Floats, misfit: Floats) -> Detection:
    """The log likelihood ratio of the fitted effect, summed once a waveform is beyond doubt."""
    rises = filter(None, (_certain_rise(trace) for trace in traces))
    begins = min((clear for _, clear in rises), default=0)
    variance = np.nanmean(misfit**2, axis=0) + (1e-9 * abs(effect).max()) ** 2 + 1e-300
    ratio = (effect**2 / variance).sum(axis=1) / 2
    ratio[:begins] = 0
    total = np.cumsum(ratio)
    return Detection(
        name="Evidence for the fitted sources",
        unit="log₁₀ of the log likelihood ratio",
        statistic=np.log10(1 + total),
        threshold=float(np.log10(1 + min(SEEN, total[-1] / 2))),
    )


def _certain_rise(trace: Trace) -> tuple[int, int] | None:
    """A faint waveform rings before its true onset, so it is asked for up to twice the margin."""
    waveform, deviation = trace.waveforms[0], trace.deviation
    clearest = np.nanmax(abs(waveform) / (deviation + 1e-150)) / CLEAR_DEVIATIONS
    return rise(waveform, deviation * np.clip(0.99 * clearest, 1, 2), 0.05)
