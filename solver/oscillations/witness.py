"""The energy flow as a second witness to a fit: it needs no model, and errs in other ways.

Where it leaves a bus whose lines are all measured, that bus must be the fit's. Elsewhere it must
at least run away from the fit's bus, by electrical distance.
"""

import logging
from collections.abc import Sequence
from dataclasses import replace

import numpy as np
from scipy.sparse.csgraph import dijkstra

from solver.network import Network
from solver.options import ignore_progress
from solver.oscillations.detection import Expected
from solver.oscillations.findings import Agreement, LineFlow, Oscillation, Survey
from solver.oscillations.origin import places
from solver.oscillations.survey import FEWEST_SAMPLES, survey_of
from solver.oscillations.wording import bus
from solver.record import Quantity, Record
from solver.result import Result, Source
from solver.wording import listing

SAME_FREQUENCY = 0.05
SUBSTANTIAL = 0.2  # of the largest outflow
AGREEING, DISAGREEING = 0.65, 0.35  # the share of the flow that runs away from the fit's bus
DISPUTED = 0.5  # what is left of a probability when two witnesses of like standing disagree
POOR_FIT = 0.25  # of the motion, left over
_FLOWS = (Quantity.CURRENT, Quantity.ACTIVE_POWER)

logger = logging.getLogger(__name__)


def with_second_witness(result: Result, network: Network, record: Record) -> Result:
    """The result with its oscillation analysis, where there are line flows or a source swings."""
    expected = [
        Expected(one.frequency_hz, one.onset, one.end) for one in result.sources if one.frequency_hz
    ]
    has_flows = any(channel.quantity in _FLOWS for channel in record.channels)
    if not (expected or has_flows) or len(record.times) < FEWEST_SAMPLES:
        return result
    try:
        return weighed(result, survey_of(record, network, expected, ignore_progress), network)
    except Exception:  # the fit's answer stands without it, and must not be lost
        logger.warning("The oscillation analysis failed.", exc_info=True)
        note = "The oscillation analysis failed on this record, so it could not check the fit."
        return replace(result, warnings=(*result.warnings, note))


def overlooked_emitters(result: Result, network: Network) -> tuple[str, ...]:
    """The buses that an oscillation's energy leaves, if a poor fit has no source by one of them.

    Lossy lines and loads can emit too, so a fit that explains the data is not overruled.
    """
    survey, named = result.oscillations, {source.node for source in result.sources}
    if survey is None or not _left_over(result) > POOR_FIT:
        return ()
    traced = (one for one in survey.oscillations if one.origin.node)
    buses = dict.fromkeys(name for one in traced for name in _emitters(one, network))
    beside = {
        network.nodes[near] for node in named for near in network.neighbours(network.index(node))
    }
    return () if buses.keys() <= named | beside else tuple(buses)


def led_by_the_flow(
    result: Result, unled: Result, network: Network, emitters: Sequence[str]
) -> Result:
    """A fit that started from these buses, if it explains more than the one that did not."""
    if unled.oscillations is None or not _left_over(result) < _left_over(unled):
        return unled
    before = listing([source.node for source in unled.sources if source.frequency_hz])
    note = (
        f"By itself the fit named {before}. It was repeated from {listing(emitters)}, where every "
        "line is measured and the energy leaves, so the two are not independent witnesses here."
    )
    result = weighed(result, unled.oscillations, network)
    return replace(result, warnings=(*result.warnings, note))


def weighed(result: Result, survey: Survey, network: Network) -> Result:
    """The result with the survey, and with less confidence wherever the two disagree."""
    sources, agreements, doubts = [], [], []
    for source in result.sources:
        oscillation = _oscillation_of(source, survey)
        if oscillation and oscillation.flows:
            fellows = [one for one in result.sources if _oscillation_of(one, survey) is oscillation]
            agreements.append(_agreement(source, fellows, oscillation, network))
            if agreements[-1].agrees is False:
                doubts.append(agreements[-1].reason)
                named = oscillation.origin.node
                source = _disputed(source, None if named in _nodes(source) else named)
        sources.append(source)
    return replace(
        result,
        sources=tuple(sources),
        oscillations=replace(survey, agreements=tuple(agreements)),
        doubts=(*result.doubts, *doubts),
        warnings=(*result.warnings, *doubts),
    )


