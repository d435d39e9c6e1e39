"""What a header such as `Bus 14 angle [deg]` says: node, quantity and unit."""

import re
import unicodedata
from collections.abc import Sequence
from dataclasses import dataclass
from functools import lru_cache

from solver.formats.records.units import UNITS, quantity_measured_in, unit_named

# Where a header has words of several quantities, the earliest here wins.
_QUANTITY_WORDS = {
    "other": "status stat quality flag flags qc rocof dfdt dfreq rotor speed spd temperature temp "
    "comment comments note notes remark battery valid",
    "current": "current cur strom i ia ib ic",
    "power": "power powr vars leistung pmec pelec",
    "flow": "flow demand discharge durchfluss",
    "angle": "angle angles ang angl theta θ delta δ phi φ winkel phiu angulo va vang",
    "frequency": "frequency freq frequenz frequence frecuencia f",
    "pressure": "pressure press pres druck pression presion",
    "head": "head hgl level h",
    "voltage": "voltage volt volts vol etrm spannung tension vm vmag v u magnitude mag betrag",
    "time": "time times timestamp timestamps datetime date stamp t tnow zeit zeitpunkt zeitstempel "
    "datum uhrzeit temps heure tiempo fecha hora tempo tijd epoch unix unixtime utc soc elapsed",
}
_QUANTITY_OF = {word: name for name, words in _QUANTITY_WORDS.items() for word in words.split()}
_POWER_SYMBOLS = {"p", "q"}
_NODE_WORDS = "bus|node|junction|junc|vertex|knoten|noeud|nodo|barra"
_FILLERS = {
    *_NODE_WORDS.split("|"),
    *[
        "at",
        "of",
        "in",
        "rel",
        "relative",
        "abs",
        "phase",
        "value",
        "values",
        "val",
        "reading",
        "measurement",
        "measured",
    ],
    *[
        "wert",
        "messwert",
        "valeur",
        "valor",
        "state",
        "x",
        "deviation",
        "dev",
        "total",
        "hydraulic",
    ],
}
_BRACKETS = re.compile(r"\[([^\[\]]*)\]|\(([^()]*)\)")
_LAST_WORD = re.compile(r"(?:^|[\s_,/:-])((?:rad/s|hz/s|l/s|m3/[sh]|[^\s_,/:-]+))$|(°)$", re.I)
_NAMED_NODE = re.compile(rf"(?<![a-z])(?:{_NODE_WORDS})[\s_#:.-]*(\d+)(?![^\s_,:;|/\[(.])", re.I)
_TSAT = re.compile(r"(\d+)\s*\|(?:.*?\d\.\d*|[^\[(]*)(.*)")
_PSSE = re.compile(r"(?:\d+\s*-\s*)?(ANGL|VOLT|FREQ|ETRM)\s+(\d+)\s*\[[^\]]*\]\s*(\w{0,2})")
_PSSE_MEANINGS = {"ANGL": ("angle", "deg"), "FREQ": ("frequency", "pu")}
_AMBIGUOUS_ALONE = {"A", "V", "W", "VA", "h", "d", "%"}


@dataclass(frozen=True)
class Meaning:
    quantity: str  # "state" when the header names none
    unit: str | None
    node: str | None  # only where the header gives a number for it
    words: tuple[str, ...]  # all but the unit

    @property
    def is_anonymous(self) -> bool:
        """Whether the header only describes a value, and does not say whose it is."""
        return self.node is None and all(map(is_vocabulary, self.words))


@lru_cache(maxsize=4096)
def meaning_of(header: str) -> Meaning:
    if match := _PSSE.fullmatch(header):
        kind, bus, machine = match.groups()
        quantity, usual_unit = _PSSE_MEANINGS.get(kind, ("voltage", "pu"))
        is_rotor_angle = kind == "ANGL" and machine
        return Meaning("other" if is_rotor_angle else quantity, usual_unit, bus, (bus,))
    if match := _TSAT.fullmatch(header):
        header = f"bus {match[1]} {match[2]}"
    text, unit = _split_unit(header)
    words = words_of(text)
    described = words_of(_BRACKETS.sub(_keep_if_vocabulary, text))
    return Meaning(quantity_of(described, unit), unit, _node_number(text, words), words)


@lru_cache(maxsize=4096)
def words_of(text: str) -> tuple[str, ...]:
    """Words and numbers, blind to case, accents, punctuation and padding zeros."""
    letters = unicodedata.normalize("NFKD", text.casefold())
    plain = "".join(letter for letter in letters if not unicodedata.combining(letter))
    plain = re.sub(r"(?<=\bu)1(?=,)", "", plain)  # PowerFactory's positive sequence
    words = re.findall(r"[0-9]+(?:\.[0-9]+)?|[^\W\d_]+", plain)
    return tuple(re.sub(r"^0+(?=\d)|\.0+$", "", word) for word in words)


def is_vocabulary(word: str) -> bool:
    return word in _QUANTITY_OF or word in _FILLERS or word in _POWER_SYMBOLS


def quantity_of(words: Sequence[str], unit: str | None) -> str:
    named = {_QUANTITY_OF.get(word) for word in words}
    quantity = next((name for name in _QUANTITY_WORDS if name in named), None)
    if quantity == "time" and any(word[0].isdigit() for word in words):
        quantity = None  # T1 is more likely a tank than a time
    implied = quantity_measured_in(unit) if unit else ""
    if quantity in ("other", "current") or (quantity and unit in UNITS.get(quantity, ())):
        return quantity
    if implied or quantity:
        return implied or str(quantity)
    if _POWER_SYMBOLS & set(words):
        return "power"
    return {"pu": "voltage", "%": "other"}.get(unit or "", "state")


def _split_unit(header: str) -> tuple[str, str | None]:
    for match in reversed(list(_BRACKETS.finditer(header))):
        inside = (match[1] or match[2] or "").strip()
        rest = f"{header[: match.start()]} {header[match.end() :]}"
        if unit := unit_named(inside):
            return rest, unit
        looks_like_unit = match[1] and re.fullmatch(r"[^\s\d]\S{0,5}", inside)
        if looks_like_unit and re.search("[a-z]", inside) and not is_vocabulary(inside.lower()):
            return rest, inside
    if last := _LAST_WORD.search(header.strip()):
        unit = unit_named(last[1] or last[2])
        rest = header.strip()[: last.start()]
        if unit and (unit not in _AMBIGUOUS_ALONE or rest.endswith(" in")):
            return rest, unit
    return header, None


def _keep_if_vocabulary(brackets: re.Match[str]) -> str:
    """A bus name in brackets, such as `[POWER CITY]`, says nothing of the quantity."""
    return brackets[0] if all(map(is_vocabulary, words_of(brackets[0]))) else " "


def _node_number(text: str, words: tuple[str, ...]) -> str | None:
    named = {number.lstrip("0") or "0" for number in _NAMED_NODE.findall(text)}
    if named:
        return named.pop() if len(named) == 1 else None
    rest = [word for word in words if not is_vocabulary(word)]
    return rest[0] if len(rest) == 1 and rest[0].isdigit() else None
