"""The questions that a column can raise."""

from difflib import get_close_matches

from solver.formats.records.recording import Column, Question
from solver.formats.records.units import UNITS
from solver.network import Network
from solver.wording import listing


def node_question(column: Column, name: str, nodes: tuple[str, ...], network: Network) -> Question:
    similar = nodes or get_close_matches(name[:80], network.nodes, n=3) or network.nodes[:3]
    problem = "fits several nodes" if nodes else f"names an unknown node: there is no {name!r}"
    return Question(
        text=f"The column {column.name!r} {problem} in the network.",
        remedy=f"Give its node, such as {listing(similar).replace(' and ', ' or ')} "
        f"(--channel '{column.name}=NODE'), or leave it out (--ignore, --skip-unknown).",
        option="channels",
        choices=tuple(similar),
        file=column.file,
        line=column.line,
    )


def unit_question(column: Column, quantity: str) -> Question:
    choices = tuple(UNITS[quantity])
    either = "degrees or radians" if quantity == "angle" else f"any of {listing(choices, 9)}"
    return Question(
        text=f"The {quantity} in {column.name!r} has no unit, and may be in {either}.",
        remedy=f"Name it in the header, as [{choices[-1]}], or for all (--unit {choices[-1]}).",
        option="unit",
        choices=choices,
        file=column.file,
        line=column.line,
    )


def twin_question(column: Column) -> Question:
    return Question(
        text=f"Two columns are headed {column.header!r}.",
        remedy=f"Give the second its node (--channel '{column.name}=NODE'), "
        "or leave it out (--ignore).",
        option="channels",
        file=column.file,
        line=column.line,
    )
