"""Everything that the templates in oscillations/ show. They need no settings and no tags."""

import json
from dataclasses import dataclass

from frontend.figures.series import Figure
from frontend.flags import without_flags
from frontend.oscillations.flow_map import flow_map
from frontend.oscillations.shape import shape_figure, shape_quantity
from frontend.oscillations.spectrogram import spectrogram_figure
from solver import Network, Oscillation, Survey
from solver.arrays import Floats
from solver.briefing.answers import Answer
from solver.briefing.clock import Clock
from solver.briefing.headline import Verdict
from solver.briefing.numbers import amount, capitalised, number
from solver.briefing.summary import answer_lines, paragraphs
from solver.briefing.units import swing_unit
from solver.layout import layout
from solver.oscillations import wording
from solver.oscillations.findings import ENERGY_FLOW_UNIT

MOST_BARS = 8
_STANCES = {True: "ok", False: "warning", None: "info"}


@dataclass(frozen=True)
class Bar:
    name: str
    note: str
    value: str
    width: str
    is_inwards: bool = False


@dataclass(frozen=True)
class OscillationView:
    title: str
    answers: list[Answer]
    witnesses: list[tuple[str, str]]  # a notice's tone, and its text
    has_flows: bool
    bars: list[Bar]
    unit: str  # of the bars
    unlisted: int
    map: str  # each figure is JSON that is safe inside a <script> element
    shape: str


@dataclass(frozen=True)
class SurveyView:
    verdict: Verdict
    recorded: str  # the record's date, if it has one
    oscillations: list[OscillationView]
    quantity: str
    shape_quantity: str
    spectrogram: str
    modes: list[tuple[tuple[str, ...], bool]]  # a row's cells, and whether it is poorly damped
    modes_note: str
    mode_shape: str  # of the dominant mode
    has_model: bool
    warnings: list[str]

    @property
    def summary(self) -> str:
        """To copy."""
        dated = [f"The record starts at {self.recorded}."] if self.recorded else []
        told = ([one.title, *answer_lines(one.answers)] for one in self.oscillations)
        return paragraphs([[self.verdict.sentence, *dated], *told])


def survey_verdict(survey: Survey) -> Verdict:
    if not survey.oscillations:
        is_poor = any(mode.is_poorly_damped for mode in survey.modes)
        tone, name = ("warning", "Poor damping") if is_poor else ("ok", "No oscillation")
    elif (origin := survey.oscillations[0].origin).node or origin.beyond:
        tone, name = "alarm", "Energy traced" if origin.is_clear else "Narrowed down"
    else:
        tone, name = "warning", "Not located"
    return Verdict(tone, name, wording.headline(survey))


def survey_view(
    survey: Survey, network: Network | None = None, positions: Floats | None = None
) -> SurveyView:
    if network and positions is None and any(one.flows for one in survey.oscillations):
        positions = layout(network)
    clock = Clock(survey.started_at, float(survey.spectrogram.times[0]))
    columns = 4 if survey.has_model else 3
    return SurveyView(
        verdict=survey_verdict(survey),
        recorded=clock.in_full(clock.origin) if survey.started_at else "",
        oscillations=[
            _oscillation_view(one, survey, clock, network, positions) for one in survey.oscillations
        ],
        quantity=str(survey.quantity),
        shape_quantity=str(shape_quantity(survey)),
        spectrogram=_script(spectrogram_figure(survey)),
        modes=[(wording.mode_cells(one)[:columns], one.is_poorly_damped) for one in survey.modes],
        modes_note=survey.modes_note,
        mode_shape=_script(shape_figure(survey, survey.modes[0].shape) if survey.modes else None),
        has_model=survey.has_model,
        warnings=list(map(without_flags, survey.warnings)),
    )


def _script(figure: Figure | None) -> str:
    if figure is None:
        return ""
    return json.dumps(figure, separators=(",", ":"), allow_nan=False).replace("<", "\\u003c")


def _oscillation_view(
    one: Oscillation,
    survey: Survey,
    clock: Clock,
    network: Network | None,
    positions: Floats | None,
) -> OscillationView:
    bars = _flow_bars(one) if one.flows else _swing_bars(one, survey)
    arrows = flow_map(one, network, positions) if network and positions is not None else None
    return OscillationView(
        title=f"Oscillation at {amount(one.frequency_hz, 'Hz')}",
        answers=_answers(one, survey, clock),
        witnesses=[
            (_STANCES[agreement.agrees], agreement.reason)
            for agreement in survey.agreements
            if agreement.frequency_hz == one.frequency_hz
        ],
        has_flows=bool(one.flows),
        bars=bars[:MOST_BARS],
        unit=ENERGY_FLOW_UNIT if one.flows else swing_unit(survey).name,
        unlisted=len(bars[MOST_BARS:]),
        map=_script(arrows),
        shape=_script(shape_figure(survey, one.shape)),
    )


def _answers(one: Oscillation, survey: Survey, clock: Clock) -> list[Answer]:
    origin = one.origin
    place = origin.node or (origin.beyond and f"Beyond {origin.beyond}") or "Not known"
    start = "From the first sample" if one.start is None else f"From {clock.at(one.start)}"
    end = "was still going on when the record ended"
    if one.end is not None:
        end = f"stopped at {clock.at(one.end)}"
    largest, unit = survey.channels[one.largest].place, swing_unit(survey)
    kind = one.nature_reason, wording.harmonics(one), wording.resonance(one.resonance)
    return [
        Answer("Energy from", place, wording.source_reason(one)),
        Answer("When", start, f"{capitalised(one.trend)}. It {end}."),
        Answer(
            "Swing", amount(one.swing / unit.scale, unit.name), f"From peak to peak, at {largest}."
        ),
        Answer("Kind", capitalised(one.nature), " ".join(filter(None, kind))),
    ]


def _flow_bars(one: Oscillation) -> list[Bar]:
    strongest = abs(one.flows[0].flow) or 1
    return [
        Bar(
            name=line.name,
            note=f"{'out of' if line.flow > 0 else 'into'} {line.node}"
            if line.is_significant
            else "within the noise",
            value=number(abs(line.flow), 2),
            width=f"{abs(line.flow) / strongest:.1%}",
            is_inwards=line.flow < 0,
        )
        for line in one.flows
    ]


def _swing_bars(one: Oscillation, survey: Survey) -> list[Bar]:
    scale = swing_unit(survey).scale
    return [
        Bar(survey.channels[at].place, "", number(swing / scale), f"{swing / (one.swing or 1):.1%}")
        for at in survey.ranked(one)
        for swing in [float(one.swings[at])]
    ]
