"""What, where, when, how large and how sure: a few words each, then a sentence or two."""

from dataclasses import dataclass

import numpy as np

from solver.arrays import Floats
from solver.briefing.clock import Clock
from solver.briefing.headline import size_of
from solver.briefing.numbers import amount, capitalised, number, percent, unit_name
from solver.briefing.patterns import phasors
from solver.briefing.places import Places, is_at_a_plant, rivals
from solver.briefing.timeline import course, event_name
from solver.briefing.units import Units
from solver.record import Quantity
from solver.result import Event, Result, Source
from solver.wording import counted, listing

CONFIDENCE = ((0.95, "Very likely"), (0.75, "Likely"), (0.0, "Uncertain"))
ROUGH = 0.5  # of a size; past this margin it is only an order of magnitude
BOTTOMLESS = 0.9  # and past this one it has no lower bound to speak of
LOOSE = 0.1  # of the disturbance, left over by the best fit

_CAUSES = (
    "Check the network model, and the nodes and units of the channels. "
    "There may also be more sources than the sensors can part."
)
_MEANINGS = {
    Event.LINE_TRIP: "It opened, and its flow moved to other paths.",
    Event.LINE_CLOSING: "It closed, and took flow from other paths.",
    Event.LOSS_OF_GENERATION: "A plant's output fell at once, as when a unit trips.",
    Event.LOSS_OF_LOAD: "The demand there fell at once.",
    Event.LOAD_INCREASE: "The demand there rose at once.",
    Event.FAULT: "The voltage dipped, as in a short circuit.",
    Event.BURST: "A sudden outflow. A hydrant that opens looks the same.",
    Event.WEIGHT_CHANGE: "The coupling between its ends changed.",
}
_SIZES = {
    Event.OSCILLATION: "The swing's amplitude",
    Event.LINE_TRIP: "The flow that it carried",
    Event.LINE_CLOSING: "The flow that it took",
    Event.BURST: "The outflow",
    Event.FAULT: "At its peak",
    Event.DISTURBANCE: "At its peak",
}


@dataclass(frozen=True)
class Answer:
    question: str
    short: str
    detail: str


def source_answers(source: Source, result: Result, places: Places) -> list[Answer]:
    return [
        Answer("What", *_what(source)),
        Answer("Where", *_where(source, result.explained, places)),
        Answer("When", *_when(source, result)),
        Answer("How large", *_how_large(source, result)),
        Answer("How sure", *_how_sure(source, result.explained, places)),
    ]


def sourceless_answers(result: Result, places: Places | None = None) -> list[Answer]:
    """For a healthy record, or a disturbance that was not located.

    The onset and size of a guess that fits poorly mean nothing, so these come from the sensors.
    """
    watched = counted(len({channel.node for channel in result.channels}), "sensor")
    clock = Clock.of(result)
    span = f"{clock.at(result.times[0])} to {clock.at(result.times[-1])}"
    day = _day(clock, result.times[0])
    if result.detected:
        alarm = "From the start" if result.detected_at is None else clock.at(result.detected_at)
        what, where = "A disturbance", f"The data from {watched} point to no place."
        if result.sources:
            guess = result.sources[0]
            what = event_name(guess) if guess.frequency_hz else what
            where = _poor_guess(guess, places or Places(None))
        return [
            Answer("What", what, "The measurements leave the healthy state."),
            Answer("Where", "Not known", where),
            Answer("When", alarm, f"{day}The record runs from {span}."),
            Answer("How large", *_largest_change(result)),
            Answer(
                "How sure", "Detected only", _CAUSES if result.sources else _false_alarms(result)
            ),
        ]
    caveat = "A disturbance too weak or too far away for these sensors would go unseen."
    return [
        Answer("What", "Nothing unusual", "The measurements follow the healthy state."),
        Answer("Where", capitalised(watched), f"On a network of {len(result.nodes):,} nodes."),
        Answer("When", span, day + _healthy_period(result)),
        Answer("How large", *_against_threshold(result)),
        Answer("How sure", "No alarm", caveat),
    ]


def _what(source: Source) -> tuple[str, str]:
    if source.event in _MEANINGS:
        return event_name(source), _MEANINGS[source.event]
    whose = "the plant's" if is_at_a_plant(source) else "the"
    acting = "an outside force" if source.kind == "force" else f"{whose} {source.kind}"
    if source.frequency_hz is None:
        short = "Outside force" if source.kind == "force" else f"Change in {source.kind}"
        return short, "It is not a steady oscillation, nor for certain any other known event."
    period = amount(1 / source.frequency_hz, "s")
    return event_name(source), f"A swing of {acting}, once every {period}."


def _where(source: Source, explained: bool, places: Places) -> tuple[str, str]:
    if not explained:
        return "Not known", _poor_guess(source, places)
    others = rivals(source)
    twins = [node for node in others if node in source.indistinguishable]
    separable = [node for node in others if node not in twins]
    details = ", ".join(places.details(source))
    sentences = [f"{capitalised(details)}."] if details else []
    if twins:
        sentences.append(f"These sensors can never tell it from {listing(twins)}.")
    if source.rival_edges:
        edges = listing(dict.fromkeys("–".join(edge) for edge in source.rival_edges))
        sentences.append(f"The data do not rule out {edges}.")
        separable = [node for node in separable if not any(node in e for e in source.rival_edges)]
    if separable:
        near = f"a place at or next to {places.noun} " if source.edge else ""
        sentences.append(f"The data do not rule out {near}{listing(separable)}.")
    if not others and not source.rival_edges:
        sentences.append("No other place is likely.")
    more = ""
    if others and not source.edge:
        more = f" or {others[0]}" if len(others) == 1 else f" or {len(others):,} others"
    return capitalised(places.short(source) + more), " ".join(sentences)


