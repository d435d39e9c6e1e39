"""What one cell holds: a number in some country's spelling, a date, text, or nothing."""

import math
import re
from collections.abc import Iterable

MISSING = frozenset(
    {
        "",
        "nan",
        "-nan",
        "+nan",
        "nan(ind)",
        "-nan(ind)",
        "na",
        "n/a",
        "n.a.",
        "<na>",
        "null",
        "none",
    }
    | {"nat", "-", "--", "---", "–", "—", "?", ".", "\\n", "missing", "bad", "no data"}
    | {"inf", "-inf", "+inf", "infinity", "-infinity", "1.#qnan", "1.#ind", "-1.#ind"}
    | {"#n/a", "#nv", "#value!", "#div/0!", "#num!", "#ref!"}
)

FLAGS = {"false": "0", "true": "1"}

_GROUP_MARKS = " '’\u00a0\u202f\u2009"
_NUMBER = {
    decimal: re.compile(
        rf"[-+−]?(?:(?:[1-9]\d{{0,2}}(?:[{group}{_GROUP_MARKS}]\d{{3}})+|\d+)(?:[{decimal}]\d*)?"
        rf"|[{decimal}]\d+)(?:[eEdD][-+−]?\d+)?",
        re.ASCII,
    )
    for decimal, group in (".,", ",.")
}
_TO_PLAIN = {
    decimal: str.maketrans(f"{decimal}−dD", ".-ee", group + _GROUP_MARKS)
    for decimal, group in (".,", ",.")
}
_STAMP = re.compile(
    r"\d{1,4}[-/.]\d{1,2}[-/.]\d{2,4}\.?$|\d{4}[-/.]\d\d?[-/.]\d$|\d{8}T\d{6}"
    r"|(?:[a-z]{3,9},? ){0,2}(?:\d[\w ,./-]{0,24})?\d:\d\d(?::\d\d?)?(?:[.,:]\d+)?"
    r"[\sa-z.]{0,12}(?:[-+]\d\d?:?\d{0,2})?[\sa-z_/\[\]]{0,32}$"
    r"|\d{1,2}[- ][a-z]{3,9}[- ]\d{2,4}$|[a-z]{3,9} \d\d?,? \d{4}$",
    re.IGNORECASE,
)


def is_missing(cell: str) -> bool:
    return cell.lower() in MISSING


def is_number(cell: str) -> bool:
    return any(pattern.fullmatch(cell) for pattern in _NUMBER.values())


def is_stamp(cell: str) -> bool:
    """Whether the cell looks like a date, a time of day, or both."""
    return _STAMP.match(cell) is not None


def is_value(cell: str) -> bool:
    return is_number(cell) or is_stamp(cell)


def plain_number(cell: str, decimal: str) -> str:
    """The number as Python spells it. Raises ValueError for anything else."""
    if _NUMBER[decimal].fullmatch(cell):
        return cell.translate(_TO_PLAIN[decimal])
    if is_missing(cell):
        return "nan"
    raise ValueError(cell)


def to_number(cell: str, decimal: str) -> float:
    try:
        number = float(cell if decimal == "." else plain_number(cell, decimal))
    except ValueError:
        number = float(plain_number(cell, decimal))
    return number if math.isfinite(number) else math.nan


def decimal_marks(cells: Iterable[str]) -> tuple[str, str | None]:
    """The mark that most cells prove, or else "" and a cell such as `1,234` that fits both."""
    votes = dict.fromkeys(_NUMBER, 0)
    doubtful = None
    for cell in cells:
        fitting = [mark for mark, pattern in _NUMBER.items() if pattern.fullmatch(cell)]
        if len(fitting) == 1:
            votes[fitting[0]] += 1
        elif fitting and "," in cell:
            doubtful = doubtful or cell
    return max(votes, key=votes.__getitem__) if any(votes.values()) else "", doubtful


def unescape(name: str) -> str:
    """A name without the quotes or the apostrophe that protect it from a spreadsheet."""
    if len(name) > 1 and name[0] == name[-1] == "'":
        return name[1:-1].strip()
    return re.sub(r"""^'(?=[-+=@])|^="(.*)"$""", r"\1", name)
