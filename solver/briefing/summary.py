"""The summary to phone with, as plain text."""

from collections.abc import Iterable

from solver.briefing.answers import Answer, source_answers, sourceless_answers
from solver.briefing.caveats import stale_model
from solver.briefing.headline import verdict
from solver.briefing.places import Places
from solver.briefing.timeline import timeline
from solver.network import Network
from solver.result import Result


def summary_text(result: Result, network: Network | None = None) -> str:
    places = Places(network)
    parts = [[verdict(result, network).sentence]]
    if result.explained and len(result.sources) > 1:
        entries = timeline(result, places)
        parts.append(["Timeline", *(f"- {entry.start}: {entry.what}" for entry in entries)])
    located = result.sources if result.explained else ()
    for number, source in enumerate(located, start=1):
        title = [f"Source {number}"] if len(located) > 1 else []
        parts.append(title + answer_lines(source_answers(source, result, places)))
    if not located:
        parts.append(answer_lines(sourceless_answers(result, places)))
    if said := second_witness(result):
        parts.append(said)
    if stale := stale_model(result):
        parts.append([stale])
    if result.doubts:
        parts.append(["Doubts", *(f"- {doubt}" for doubt in result.doubts)])
    return paragraphs(parts)


def second_witness(result: Result) -> list[str]:
    """What the energy flow says of each source. A disagreement is among the doubts already."""
    agreements = result.oscillations.agreements if result.oscillations else ()
    return [one.reason for one in agreements if one.reason not in result.doubts]


def paragraphs(parts: Iterable[list[str]]) -> str:
    return plain("\n\n".join("\n".join(lines) for lines in parts)) + "\n"


def source_word(result: Result) -> str:
    return "Source" if result.explained else "Best guess"


def plain(text: str) -> str:
    """Without the typography that a pager or an old console would garble."""
    return text.replace("±", "+/-").translate(str.maketrans("\N{NO-BREAK SPACE}–−×", " --x"))


def answer_lines(answers: Iterable[Answer]) -> list[str]:
    return [f"{answer.question}: {answer.short}. {answer.detail}" for answer in answers]
