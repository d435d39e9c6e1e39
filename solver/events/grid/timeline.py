"""The switchings take their place among the fit's sources.

The fit's model is linear and knows only forces at buses, so it describes a trip or a fault by
several. Whatever begins with a switching and is no lasting oscillation is that switching.
"""

from collections.abc import Sequence
from dataclasses import replace
from itertools import islice

import numpy as np

from solver.arrays import Floats
from solver.events.grid.switching import Switching
from solver.events.waveforms import is_dying_away, start_of
from solver.network import Network
from solver.result import Candidate, Event, Result, Source

SWINGS = 3.0  # s after a switching in which the first swings, which are not linear, pass
UNMISTAKABLE = 25.0  # standard deviations of a sensor's noise
REMNANT, NOTHING = 0.1, 1e-3  # of a switching's size
UNNAMED_ODDS = 0.02  # for the nodes that the fit does not name: it may be wrong
MOST_CANDIDATES = 5
_KINDS = {
    Event.LINE_TRIP: "lost flow",
    Event.LINE_CLOSING: "new flow",
    Event.FAULT: "fault power",
}


def with_switchings(
    result: Result, network: Network, switchings: Sequence[Switching], emitters: Sequence[str] = ()
) -> Result:
    """An oscillation's energy is known to leave the `emitters`, so theirs is no ringdown."""
    switchings = [one for one in switchings if not _starts_oscillation(one, result, network)]
    switchings = [one for one in switchings if _is_evident(one, switchings, result)]
    understood = [one for one in switchings if one.fits]
    if understood:
        result = _replacing_sources(result, network, understood, emitters)
    doubts = tuple(
        f"The phasors jump at {one.time:.2f} s, and no single trip, fault or step of load on this "
        "network explains that. Several things may have switched at once, or the network file may "
        "differ from the grid there."
        for one in switchings
        if not one.fits
    )
    if not doubts:
        return result
    return replace(
        result,
        explained=result.explained
        and (bool(understood) or any(s.frequency_hz for s in result.sources)),
        doubts=(*result.doubts, *doubts),
        warnings=(*result.warnings, *doubts),
    )


def _is_evident(switching: Switching, switchings: Sequence[Switching], result: Result) -> bool:
    """Loads switch all the time, so a faint jump counts only if the fit saw its swings too."""
    jump = switching.jump
    if switching.phasors.pair_sizes(jump.change / jump.noise).max() > UNMISTAKABLE:
        return True
    if any(0 < jump.time - other.time < 2 * SWINGS for other in switchings):
        return False  # the swings would be the earlier one's
    if any(one.onset is None and not one.frequency_hz for one in result.sources):
        return True  # and could not tell when they began
    onsets = [result.detected_at, *(source.onset for source in result.sources)]
    return any(onset is not None and abs(onset - jump.time) < SWINGS for onset in onsets)


def _starts_oscillation(switching: Switching, result: Result, network: Network) -> bool:
    """A force that cycles may begin with a step."""
    if switching.event not in (Event.LOSS_OF_LOAD, Event.LOAD_INCREASE, Event.DISTURBANCE):
        return False
    nodes = {network.nodes[bus] for site in switching.sites for bus in site}
    return any(
        _lasts(source, result.times) and nodes & {source.node, *source.alternatives}
        for source in result.sources
    )


def _lasts(source: Source, times: Floats) -> bool:
    return bool(source.frequency_hz) and not is_dying_away(source, times)


def _is_remnant(source: Source, switching: Switching, times: Floats) -> bool:
    """A grid that has changed for good rings a little unlike its model, for as long as it rings."""
    if source.unit in ("MW", "Mvar") and (source.size or 0) < NOTHING * abs(switching.power):
        return switching.end is None
    if switching.end is not None or abs(start_of(source, times) - switching.time) > SWINGS:
        return False
    if source.unit not in ("MW", "Mvar"):
        return (
            source.probability or 0
        ) < 0.5  # of no size to compare, and from nowhere in particular
    return (source.size or 0) < REMNANT * abs(switching.power)


