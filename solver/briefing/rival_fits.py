"""What the sensors would have seen with a source at a rival place, where the result kept none."""

from dataclasses import replace

import numpy as np

from solver.arrays import Floats
from solver.briefing.patterns import is_rival
from solver.dynamics import build_model
from solver.dynamics.model import Model
from solver.dynamics.simulation import simulate
from solver.equipment import WaterSystem
from solver.errors import InputError
from solver.islands import part_with
from solver.network import Network
from solver.outages import without
from solver.result import Candidate, Result, Source

STAGES, LEAD_IN = 4, 6  # of each step, and the samples that are simulated before a force begins
RUNNER_UP_WORK = 2e6  # nodes times samples, up to which its fit takes seconds


def with_runner_up(result: Result, network: Network) -> Result:
    """With the fit of the first source's best rival, which a page opens on."""
    if not result.sources or len(result.nodes) * len(result.times) > RUNNER_UP_WORK:
        return result
    source = result.sources[0]
    rival = next((one for one in source.candidates if is_rival(one, source)), None)
    return with_fit(result, network, 0, rival.node) if rival else result


def with_fit(result: Result, network: Network, rank: int, node: str) -> Result:
    """Fill in one candidate's `fitted`. Where that cannot be done, the result stays as it is."""
    source = result.sources[rank]
    lacking = next((one for one in source.candidates if one.node == node), None)
    if lacking is None or lacking.fitted is not None or result.fitted is None or source.edge:
        return result
    try:
        sensors = tuple(channel.node for channel in result.channels)
        model = build_model(part_with(_as_fitted(network, result), sensors))
        fitted = _moved(model, result, result.fitted, source, lacking)
    except InputError:
        return result
    if fitted is None:
        return result
    candidates = tuple(
        replace(one, fitted=fitted) if one is lacking else one for one in source.candidates
    )
    sources = list(result.sources)
    sources[rank] = replace(source, candidates=candidates)
    return replace(result, sources=tuple(sources))


def _as_fitted(network: Network, result: Result) -> Network:
    """Without the lines that the record shows to be out, and at the wave speed of its echoes."""
    for assumption in result.assumptions:
        if assumption.option == "wave_speed" and isinstance(network.physics, WaterSystem):
            water = replace(network.physics, wave_speed=assumption.value)
            network = replace(network, physics=water)
    return without(network, result.stale_lines)


def _moved(
    model: Model, result: Result, fitted: Floats, source: Source, rival: Candidate
) -> Floats | None:
    """By linearity: the fit, less the source's effect, plus the rival's.

    A candidate does not name its input, so each at its node is tried.
    """
    readout = model.readout(result.channels)
    is_angle = [model.quantity_of(channel).is_angle for channel in result.channels]

    def effect(at: int, waveform: Floats) -> Floats:
        force = np.nan_to_num(waveform)
        rest = int(np.clip(np.argmax(force != 0) - LEAD_IN, 0, max(len(force) - LEAD_IN, 0)))
        values = simulate(model, result.times[rest:], {at: force[rest:]}, readout, stages=STAGES)
        values = np.pad(values, ((rest, 0), (0, 0)))
        if sum(is_angle) > 1:  # what all angles share says nothing of the place
            values[:, is_angle] -= values[:, is_angle].mean(axis=1, keepdims=True)
        return values

    own = [at for at in _inputs(model, source.node) if model.input_kinds[at].name == source.kind]
    if not own:
        return None
    rest = fitted - effect(own[0], source.waveform)
    fits = [rest + effect(at, rival.waveform) for at in _inputs(model, rival.node)]
    energies = np.nansum(result.residuals**2, axis=0) + np.finfo(float).tiny
    return min(
        (fit for fit in fits if np.isfinite(fit[np.isfinite(fitted)]).all()),
        key=lambda fit: np.nansum((result.measured - fit) ** 2 / energies),
        default=None,
    )


def _inputs(model: Model, node: str) -> list[int]:
    return np.flatnonzero(model.input_nodes == model.network.index(node)).tolist()
