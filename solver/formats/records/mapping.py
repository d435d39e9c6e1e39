"""What one column is taken to be, from its header and the user's corrections."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

from solver.formats.records.corrections import Corrections
from solver.formats.records.recording import Column, Question
from solver.formats.records.units import UNITS, quantity_measured_in
from solver.record import Channel, Quantity
from solver.wording import listing


@dataclass(frozen=True, kw_only=True)
class ChannelMapping:
    name: str
    node: str | None
    quantity: str
    unit: str | None
    unused: str | None = None  # why the channel is left out
    note: str | None = None  # how its quantity or unit was found, where the header gave none
    question: Question | None = None

    @property
    def used(self) -> bool:
        return self.unused is None

    def as_channel(self) -> Channel:
        """Of a used column, once it is in the solver's unit: a pressure has become a head."""
        quantity = Quantity.HEAD if self.quantity == "pressure" else Quantity(self.quantity)
        return Channel(self.name, str(self.node), quantity)


def describe(column: Column, corrections: Corrections) -> ChannelMapping:
    """A column with the user's corrections applied, as far as that goes without a network."""
    said = corrections.of(column.name)
    quantity, unit = column.quantity, column.unit
    if quantity == "state":
        quantity = corrections.quantity or _quantity_with(corrections.unit, quantity)
    quantity = said.quantity or _quantity_with(said.unit, quantity)
    if quantity != column.quantity and unit not in UNITS.get(quantity, ()):
        unit = None
    if unit is None and corrections.unit in UNITS.get(quantity, ()):
        unit = corrections.unit
    mapping = ChannelMapping(
        name=column.name, node=said.node or column.node, quantity=quantity, unit=said.unit or unit
    )
    if said.use is False:
        return replace(mapping, unused="left out on request")
    if quantity not in UNITS:
        what = "" if quantity == "other" else f"{quantity} is "
        return replace(mapping, unused=f"{what}not a state of the model")
    return mapping


def _quantity_with(unit: str | None, quantity: str) -> str:
    if unit is None or unit in UNITS.get(quantity, ()):
        return quantity
    return quantity_measured_in(unit) or "voltage"


def mapping_notes(mappings: Sequence[ChannelMapping]) -> Iterator[str]:
    unused: dict[str, list[str]] = {}
    for mapping in mappings:
        if mapping.unused:
            unused.setdefault(mapping.unused, []).append(repr(mapping.name))
    yield from (f"Unused: {listing(names)} ({reason})." for reason, names in unused.items())
    used = [mapping for mapping in mappings if mapping.used]
    yield from dict.fromkeys(mapping.note for mapping in used if mapping.note)
