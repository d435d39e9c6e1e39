"""The stage after the fit: one source for each event, with its name, its size and its end."""

from collections.abc import Sequence
from dataclasses import replace

from solver.equipment import WaterSystem
from solver.events.before_fit import Prelude
from solver.events.edges.pipes import with_burst_along_pipe
from solver.events.edges.weights import with_changed_weight
from solver.events.grid.timeline import with_switchings
from solver.events.waveforms import with_waveforms_read
from solver.options import Options
from solver.result import Result


def name_events(
    result: Result, prelude: Prelude, options: Options, emitters: Sequence[str] = ()
) -> Result:
    network = prelude.network
    result = with_waveforms_read(result, network)
    if isinstance(network.physics, WaterSystem):
        result = with_burst_along_pipe(result, network, network.physics)
    elif network.physics is None:
        result = with_changed_weight(result, network, options.forcing)
    else:
        result = with_switchings(result, network, prelude.switchings, emitters)
    warnings = (*prelude.notes, *result.warnings)
    return replace(result, stale_lines=prelude.stale_lines, warnings=warnings)