def _left_over(result: Result) -> float:
    """The share of the motion that the fit of the oscillations misses; NaN if it has none."""
    swinging = (one for one in result.sources if one.frequency_hz and one.candidates)
    return min((one.candidates[0].unexplained for one in swinging), default=np.nan)


def _oscillation_of(source: Source, survey: Survey) -> Oscillation | None:
    def mismatch(one: Oscillation) -> float:
        return abs((source.frequency_hz or 0) / one.frequency_hz - 1)

    nearest = min(survey.oscillations, key=mismatch, default=None)
    return nearest if nearest and mismatch(nearest) < SAME_FREQUENCY else None


def _nodes(source: Source) -> set[str]:
    return {source.node, *source.alternatives, *source.indistinguishable}


def _agreement(
    source: Source, fellows: Sequence[Source], oscillation: Oscillation, network: Network
) -> Agreement:
    """`fellows` are all the sources of this oscillation, with this one."""
    agrees, finding = _finding(source, fellows, oscillation, network)
    stance = {True: "agrees with", False: "disagrees with", None: "cannot check"}[agrees]
    reason = (
        f"The energy flow at {oscillation.frequency_hz:.3g} Hz {stance} the fit’s "
        f"{bus(source.node)}: {finding}."
    )
    return Agreement(
        node=source.node, frequency_hz=oscillation.frequency_hz, agrees=agrees, reason=reason
    )


def _finding(
    source: Source, fellows: Sequence[Source], oscillation: Oscillation, network: Network
) -> tuple[bool | None, str]:
    origin = oscillation.origin
    if not (origin.node or origin.beyond):
        return None, "it points nowhere"
    for name in _emitters(oscillation, network):
        if name in _nodes(source):
            return True, f"the energy leaves {bus(name)}"
    if origin.node and not any(origin.node in _nodes(one) for one in fellows):
        return False, f"the energy leaves {bus(origin.node)}"
    share = share_away_from(source.node, oscillation.flows, network)
    finding = f"{share:.0%} of the measured flow runs away from there"
    if share >= AGREEING:
        return True, finding
    # Two sources of one frequency trade energy, so that it may well run towards either.
    return False if share <= DISAGREEING and len(fellows) == 1 else None, finding


def _emitters(oscillation: Oscillation, network: Network) -> list[str]:
    """The buses whose lines are all measured, and that give out a good share of the energy."""
    ranked = places(oscillation.flows, network)
    return [
        place.name
        for place in ranked
        if place.is_enclosed and place.emits and place.net > SUBSTANTIAL * ranked[0].net
    ]


def share_away_from(node: str, flows: Sequence[LineFlow], network: Network) -> float:
    """Of the significant flows, by their size. Lines that run across count for neither side."""
    lengths = abs(network.adjacency)
    lengths.eliminate_zeros()
    lengths.data = 1 / lengths.data
    distances = dijkstra(lengths, indices=network.index(node))
    away = total = 0.0
    for line in flows:
        if line.is_significant and line.towards:
            near, far = network.indices([line.node, line.towards])
            outwards = (distances[far] - distances[near]) / (lengths[near, far] or np.inf)
            away += line.flow * outwards
            total += abs(line.flow)
    return float(0.5 + away / (2 * total)) if total else 0.5


def _disputed(source: Source, rival: str | None) -> Source:
    return replace(
        source,
        probability=source.probability and DISPUTED * source.probability,
        alternatives=(*filter(None, [rival]), *source.alternatives),
        candidates=tuple(
            replace(one, probability=DISPUTED * one.probability) for one in source.candidates
        ),
    )
