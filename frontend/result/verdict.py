"""A result in one sentence."""

from dataclasses import dataclass

from frontend.figures.text import amount, capitalised, seconds
from frontend.result.places import Places, rivals
from solver import Network, Result, Source

MOST_NAMED = 3
MOST_FOR_NARROW = 10


@dataclass(frozen=True)
class Verdict:
    tone: str  # the class of a badge
    label: str
    sentence: str


def verdict(result: Result, network: Network | None = None) -> Verdict:
    """With the network, nodes get their second names and a grid's are called buses."""
    places = Places(network)
    if not result.detected:
        return Verdict("ok", "No disturbance", "No disturbance was found in this record.")
    if not result.sources:
        return Verdict("warning", "Not located", f"{_alarm(result)}, but it could not be located.")
    if not result.explained:
        doubt = f"no {places.noun} explains it, so its place is not known"
        return Verdict("warning", "Unexplained", f"{_alarm(result)}, but {doubt}.")
    if len(result.sources) > 1:
        return Verdict("alarm", f"{len(result.sources)} sources", _several(result, places))
    (source,) = result.sources
    start = "" if source.onset is None else f", starting at {seconds(source.onset)}"
    if len(rivals(source)) > MOST_FOR_NARROW and (source.probability or 0) < 0.5:
        best = f"{places.name(source.node)} leads {len(rivals(source)) + 1:,} candidates"
        sentence = f"There is {_event(source)}{start}, but its place is uncertain: {best}."
        return Verdict("warning", "Place uncertain", sentence)
    sentence = f"{capitalised(_event(source))} comes from {_place(source, places)}{start}."
    return Verdict("alarm", "Narrowed down" if rivals(source) else "Source located", sentence)


def _alarm(result: Result) -> str:
    if result.detected_at is None:
        return "The record is disturbed from its start"
    return f"A disturbance was detected at {seconds(result.detected_at)}"


def _several(result: Result, places: Places) -> str:
    named = [f"{_event(source)} from {_place(source, places)}" for source in result.sources]
    if len(named) > MOST_NAMED:
        return f"There are {len(named)} sources; the clearest is {named[0]}."
    return f"There are {len(named)} sources: {', '.join(named[:-1])}, and {named[-1]}."


def _event(source: Source) -> str:
    if source.frequency_hz is None:
        return "a disturbance"
    return f"an oscillation at {amount(source.frequency_hz, 'Hz')}"


def _place(source: Source, places: Places) -> str:
    others = rivals(source)
    if not others:
        return places.name(source.node)
    if len(others) < MOST_NAMED:
        return f"{places.noun} {' or '.join([source.node, *others])}"
    return f"{places.name(source.node)} or one of {len(others):,} others"
