"""The solver's front door: choose a method, and run it."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from solver.errors import ConditionError
from solver.events import in_service, name_events, read_prelude, with_waveforms_read
from solver.identification.fit import analyze_fit
from solver.islands import part_with
from solver.linear_channels import linear_channels
from solver.network import Network
from solver.options import Method, Options, Progress, ignore_progress
from solver.oscillations.witness import led_by_the_flow, overlooked_emitters, with_second_witness
from solver.paper import analyze_direct, analyze_legendre, paper_conditions
from solver.paper.noise import noise_level
from solver.parallel import own_threads
from solver.record import Record
from solver.result import Result

# Algorithm 2 takes four derivatives, so it beats the fit only below this noise over the range.
CLEAN = 1e-9
_NO_OPTIONS = Options()


def analyze(
    network: Network,
    record: Record,
    options: Options = _NO_OPTIONS,
    progress: Progress = ignore_progress,
) -> Result:
    """Detect, locate and reconstruct the disturbances in a record.

    Raises `InputError` for input that cannot be analysed, and its subclass `ConditionError` when
    the method that was asked for does not apply.
    """
    network = part_with(in_service(network, options), record.sensors)
    with own_threads():
        result = _by_method(network, record, options, progress)
        result = with_second_witness(result, network, record)
        if result.method is Method.FIT and (emitters := overlooked_emitters(result, network)):
            progress(0.95, "Fitting again, from where the energy leaves")
            again = _fit(network, record, options, ignore_progress, result.method_reason, emitters)
            return led_by_the_flow(again, result, network, emitters)
        return result


def _by_method(network: Network, record: Record, options: Options, progress: Progress) -> Result:
    match options.method:
        case Method.DIRECT:
            result = analyze_direct(network, record, options, progress)
            return with_waveforms_read(result, network)
        case Method.LEGENDRE:
            result = analyze_legendre(network, record, options, progress)
            return with_waveforms_read(result, network)
        case Method.FIT:
            return _fit(network, record, options, progress, "It was asked for.")
    return _automatic(network, record, options, progress)


def _automatic(network: Network, record: Record, options: Options, progress: Progress) -> Result:
    span = np.nanmax(record.values) - np.nanmin(record.values)
    if noise_level(record.values) > CLEAN * span:
        reason = "The data are noisy, and the fit weighs that noise where the others amplify it."
        return _fit(network, record, options, progress, reason)
    try:
        result = analyze_direct(network, record, options, progress)
    except ConditionError as error:
        return _fit(
            network, record, options, progress, f"Algorithm 2 does not apply. {error.cause}"
        )
    reason = "The data are free of noise and the set is dominantly absorbent, so it is exact."
    return replace(with_waveforms_read(result, network), method_reason=reason)


def _fit(
    network: Network,
    record: Record,
    options: Options,
    progress: Progress,
    reason: str,
    proven: Sequence[str] = (),
) -> Result:
    prelude = read_prelude(network, record)
    linear = linear_channels(prelude.record, prelude.network)
    result = analyze_fit(prelude.network, linear, options, progress, prelude.switched_at, proven)
    result = name_events(result, prelude, options, proven)
    conditions = paper_conditions(network, record.sensors)
    return replace(
        result, method_reason=reason, conditions=conditions, started_at=record.started_at
    )