def _poor_guess(source: Source, places: Places) -> str:
    return f"The best guess, {places.of(source)}, fits the data poorly."


def _when(source: Source, result: Result) -> tuple[str, str]:
    clock = Clock.of(result)
    if source.onset is None:
        start = result.times[0]
        already = f"It was already there at {clock.at(start)}."
        return "From the start", f"{_day(clock, start)}{already} {course(source, result)}"
    word = "At" if source.event in _MEANINGS else "From"
    return f"{word} {clock.at(source.onset)}", _day(clock, source.onset) + course(source, result)


def _day(clock: Clock, time: float) -> str:
    if clock.started_at is None:
        return ""
    zone = ", in a time zone that the file does not name" if clock.lacks_zone else ""
    return f"On {clock.day(time)}{zone}. "


def _how_large(source: Source, result: Result) -> tuple[str, str]:
    size = size_of(source)
    if not size > 0:
        return "Not known", "The data do not give its size."
    meaning = "At its peak" if source.size is None else _SIZES.get(source.event, "The step")
    known = result.times[np.isfinite(source.waveform)]
    if source.size is None and len(known) and known[-1] < np.quantile(result.times, 0.9):
        meaning += f" up to {Clock.of(result).at(known[-1])}"
    unit = "" if source.unit else f", in {unit_name(source.unit)}"
    margin = size * _relative_margin(source)
    if margin > ROUGH * size:
        least = f"as little as {number(size - margin, 1)}"
        least = least if margin < BOTTOMLESS * size else "much less"
        is_loose = any(best.unexplained > LOOSE for best in source.candidates[:1])
        doubt = "The model fits loosely, so it" if is_loose else "It"
        doubt += f" may be {least}, or as much as {amount(size + margin, source.unit, 2)}."
        detail = f"{meaning}{unit}. {doubt} {_measured_swing(source, result)}"
        return f"Roughly {amount(size, source.unit, 2)}", detail.strip()
    spread = f", give or take {amount(margin, source.unit, 2)}" if margin > 0 else ""
    return amount(size, source.unit), f"{meaning}{spread}{unit}."


def _relative_margin(source: Source) -> float:
    """The band's half-width over the waveform, at its peak. A model's error scales with size."""
    sizes = np.nan_to_num(abs(source.waveform))
    if source.band is None or not sizes.any():
        return np.nan
    return float(source.band[sizes.argmax()] / sizes.max())


def _measured_swing(source: Source, result: Result) -> str:
    """A size that rests on no model, for where the fit's is rough."""
    if not source.frequency_hz:
        return ""
    size, channel = _largest(result, np.abs(phasors(result, source, result.residuals)))
    return f"Measured: ±{size} {channel}."


def _largest_change(result: Result) -> tuple[str, str]:
    size, channel = _largest(result, np.fmax.reduce(abs(result.residuals)))
    return size, f"The largest change measured: {channel}."


def _largest(result: Result, sizes: Floats) -> tuple[str, str]:
    """The greatest of the channels' sizes, and whose it is. Power comes first, if measured."""
    quantities = [channel.quantity for channel in result.channels]
    quantity = Quantity.ACTIVE_POWER if Quantity.ACTIVE_POWER in quantities else quantities[0]
    sizes = np.nan_to_num(sizes)
    column = max((at for at, one in enumerate(quantities) if one is quantity), key=sizes.item)
    units = Units.of(result, [column])
    size = amount(abs(units.changes(sizes[[column]]).item()), unit_name(units.name), 2)
    return size, f"in {units.quantity} at sensor {result.channels[column].place}"


def _how_sure(source: Source, explained: bool, places: Places) -> tuple[str, str]:
    if not explained:
        return "Only a guess", _CAUSES
    split = ""
    if source.splitting_sensor is not None and rivals(source):
        split = f" A sensor at {places.name(source.splitting_sensor)} would best settle it."
    if source.probability is None:
        short = "A tie" if rivals(source) else "Not rated"
        return short, f"This method gives no probability.{split}"
    word = next(word for least, word in CONFIDENCE if source.probability >= least)
    chance = f"The chance is {_chance(source.probability)} that it is"
    if source.indistinguishable:
        group = f"one of the {len(source.indistinguishable) + 1:,} {places.plural} that look alike"
        return f"{word}, as a group", f"{chance} {group}.{split}"
    noun = places.edge_noun(source) if source.edge else places.noun
    return word, f"{chance} this {noun}, if the model holds.{split}"


def _chance(probability: float) -> str:
    return percent(probability).replace(">", "over ").replace("<", "under ")


def _against_threshold(result: Result) -> tuple[str, str]:
    peak, threshold = np.fmax.reduce(result.detection.statistic), result.detection.threshold
    if not (np.isfinite(peak) and threshold > 0):
        return "Not known", "The detection statistic has no scale."
    return f"{number(peak / threshold, 2)} × threshold", "The detection statistic at its highest."


def _false_alarms(result: Result) -> str:
    rate = result.detection.false_alarm_rate
    if rate is None:
        return "The threshold has no stated false-alarm rate."
    return f"The threshold lets {number(100 * rate)}% of healthy records raise a false alarm."


def _healthy_period(result: Result) -> str:
    if result.healthy_until is None:
        return "No part of it was taken as healthy beforehand."
    return f"The part up to {Clock.of(result).at(result.healthy_until)} was taken as healthy."