def _replacing_sources(
    result: Result, network: Network, switchings: list[Switching], emitters: Sequence[str]
) -> Result:
    def is_its_own(source: Source) -> bool:
        onset = source.onset
        if source.frequency_hz and source.node in emitters:
            return True
        if _lasts(source, result.times):
            return not any(_is_remnant(source, one, result.times) for one in switchings)
        is_apart = onset is not None and all(
            not one.time - SWINGS < onset < (one.end or one.time) + SWINGS for one in switchings
        )
        return is_apart and result.explained and not source.frequency_hz

    own = [source for source in result.sources if is_its_own(source)]
    replaced = [source for source in result.sources if source not in own]
    witness = replaced[0] if len(replaced) == len(switchings) == 1 and result.explained else None
    found = [_as_source(one, witness, network, result) for one in switchings]
    leads = bool(own) and result.sources[0] is own[0]
    first = switchings[0].time
    starts_disturbed = result.detected and result.detected_at is None and bool(own)
    # With no source of the fit's left, its doubts about them go too.
    doubts = result.doubts if own else ()
    if not own and not result.explained:
        result = replace(result, fitted=None, states=None)  # of forces that fitted nothing
    return replace(
        result,
        detected=True,
        detected_at=None if starts_disturbed else min(result.detected_at or first, first),
        sources=(*own, *found) if leads else (*found, *own),
        explained=result.explained or not own,
        doubts=doubts,
        warnings=tuple(one for one in result.warnings if one in doubts or one not in result.doubts),
    )


def _as_source(
    switching: Switching, witness: Source | None, network: Network, result: Result
) -> Source:
    """`witness` is the same event as the fit saw it in the swings."""
    if witness is not None:
        switching = switching.given(_odds_of(witness, network))
    names, circuits, grid = network.nodes, switching.topology.circuits, switching.topology.grid
    node, circuit, unit = switching.node, switching.circuit, switching.unit
    best, *rivals = switching.sites
    edge, name = None, None if unit is None else grid.machines[unit].name
    if circuit is not None:
        edge = names[node], names[int(circuits.ends[circuit].sum()) - node]
        name = circuits.ids[circuit] if switching.is_circuit_sure else None
    height, power_unit = _height(switching)
    alternatives = dict.fromkeys(names[bus] for site in rivals for bus in site if bus not in best)
    source = Source(
        node=names[node],
        alternatives=tuple(alternatives),
        onset=switching.time,
        end=switching.end,
        event=switching.event,
        edge=edge,
        rival_edges=tuple((names[site[0]], names[site[1]]) for site in rivals if len(site) == 2),
        circuit=name,
        kind=_KINDS.get(switching.event, "power injection"),
        unit=power_unit,
        size=abs(height),
        amplitude=abs(height),
        waveform=_waveform(switching, result.times),
        probability=switching.probability,
        candidates=_candidates(switching, network, result),
        jump=_by_channel(switching, switching.jump.change, result),
        evidence=switching.posterior.explained,
    )
    is_step_of_load = source.event in (Event.LOSS_OF_LOAD, Event.LOAD_INCREASE, Event.DISTURBANCE)
    if witness and is_step_of_load and (witness.node, witness.unit) == (source.node, source.unit):
        return replace(source, waveform=witness.waveform, band=witness.band)
    return source


def _odds_of(witness: Source, network: Network) -> Floats:
    """The fit saw the jump too, so its probabilities count by their square root."""
    chances = np.zeros(network.size)
    chances[network.indices([witness.node, *witness.alternatives])] = 0.5 / (
        1 + len(witness.alternatives)
    )
    for candidate in witness.candidates:
        at = network.index(candidate.node)
        chances[at] = max(chances[at], candidate.probability)
    return np.sqrt(chances + UNNAMED_ODDS**2)


def _height(switching: Switching) -> tuple[float, str]:
    power = switching.power
    match switching.event:
        case Event.FAULT:
            return -abs(power), "MVA"
        case Event.LINE_TRIP | Event.LINE_CLOSING:
            return abs(power.real), "MW"
        case Event.LOSS_OF_GENERATION:
            return -abs(power.real), "MW"
    power = -power if switching.likeliest_event is Event.LOSS_OF_GENERATION else power
    return (power.imag, "Mvar") if abs(power.imag) > 2 * abs(power.real) else (power.real, "MW")


def _waveform(switching: Switching, times: Floats) -> Floats:
    acting = (times > switching.time) & (times < (switching.end or np.inf))
    return _height(switching)[0] * acting.astype(float)


def _candidates(switching: Switching, network: Network, result: Result) -> tuple[Candidate, ...]:
    """The best places, even those that are ruled out, each with the jump that it would give."""
    candidates = []
    for site, probability in islice(switching.ranking.items(), MOST_CANDIDATES):
        there, names = switching.at(site), [network.nodes[bus] for bus in site]
        measured, predicted = switching.jump.change, there.predicted
        candidates.append(
            Candidate(
                node=network.nodes[there.node],
                edge=(names[0], names[1]) if len(site) == 2 else None,
                probability=probability,
                waveform=_waveform(there, result.times),
                unexplained=min(
                    float(np.nansum((measured - predicted) ** 2) / np.nansum(measured**2)), 1.0
                ),
                jump=_by_channel(switching, predicted, result),
            )
        )
    return tuple(candidates)


def _by_channel(switching: Switching, change: Floats, result: Result) -> Floats:
    return switching.phasors.by_channel(change, result.channels, switching.topology.grid.base_mva)
