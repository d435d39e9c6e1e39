"""One written date and time, taken apart."""

import re
from dataclasses import dataclass
from datetime import date

_MONTHS = ["jan", "feb", "mar", "apr", "may", "jun", "jul", "aug", "sep", "oct", "nov", "dec"]
_ZONE_HOURS = {
    "Z": 0, "UTC": 0, "GMT": 0, "WET": 0, "WEST": 1, "BST": 1, "CET": 1, "CEST": 2, "MEZ": 1,
    "MESZ": 2, "EET": 2, "EEST": 3, "JST": 9, "AEST": 10, "AEDT": 11, "EST": -5, "EDT": -4,
    "CST": -6, "CDT": -5, "MST": -7, "MDT": -6, "PST": -8, "PDT": -7,
}  # fmt: skip
_STAMP = re.compile(
    r"(?P<date>.*?)[T\s_,]*(?:(?<!\d)(?P<hour>\d\d?):(?P<minute>\d\d)\s*(?P<half>[AP]\.?M\.?)?"
    r"\s*(?P<zone>[A-Z]{1,4})?\s*(?:(?P<sign>[-+])(?P<hours>\d\d?):?(?P<minutes>\d\d)?)?"
    r"(?:\[[\w/]+\]| [A-Z]{3,4})?)?",
    re.ASCII,
)


@dataclass(frozen=True)
class Minute:
    """A stamp without its seconds: thousands of rows share one."""

    date: str
    of_day: int
    utc_offset: int | None  # minutes


def parse_minute(text: str) -> Minute:
    """Raises ValueError if `text` is no date or time."""
    match = _STAMP.fullmatch(" ".join(text[:80].upper().split()))
    if match is None:
        raise ValueError(text)
    hour, minute = int(match["hour"] or 0), int(match["minute"] or 0)
    if minute > 59 or hour > (12 if match["half"] else 24):
        raise ValueError(text)
    if match["half"]:
        hour = hour % 12 + 12 * match["half"].startswith("P")
    return Minute(match["date"], 60 * hour + minute, _utc_offset(match))


def _utc_offset(match: re.Match[str]) -> int | None:
    if match["sign"]:
        return int(f"{match['sign']}1") * (60 * int(match["hours"]) + int(match["minutes"] or 0))
    if match["zone"] and match["zone"] not in _ZONE_HOURS:
        raise ValueError(match["zone"])
    return 60 * _ZONE_HOURS[match["zone"]] if match["zone"] else None


def parse_date(text: str, day_first: bool) -> date:
    """`day_first` counts only where the year comes last and the month is a number."""
    numbers = re.findall(r"[0-9]+", text)
    named = [
        _MONTHS.index(w[:3]) + 1 for w in re.findall("[a-z]+", text.lower()) if w[:3] in _MONTHS
    ]
    if len(numbers) == 1 and len(numbers[0]) == 8:
        year, month, day = numbers[0][:4], numbers[0][4:6], numbers[0][6:]
    elif named:
        day, year = numbers if len(numbers[0] if numbers else "") < 3 else reversed(numbers)
        month = str(named[0])
    elif numbers and len(numbers[0]) == 4:
        year, month, day = numbers
    elif day_first:
        day, month, year = numbers
    else:
        month, day, year = numbers
    full_year = int(year) + (len(year) <= 2) * (2000 if int(year) < 70 else 1900)
    if not 1899 <= full_year <= 2150 or len(month) > 2 or len(day) > 2:
        raise ValueError(text)
    return date(full_year, int(month), int(day))
