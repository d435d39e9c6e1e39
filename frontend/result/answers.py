"""What, where, when, how large and how sure: a few words each, then a sentence or two."""

from dataclasses import dataclass

import numpy as np

from frontend.figures.text import amount, capitalised, number, percent, seconds, unit_name
from frontend.result.places import Places, rivals
from solver import Result, Source
from solver.wording import counted, listing

CONFIDENCE = ((0.95, "Very likely"), (0.75, "Likely"), (0.0, "Uncertain"))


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


def sourceless_answers(result: Result) -> list[Answer]:
    """For a healthy record, or a disturbance that was not located."""
    watched = counted(len({channel.node for channel in result.channels}), "sensor")
    span = f"{seconds(result.times[0])} to {seconds(result.times[-1])}"
    if result.detected:
        alarm = "From the start" if result.detected_at is None else seconds(result.detected_at)
        return [
            Answer("What", "A disturbance", "The measurements leave the healthy state."),
            Answer("Where", "Not known", f"The data from {watched} point to no place."),
            Answer("When", alarm, f"The record runs from {span}."),
            Answer("How large", *_against_threshold(result)),
            Answer("How sure", "Detected only", _false_alarms(result)),
        ]
    caveat = "A disturbance too weak or too far away for these sensors would go unseen."
    return [
        Answer("What", "Nothing unusual", "The measurements follow the healthy state."),
        Answer("Where", capitalised(watched), f"On a network of {len(result.nodes):,} nodes."),
        Answer("When", span, _healthy_period(result)),
        Answer("How large", *_against_threshold(result)),
        Answer("How sure", "No alarm", caveat),
    ]


def _what(source: Source) -> tuple[str, str]:
    acting = "an outside force" if source.kind == "force" else f"the {source.kind}"
    if source.frequency_hz is None:
        short = "Outside force" if source.kind == "force" else f"Change in {source.kind}"
        return short, "It is not a sustained oscillation."
    period = amount(1 / source.frequency_hz, "s")
    detail = f"A sustained swing of {acting}, once every {period}."
    return f"{amount(source.frequency_hz, 'Hz')} oscillation", detail


def _where(source: Source, explained: bool, places: Places) -> tuple[str, str]:
    if not explained:
        return "Not known", f"The best guess, {places.name(source.node)}, fits the data poorly."
    others = rivals(source)
    separable = [node for node in others if node not in source.indistinguishable]
    label = places.label(source.node)
    sentences = [f"{label}."] if label else []
    if source.indistinguishable:
        twins = listing(source.indistinguishable)
        sentences.append(f"These sensors can never tell it from {twins}.")
    if separable:
        sentences.append(f"The data do not rule out {listing(separable)}.")
    if not others:
        sentences.append(f"No other {places.noun} fits the data as well.")
    more = f" or {others[0]}" if len(others) == 1 else f" or {len(others):,} others"
    return capitalised(f"{places.noun} {source.node}{more * bool(others)}"), " ".join(sentences)


def _when(source: Source, result: Result) -> tuple[str, str]:
    if source.onset is None:
        return "From the start", "It was already there at the first sample."
    if result.detected_at is None:
        return f"From {seconds(source.onset)}", "The record was disturbed from its start."
    alarm = "first alarm" if len(result.sources) > 1 else "alarm"
    return f"From {seconds(source.onset)}", f"The {alarm} came at {seconds(result.detected_at)}."


def _how_large(source: Source, result: Result) -> tuple[str, str]:
    size = amount(source.amplitude, source.unit)
    unit = "" if source.unit else f", in {unit_name(source.unit)}"
    margin = np.nan
    if source.band is not None:
        margin = source.band[np.nan_to_num(abs(source.waveform)).argmax()]
    spread = f", give or take {amount(margin, source.unit, 2)}" if margin > 0 else ""
    known = result.times[np.isfinite(source.waveform)]
    ends_early = len(known) and known[-1] < np.quantile(result.times, 0.9)
    until = f" up to {seconds(known[-1])}" if ends_early else ""
    return size, f"At its peak{until}{spread}{unit}."


def _how_sure(source: Source, explained: bool, places: Places) -> tuple[str, str]:
    if not explained:
        causes = "Check the network model, and the nodes and units of the channels."
        return "Only a guess", f"{causes} There may also be more sources than the sensors can part."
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
    return word, f"{chance} this {places.noun}, if the model holds.{split}"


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
    return f"The part up to {seconds(result.healthy_until)} was taken as healthy."
