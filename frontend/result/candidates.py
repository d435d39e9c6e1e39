"""The places that a reader can choose between, for each source."""

from dataclasses import dataclass, replace

from solver import Result, Source
from solver.arrays import Floats
from solver.briefing.patterns import is_rival

MOST_SOURCES = 6
MOST_CANDIDATES = 8
CANDIDATES_IN_ALL = 18  # each brings three series to the page


@dataclass(frozen=True, eq=False)
class Choice:
    key: str  # on the page, the `meta` of the traces that belong to it
    node: str
    is_best: bool
    waveform: Floats
    fitted: Floats | None
    probability: float | None = None
    unexplained: float | None = None
    edge: tuple[str, str] | None = None
    jump: Floats | None = None
    is_of_an_end: bool = False  # `unexplained` is, where an edge has no figure of its own

    @property
    def name(self) -> str:
        return "–".join(self.edge or [self.node])

    @property
    def where(self) -> str:
        return f"{'on' if self.edge else 'at'} {self.name}"


def shown_sources(result: Result) -> tuple[Source, ...]:
    return result.sources[:MOST_SOURCES]


def choices(result: Result, rank: int) -> list[Choice]:
    """The node found for the source of this rank, then its best rivals."""
    source = result.sources[rank]
    room = min(MOST_CANDIDATES, CANDIDATES_IN_ALL // len(shown_sources(result)))
    best = Choice(
        f"{rank}-0", source.node, True, source.waveform, result.fitted, source.probability
    )
    for one in source.candidates:
        if set(one.edge or [one.node]) == set(source.edge or [source.node]):
            best = replace(
                best, probability=one.probability, unexplained=one.unexplained, jump=one.jump
            )
            break
    else:
        if end := next((one for one in source.candidates if one.node == source.node), None):
            best = replace(best, unexplained=end.unexplained, is_of_an_end=True)
    others = [one for one in source.candidates if is_rival(one, source)][: room - 1]
    return [replace(best, edge=source.edge)] + [
        Choice(
            f"{rank}-{place}",
            one.node,
            False,
            one.waveform,
            one.fitted,
            one.probability,
            one.unexplained,
            one.edge,
            one.jump,
        )
        for place, one in enumerate(others, start=1)
    ]


def all_choices(result: Result) -> list[Choice]:
    return [one for rank in range(len(shown_sources(result))) for one in choices(result, rank)]
