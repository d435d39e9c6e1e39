"""Everything that result/view.html shows. Numbers are worded here, so it needs no settings."""

import json
from dataclasses import dataclass, field
from secrets import token_hex
from typing import Any

from frontend.figures.text import amount, capitalised, channel_name, percent, seconds
from frontend.flags import without_flags
from frontend.oscillations import SurveyView, survey_view
from frontend.result.candidates import Choice, all_choices, choices, shown_sources
from frontend.result.layers import evidence_layer, states_layer
from frontend.result.plots import Plots
from frontend.result.source_map import source_map
from solver import Method, Network, Record, Result, Source
from solver.arrays import Floats
from solver.briefing.answers import Answer, source_answers, sourceless_answers
from solver.briefing.caveats import assumed_units, routine_notes, stale_model
from solver.briefing.clock import Clock
from solver.briefing.headline import Verdict, verdict
from solver.briefing.patterns import telling_columns
from solver.briefing.places import Places, rivals
from solver.briefing.rival_fits import with_runner_up
from solver.briefing.summary import summary_text
from solver.briefing.timeline import timeline
from solver.layout import layout
from solver.wording import listing

OFFLINE_FITS = 48  # pairs of a channel and a candidate that a page without a server carries
CLEARLY_LESS = 0.0005  # left over: the last digit shown


@dataclass(frozen=True)
class SourceView:
    name: str
    answers: list[Answer]
    candidates: list[dict[str, Any]]
    is_rated: bool  # whether its probabilities mean anything
    unlisted: int  # nodes that are not ruled out and have no row
    remark: str = ""  # on a table that seems to contradict the verdict


@dataclass(frozen=True)
class ResultView:
    id: str  # keeps two views on one page apart
    result: Result
    verdict: Verdict
    answers: list[Answer]  # for a result that locates no source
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
    summary: str = ""  # to copy
    recorded: str = ""  # the record's date, if it has one
    origin: str = ""  # the time on the plots' axis that has this date
    timeline: list[dict[str, str]] = field(default_factory=list)
    stale_model: str = ""
    doubts: list[str] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)  # the warnings that are no doubts
    levels: list[dict[str, Any]] = field(default_factory=list)  # of voltage, for the map's key
    survey: SurveyView | None = None

    @property
    def has_second_witness(self) -> bool:
        """With no energy flow, the survey says nothing of the place, and is folded away."""
        return bool(self.survey and any(one.has_flows for one in self.survey.oscillations))

    @property
    def shows_detector(self) -> bool:
        """The statistic matters to the paper's methods, and where there is no source to show."""
        return self.result.method is not Method.FIT or not self.sources


