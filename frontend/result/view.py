"""Everything that result/view.html shows. Numbers are worded here, so it needs no settings."""

import json
from dataclasses import dataclass
from itertools import chain, zip_longest
from secrets import token_hex
from typing import Any

from frontend.figures.text import amount, capitalised, channel_name, percent
from frontend.flags import without_flags
from frontend.result.answers import Answer, source_answers, sourceless_answers
from frontend.result.candidates import Choice, all_choices, choices, shown_sources
from frontend.result.layers import evidence_layer, states_layer
from frontend.result.places import Places, rivals
from frontend.result.plots import Plots
from frontend.result.verdict import Verdict, verdict
from frontend.topology import network_map
from solver import Network, Record, Result, Source
from solver.arrays import Floats
from solver.layout import layout

OFFLINE_FITS = 48  # pairs of a channel and a candidate that a page without a server carries


@dataclass(frozen=True)
class SourceView:
    name: str
    answers: list[Answer]
    candidates: list[dict[str, Any]]
    is_rated: bool  # whether its probabilities mean anything
    unlisted: int  # nodes that are not ruled out and have no row


@dataclass(frozen=True)
class ResultView:
    id: str  # keeps two views on one page apart
    result: Result
    verdict: Verdict
    answers: list[Answer]  # for a result without sources
    sources: list[SourceView]
    unlisted_sources: int
    channels: list[tuple[str, str]]
    quantities: list[str]
    assumptions: list[tuple[str, str, str]]
    warnings: list[str]
    places: Places
    marked: dict[str, int]
    detail_url: str
    data: str  # JSON that is safe inside a <script> element


def result_view(
    result: Result,
    network: Network,
    positions: Floats | None = None,
    truth: Record | None = None,
    detail_url: str = "",
) -> ResultView:
    """`detail_url` answers with `result_detail`; without it the page carries more channels."""
    places, plots = Places(network), Plots(result, truth)
    columns = _interleaved(list(plots.ranked_columns.values()))
    if not detail_url:
        columns = columns[: max(1, OFFLINE_FITS // (len(all_choices(result)) + 1))]
    data = _map_data(result, network, layout(network) if positions is None else positions)
    data["plots"] = plots.data(columns[:1] if detail_url else columns)
    data["span"] = [float(result.times[0]), float(result.times[-1])]
    sources = shown_sources(result)
    return ResultView(
        id=f"result-{token_hex(4)}",
        result=result,
        verdict=verdict(result, network),
        answers=[] if sources else sourceless_answers(result),
        sources=[_source_view(result, rank, places) for rank in range(len(sources))],
        unlisted_sources=len(result.sources) - len(sources),
        channels=[(str(column), channel_name(result.channels[column])) for column in columns],
        quantities=[str(quantity) for quantity in plots.ranked_columns],
        assumptions=[
            (capitalised(one.name), amount(one.value, one.unit, 4), one.reason)
            for one in result.assumptions
        ],
        warnings=list(map(without_flags, result.warnings)),
        places=places,
        marked=data["map"]["marked"],
        detail_url=detail_url,
        data=json.dumps(data, separators=(",", ":"), allow_nan=False).replace("<", "\\u003c"),
    )


def _interleaved(rankings: list[list[int]]) -> list[int]:
    """The first of each ranking, then the second of each, since their units do not compare."""
    return [column for column in chain(*zip_longest(*rankings)) if column is not None]


def _map_data(result: Result, network: Network, positions: Floats) -> dict[str, Any]:
    sensors = list(dict.fromkeys(channel.node for channel in result.channels))
    found = [source.node for source in result.sources]
    return {
        "map": network_map(network, positions, sensors=sensors, sources=found),
        "evidence": [evidence_layer(one, result, network) for one in shown_sources(result)],
        "states": result.states and states_layer(result.states, result, network),
    }


def _source_view(result: Result, rank: int, places: Places) -> SourceView:
    source, offered = result.sources[rank], choices(result, rank)
    return SourceView(
        name=places.name(source.node),
        answers=source_answers(source, result, places),
        candidates=[_row(choice, source, result, places) for choice in offered],
        is_rated=result.explained and source.probability is not None,
        unlisted=len(set(rivals(source)) - {choice.node for choice in offered}),
    )


def _row(choice: Choice, source: Source, result: Result, places: Places) -> dict[str, Any]:
    notes = [places.label(choice.node)]
    if choice.node in source.indistinguishable:
        notes.append(f"looks like {source.node}")
    return {
        "key": choice.key,
        "node": choice.node,
        "note": " · ".join(filter(None, notes)),
        "probability": "–" if choice.probability is None else percent(choice.probability),
        "bar": f"{choice.probability or 0:.0%}",
        "unexplained": "–" if choice.unexplained is None else f"{choice.unexplained:.1%}",
        "lacks_fit": choice.fitted is None and result.fitted is not None,
    }