def result_view(
    result: Result,
    network: Network,
    positions: Floats | None = None,
    truth: Record | None = None,
    detail_url: str = "",
) -> ResultView:
    """`detail_url` answers with `result_detail`; without it the page carries more channels."""
    if not detail_url:
        result = with_runner_up(result, network)
    places, plots = Places(network), Plots(result, truth, network=network)
    columns = telling_columns(result)
    if not detail_url:
        columns = columns[: max(1, OFFLINE_FITS // (len(all_choices(result)) + 1))]
    positions = layout(network) if positions is None else positions
    data = _map_data(result, network, positions)
    data["plots"] = plots.data(columns[:1] if detail_url else columns)
    data["span"] = [float(result.times[0]), float(result.times[-1])]
    data["quantities"] = {column: str(result.channels[column].quantity) for column in columns}
    sources = shown_sources(result)
    return ResultView(
        id=f"result-{token_hex(4)}",
        result=result,
        verdict=verdict(result, network),
        answers=[] if sources and result.explained else sourceless_answers(result, places),
        sources=[_source_view(result, rank, places) for rank in range(len(sources))],
        unlisted_sources=len(result.sources) - len(sources),
        channels=[(str(column), channel_name(result.channels[column])) for column in columns],
        quantities=[str(quantity) for quantity in plots.ranked_columns],
        assumptions=[
            (capitalised(one.name), amount(one.value, one.unit, 4), one.reason)
            for one in result.assumptions
        ]
        + [("Unit", units, "The headers name none.") for units in assumed_units(result)],
        warnings=list(map(without_flags, result.warnings)),
        places=places,
        marked=data["map"]["marked"],
        detail_url=detail_url,
        data=json.dumps(data, separators=(",", ":"), allow_nan=False).replace("<", "\\u003c"),
        summary=without_flags(summary_text(result, network)),
        recorded=Clock.of(result).in_full(result.times[0]) if result.started_at else "",
        origin=seconds(result.times[0]),
        timeline=_timeline(result, places),
        stale_model=stale_model(result),
        doubts=list(map(without_flags, result.doubts)),
        notes=list(map(without_flags, routine_notes(result))),
        levels=data["map"]["levels"],
        survey=survey_view(result.oscillations, network, positions)
        if result.oscillations
        else None,
    )


def _timeline(result: Result, places: Places) -> list[dict[str, str]]:
    """Of a single source, the answers say as much."""
    if not result.explained or len(result.sources) < 2:
        return []
    return [
        vars(entry) | {"left": f"{entry.span[0]:.2%}", "right": f"{1 - entry.span[1]:.2%}"}
        for entry in timeline(result, places)
    ]


def _map_data(result: Result, network: Network, positions: Floats) -> dict[str, Any]:
    return {
        "map": source_map(result, network, positions),
        "evidence": [evidence_layer(one, result, network) for one in shown_sources(result)],
        "states": result.states and states_layer(result.states, result, network),
    }


def _source_view(result: Result, rank: int, places: Places) -> SourceView:
    source, offered = result.sources[rank], choices(result, rank)
    return SourceView(
        name=places.of(source),
        answers=source_answers(source, result, places),
        candidates=[_row(choice, source, result, places) for choice in offered],
        is_rated=result.explained and source.probability is not None,
        unlisted=len(
            set(rivals(source)) - {node for one in offered for node in one.edge or [one.node]}
        ),
        remark=_remark(source, offered, places) if result.explained else "",
    )


def _remark(source: Source, offered: list[Choice], places: Places) -> str:
    best, *others = offered
    if best.is_of_an_end:
        return f"For {places.short(source)}, “Left over” is that of {places.noun} {source.node}."
    closer = [
        choice.name
        for choice in others
        if choice.unexplained is not None
        and choice.unexplained < (best.unexplained or 0) - CLEARLY_LESS
    ]
    if not closer or best.probability is None:
        return ""
    return (
        f"Less is left over at {listing(closer)}, but that counts all sensors alike. The chance "
        f"also weighs their noise, and how plausible a source is at each {places.noun}."
    )


def _left_over(share: float | None, is_rival: bool) -> str:
    if share is None:
        return "–"
    if share >= 1:  # where a rival's figure is capped
        return "far more" if is_rival else "100%"
    return "<0.1%" if share < 0.001 else f"{share:.1%}"


def _row(choice: Choice, source: Source, result: Result, places: Places) -> dict[str, Any]:
    notes = [" to ".join(filter(None, map(places.label, choice.edge or [choice.node])))]
    name = choice.name
    if choice.is_best and source.distance is not None and source.circuit:
        name, notes = capitalised(places.short(source)), [choice.name, *notes]
    if choice.node in source.indistinguishable:
        notes.append(f"looks like {source.node}")
    return {
        "key": choice.key,
        "node": choice.node,
        "name": name,
        "note": " · ".join(filter(None, notes)).replace(" kV", "\N{NO-BREAK SPACE}kV"),
        "probability": "–" if choice.probability is None else percent(choice.probability),
        "bar": f"{choice.probability or 0:.0%}",
        "unexplained": _left_over(choice.unexplained, not choice.is_best),
        "lacks_fit": choice.fitted is None and result.fitted is not None,
    }
